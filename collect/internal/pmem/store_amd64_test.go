package pmem

import (
	"bytes"
	"testing"

	"github.com/assay-storage/assay/collect/internal/content"
	"github.com/assay-storage/assay/collect/internal/device"
	"github.com/assay-storage/assay/internal/spec"
)

func TestTheAssemblyCopiesAsCopyDoes(t *testing.T) {
	if lacks(spec.CLWB) != "" {
		t.Skip("this processor lacks CLWB")
	}
	src := make([]byte, 4096)
	content.Random(src, 1, 1)
	got, want := device.Aligned(512), device.Aligned(512)
	for name, store := range map[string]func(dst, src []byte){"CLWB": storeCLWB, "non-temporal": storeNonTemporal} {
		for at := range 2 * lineBytes {
			for size := 1; size <= 4*lineBytes+1; size++ {
				clear(got)
				clear(want)
				from := src[(at+size)%17:][:size]
				store(got[at:][:size], from)
				if copy(want[at:], from); !bytes.Equal(got, want) {
					t.Fatalf("%s: %d bytes at %d", name, size, at)
				}
			}
		}
	}
}
