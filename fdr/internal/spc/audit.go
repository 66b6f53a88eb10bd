package spc

import (
	"slices"
	"strings"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/validate"
)

// CheckItem is one item of an auditor's checklist.
type CheckItem struct {
	Title string
	// Evidence says where to look, and Person what no program can settle.
	Evidence, Person string
	// Rules are identifiers, or clause numbers with all that lies under them.
	// A rule is shown under the first item that claims it.
	Rules []string
	// Extension claims the rules whose identifiers begin with it. An
	// extension numbers its own clauses, so no other item can claim them.
	Extension string
	Blocks    []doc.Block
}

// Evidence that both checklists give.
const (
	NothingToVerify = "The specification lists nothing to verify."
	HostEvidence    = "The collector read the hosts' facts from the system, unless the run was imported."
	PricingEvidence = "The arithmetic is in " + section.PricingFile + ", as formulas."
	RunEvidence     = "The results files are the folder run in " + section.SupportingFile + ". " +
		"Their seals were verified before this report was made."
	RebuildEvidence = "The command assay report RUN --disclosure FILE --check FOLDER builds the documents again, " +
		"and says whether those handed over are identical."
)

// InFDR points to a heading of the FDR.
func InFDR(heading string) string { return "In " + section.FDRFile + ": " + heading + "." }

// GoodFaith is the first item of both checklists.
var GoodFaith = CheckItem{
	Title:    "11.7.1 Letter of Good Faith",
	Evidence: InFDR("Letter of Good Faith"),
	Rules:    []string{"good-faith"},
	Person:   "compare the letter with Appendix A, and check its letterhead and signature.",
}

// ExecutionRules is the item of both checklists for Clause 6.
var ExecutionRules = CheckItem{
	Title:    "11.7.7 Execution rules",
	Evidence: RunEvidence,
	Rules:    []string{"signer", "6"},
	Person:   "confirm the signer's key with the tester. On site, observe the tests.",
}

// itemOf finds the item under which a rule is shown, or returns -1.
func itemOf(checklist []CheckItem, rule validate.Rule) int {
	extension := slices.IndexFunc(checklist, func(item CheckItem) bool {
		return item.Extension != "" && strings.HasPrefix(rule.ID, item.Extension)
	})
	if extension >= 0 {
		return extension
	}
	covers := func(name string) bool { return name == rule.ID || strings.HasPrefix(rule.Clause+".", name+".") }
	return slices.IndexFunc(checklist, func(item CheckItem) bool { return slices.ContainsFunc(item.Rules, covers) })
}

// Audit is the audit report of a result with the given name.
func (r Report) Audit(name string, checklist []CheckItem) *doc.Document {
	d := r.Document(name + " Audit Report")
	d.Add(
		block.Title(d.Title),
		block.Subtitle(r.ProductName()),
		block.Prose(r.Notice()+" This report prepares an audit, and does not replace one."),
		r.VerdictLine(),
		r.VerdictTiles(),
	)
	d.Add(r.ExtensionTiles()...)
	d.Add(
		r.Seal(),
		block.Note("Each rule is shown with its worst case. "+
			"The sheet Findings of "+section.ResultsFile+" has every case. "+
			"Status: pass and fail are decided from the evidence; missing means that there is none; "+
			"review is left to a person."),
		block.Subsection("Checklist"),
		doc.Contents{Halved: true},
	)
	outcomes := map[int][]validate.Outcome{}
	for _, o := range r.Verdict.Outcomes() {
		i := itemOf(checklist, o.Rule)
		outcomes[i] = append(outcomes[i], o)
	}
	admissions := r.Admissions(func(title string) doc.Heading { return block.OnNewPage(block.Section(title)) })
	d.Add(admissions...)
	for i, item := range checklist {
		heading := block.Section(item.Title)
		heading.NewPage = i == 0 && admissions == nil
		d.Add(heading, block.Prose(item.Evidence))
		d.Add(item.Blocks...)
		if len(outcomes[i]) > 0 {
			d.Add(section.Findings("", outcomes[i]))
		}
		if item.Person != "" {
			d.Add(block.Prose("Left for the auditor: " + item.Person))
		}
	}
	if unclaimed := outcomes[-1]; len(unclaimed) > 0 {
		d.Add(block.Section("Other rules"), section.Findings("", unclaimed))
	}
	return d
}
