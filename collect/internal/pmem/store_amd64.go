package pmem

import (
	"unsafe"

	"github.com/assay-storage/assay/internal/spec"
)

const lineBytes = 64

//go:noescape
func writeBack(from *byte, lines int)

//go:noescape
func stream(dst, src *byte, lines int)

func fence()

func hasCLWB() bool

// lacks names the instruction that a mode needs and this processor does not have.
// The non-temporal mode needs CLWB too, for the ends of a write that do not fill a line.
func lacks(mode string) string {
	if (mode == spec.CLWB || mode == spec.NonTemporal) && !hasCLWB() {
		return "the CLWB instruction"
	}
	return ""
}

func intoLine(b []byte) int { return int(uintptr(unsafe.Pointer(&b[0])) % lineBytes) }

func copyAndWriteBack(dst, src []byte) {
	if len(dst) > 0 {
		copy(dst, src)
		writeBack(&dst[0], (intoLine(dst)+len(dst)+lineBytes-1)/lineBytes)
	}
}

// storeCLWB copies, writes each line back and waits for them.
func storeCLWB(dst, src []byte) {
	copyAndWriteBack(dst, src)
	fence()
}

// storeNonTemporal copies whole lines past the caches, and waits for them.
func storeNonTemporal(dst, src []byte) {
	head := min(len(dst), (lineBytes-intoLine(dst))%lineBytes)
	lines := (len(dst) - head) / lineBytes
	tail := head + lines*lineBytes
	copyAndWriteBack(dst[:head], src)
	if lines > 0 {
		stream(&dst[head], &src[head:tail][0], lines)
	}
	copyAndWriteBack(dst[tail:], src[tail:])
	fence()
}
