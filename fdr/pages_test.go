package fdr

import (
	"slices"
	"strings"
	"testing"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/render/pdf"
	"github.com/assay-storage/assay/fdr/internal/section"
	"github.com/assay-storage/assay/internal/testkit/fixture"
)

// wellFilled checks that no page is nearly empty, unless it is all of a chapter.
func wellFilled(t *testing.T, report models) {
	t.Helper()
	const least = 0.25
	fonts := realPress().fonts
	for _, m := range report {
		if !strings.HasSuffix(m.name, ".pdf") {
			continue
		}
		pages := pdf.Survey(m.document, fonts)
		for i, p := range pages {
			opens := i == 0 || p.OpensChapter
			ends := i == len(pages)-1 || pages[i+1].OpensChapter
			if p.Fill > 1.001 || p.Fill < least && (!opens || !ends) {
				t.Errorf("%s: page %d, in %q, is %.0f%% full", m.name, i+1, p.Chapter, 100*p.Fill)
			}
		}
	}
}

func TestNoPageIsNearlyEmpty(t *testing.T) {
	t.Parallel()
	for _, e := range fixture.Examples() {
		t.Run(e.Name, func(t *testing.T) {
			t.Parallel()
			wellFilled(t, reportOf(t, e.Name))
		})
	}
}

func TestTheAuditReportsContentsAreOnItsFirstPage(t *testing.T) {
	t.Parallel()
	audit := *reportOf(t, "spc1-replication").named(t, section.AuditFile).document
	fonts := realPress().fonts
	with := len(pdf.Survey(&audit, fonts))
	audit.Blocks = slices.DeleteFunc(slices.Clone(audit.Blocks), func(b doc.Block) bool {
		_, contents := b.(doc.Contents)
		return contents
	})
	if without := len(pdf.Survey(&audit, fonts)); with != without {
		t.Errorf("the contents turn %d pages into %d", without, with)
	}
}
