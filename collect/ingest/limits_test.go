package ingest

import (
	"slices"
	"testing"

	"github.com/assay-storage/assay/internal/testkit"
)

func TestTheFilesOfOneImportHaveALimit(t *testing.T) {
	m := &Import{files: slices.Repeat([]file{{"earlier", make([]byte, 1<<20)}}, 512)}
	_, err := m.load(testkit.Write(t, t.TempDir(), "last", "x"))
	testkit.Refused(t, err, "last", "512 MiB")
}
