package results

import (
	"bytes"
	"io"
	"maps"
	"reflect"
	"slices"
	"testing"

	"github.com/assay-storage/assay/internal/testkit"
)

func TestACompactRunHasAllOfTheWhole(t *testing.T) {
	t.Parallel()
	dir := twoParts(t)
	whole := testkit.Must(Open(dir, signers)).First()
	compact := testkit.Must(open(dir, signers, len("a,b"))).First()
	if left := slices.Collect(maps.Keys(compact.Files)); !slices.Equal(left, []string{"source/table.csv"}) {
		t.Errorf("%v are not compressed", left)
	}
	if !reflect.DeepEqual(compact.Samples, whole.Samples) || !reflect.DeepEqual(compact.Events, whole.Events) {
		t.Errorf("the records are %+v and %+v", compact.Samples, compact.Events)
	}
	if names := compact.FileNames(); !slices.Equal(names, slices.Sorted(maps.Keys(whole.Files))) {
		t.Errorf("the files are %v", names)
	}
	for name, want := range whole.Files {
		f := compact.File(name)
		if got := testkit.Must(io.ReadAll(f.Reader())); f.Size != len(want) || !bytes.Equal(got, want) {
			t.Errorf("%s has %d bytes: %q", name, f.Size, got)
		}
	}
}

func TestCompressedLines(t *testing.T) {
	t.Parallel()
	for _, text := range []string{"one\n\ntwo\n", "no end", "one\n" + string(make([]byte, 100_000))} {
		p := Part{Files: tree{"f": []byte(text)}}
		p.compress(0)
		if got := slices.Collect(p.File("f").lines()); !reflect.DeepEqual(got, slices.Collect(bytes.Lines([]byte(text)))) {
			t.Errorf("%.20q has the lines %.20q", text, got)
		}
	}
}
