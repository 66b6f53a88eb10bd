package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/assay-storage/assay/internal/testkit"
)

func TestTheProgramsNotices(t *testing.T) {
	t.Parallel()
	text := testkit.Must(noticesOf("../../cmd/assay"))
	for _, want := range []string{
		"The Go runtime and standard library go1.",
		"\ngithub.com/xuri/excelize/v2 v",
		"SIL OPEN FONT LICENSE",
		"--- liberationsansregular/LiberationSans-Regular.ttf ---",
		"--- pkg/pdfcpu/pkcs7/LICENSE ---",
		"--- NOTICE ---",
		"based in part on the work of the FreeType Team",
		"--- licenses/ftl.txt ---",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("the notices lack %q", want)
		}
	}
	// One is only for tests, and the other is ours.
	for _, unwanted := range []string{"pgregory.net/rapid", "assay-storage"} {
		if strings.Contains(text, unwanted) {
			t.Errorf("the notices have %q", unwanted)
		}
	}
}

func TestAModuleNeedsALicence(t *testing.T) {
	t.Parallel()
	w := work{name: "example.com/bare", root: t.TempDir()}
	testkit.Check(t, os.WriteFile(filepath.Join(w.root, "NOTICE"), []byte("No terms."), 0o600))
	if _, err := w.notices(); err == nil || !strings.Contains(err.Error(), "example.com/bare has no licence") {
		t.Errorf("the error is %v", err)
	}
}
