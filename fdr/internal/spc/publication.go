package spc

import (
	"cmp"
	"fmt"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/results/disclosure"
)

// Date writes a date of the disclosure's, or the words for its absence.
func Date(d fmt.Stringer) string { return block.Disclosed(d.String()) }

// Contacts lists the sponsor and the auditor. Where an alternate contact is required, its absence shows.
func (r Report) Contacts(alternateRequired bool) doc.Table {
	contact := func(role string, p disclosure.Party) doc.Row {
		return block.Row(
			role,
			block.Disclosed(block.Joined("\n", p.Name, p.Contact)),
			block.Disclosed(block.Joined("\n", p.Website, p.Email, p.Phone)),
		)
	}
	sponsor := &r.Disclosure.Sponsor
	t := block.Table("", "Role", "Name", "Details")
	t.Add(contact("Test Sponsor Primary Contact", sponsor.Party))
	if sponsor.AlternateContact != "" || alternateRequired {
		t.Add(block.Row(
			"Test Sponsor Alternate Contact",
			block.Disclosed(sponsor.Name),
			block.Disclosed(sponsor.AlternateContact),
		))
	}
	for _, p := range r.Disclosure.CoSponsors {
		t.Add(contact("Co-Sponsor", p))
	}
	t.Add(contact("SPC Auditor", r.Disclosure.Auditor.Party))
	return t
}

// Revisions lists the editions of the FDR.
func (r Report) Revisions() doc.Table {
	s := &r.Disclosure.Submission
	t := block.Table("", "Date", "FDR Revision", "Details")
	t.Add(block.Row(Date(s.Date), "First Edition", "Initial Submission"))
	for _, revision := range s.Revisions {
		edition := block.Disclosed(revision.Edition)
		if revision.Edition == "" && r.SPC1 == nil { // SPC-2 does not ask for it
			edition = block.Dash
		}
		t.Add(block.Row(Date(revision.Date), edition, block.Disclosed(revision.Details)))
	}
	return t
}

// ComponentChanges lists what the latest revision replaced.
func (r Report) ComponentChanges() doc.Table {
	s := &r.Disclosure.Submission
	t := block.Table("Component changes in this revision", "Original component", "Revised component", "Description")
	switch {
	case len(s.ComponentChanges) > 0:
		for _, c := range s.ComponentChanges {
			t.Add(block.Row(block.Disclosed(c.Original), block.Disclosed(c.Revised), block.Disclosed(c.Description)))
		}
	case len(s.Revisions) > 0:
		t.Add(block.Row("n/a", "n/a", "No component has changed"))
	default:
		t.Add(block.Row("n/a", "n/a", "Initial Submission"))
	}
	return t
}

// Derivation identifies the result from which this one derives, if there is one.
func (r Report) Derivation() doc.Block {
	source := &r.Disclosure.Submission.DerivedFrom
	if !source.Given() {
		return block.Prose("This is an original result.")
	}
	status := block.Disclosed(source.Status)
	if !source.Accepted.IsZero() {
		status += ", " + source.Accepted.String()
	}
	contact := func(p disclosure.Party) string {
		return block.Disclosed(block.Joined(", ", p.Name, p.Website, p.Contact, p.Email, p.Phone))
	}
	return block.Facts("Source "+r.Specification+" Result Information",
		block.Row("Source Test Sponsor Primary Contact", contact(source.Sponsor)),
		block.Row("Source Submission Identifier", block.Disclosed(source.Identifier)),
		block.Row("Submission Date of the Source Result", Date(source.Date)),
		block.Row("Status of the Source Result", status),
		block.Row("Auditor of the Source Result", contact(source.Auditor)),
	)
}

// SourceAppendix has the diagrams of the result from which this one derives. An original result has none.
// Where they are required, their absence shows.
func (r Report) SourceAppendix(title string, required bool) (blocks []doc.Block) {
	source := &r.Disclosure.Submission.DerivedFrom
	required = required && source.Given()
	add := func(heading, key string, picture disclosure.Picture, required bool) {
		if required || picture.Given() {
			blocks = append(blocks, block.Subsection(heading), r.Picture(picture, "submission.derived_from."+key))
		}
	}
	add("Configuration diagram", "diagram", source.Diagram, required)
	add("Storage network diagram", "network_diagram", source.NetworkDiagram, false)
	add("Host system and storage components", "components", source.Components, required)
	if blocks == nil {
		return nil
	}
	return append([]doc.Block{block.Chapter(title)}, blocks...)
}

// Quotations is the appendix of third parties' quotations.
func (r Report) Quotations(title string) []doc.Block {
	quotations := r.Disclosure.Pricing.Quotations
	blocks := []doc.Block{block.Following(title)}
	if suppliers := r.Disclosure.Pricing.ListPriceSuppliers; len(suppliers) > 0 {
		blocks = append(blocks, block.Prose("Third parties whose generally available prices are used: "+
			human.List(suppliers, "and")+"."))
	}
	if len(quotations) == 0 {
		return append(blocks, block.Prose("The disclosure has no third-party quotation."))
	}
	for i, q := range quotations {
		blocks = append(blocks,
			block.Subsection(cmp.Or(q.Supplier, "Supplier "+block.NotDisclosed)+", valid until "+Date(q.ValidUntil)),
			r.Picture(q.File, fmt.Sprintf("pricing.quotations[%d].file", i+1)),
		)
	}
	return blocks
}
