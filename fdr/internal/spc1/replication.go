package spc1

import (
	"strconv"

	"github.com/assay-storage/assay/fdr/internal/render/chart"
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/fdr/internal/section/graph"
	"github.com/assay-storage/assay/fdr/internal/spc"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/internal/wording"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

// replicationPrice names the total of the extension's price list.
const replicationPrice = "Total Price of the Extension"

// addReplication is the extension's section, in the order of its 10.1.
func (r report) addReplication(d *doc.Document) {
	const key = "extensions.replication."
	m := r.SPC1.Replication
	declared := &r.Disclosure.Extensions.Replication
	status := "Not enabled: " + wording.WhyNotEnabled(r.Verdict) + ". The rules are in " + section.AuditFile + "."
	if r.Verdict.Replicated {
		status = "SPC-1 Synchronous Replication Enabled"
	}
	d.Add(
		block.Section("SPC-1 Synchronous Replication Extension"),
		block.Facts("",
			block.Row("Revision", spec.ReplicationEdition),
			block.Row("Status", status),
			block.Row("All volumes replicated", block.Shown(declared.AllVolumes, block.YesNo, block.NotDisclosed)),
			block.Row("Changes to the configuration", block.Disclosed(declared.Changes)),
		),
		block.Statement(declared.Attestation, key+"attestation"),
		block.Subsection("Steps that configured the secondary system"),
		block.Statement(declared.SecondarySetup, key+"secondary_setup"),
		block.Subsection("Configuration of the secondary system"),
		block.Statement(declared.SecondaryConfiguration, key+"secondary_configuration"),
		block.Subsection("Network diagram"),
		r.Picture(declared.Diagram, key+"diagram"),
		block.Subsection("Scripts and procedure"),
	)
	d.Add(spc.Listings(declared.Process, declared.Scripts, key+"process")...)
	if declared.Timestamps.Given() {
		d.Add(block.Prose("The sponsor's record of when the pair was in sync is among the supporting files: " +
			declared.Timestamps.Name + "."))
	}
	d.Add(
		linkTable(m),
		block.Subsection("Baseline transfer and sub-phases"),
		subPhaseTable(m),
	)
	d.Add(section.WaitNote(m.Phase)...)
	d.Add(
		block.Note("The "+human.Duration(spec.MaxResponse)+" limit of SPC-1 does not apply to this phase. "+
			"The graphs begin with its transition and end with its runout, which belong to no sub-phase."),
		graph.Figure("Throughput during the replication phase", bySubPhase(m, graph.Throughput)),
		graph.Figure("Response time during the replication phase", bySubPhase(m, graph.ResponseTime)),
		block.Subsection("Pricing of the extension"),
	)
	if len(declared.Pricing.Lines) > 0 {
		d.Add(
			spc.PriceTable(&declared.Pricing, replicationPrice),
			block.Note("This price is not part of the "+spc.SystemPrice+"."),
			spc.DiscountTable(&declared.Pricing),
		)
	} else if declared.IncludedIn == "" {
		d.Add(block.Absent(key + "items"))
	}
	if declared.IncludedIn != "" {
		d.Add(block.Prose("Replication is included in: " + declared.IncludedIn))
	}
}

// linkTable lists the actions. Of a run of like answers, it has the first and the last.
func linkTable(m *metrics.Replication) doc.Table {
	alike := func(a, b *results.Link) bool { return a.Action == b.Action && a.Command.Exit == b.Command.Exit }
	t := block.Table("Commands", "Started", "Action", "Command", ">Took", ">Exit status")
	for i, l := range m.Links {
		if i > 0 && i+1 < len(m.Links) && alike(m.Links[i-1], l) && alike(l, m.Links[i+1]) {
			continue
		}
		t.Add(block.Row(
			block.Moment(m.Part, l.Command.Start),
			string(l.Action),
			l.Command.Line,
			human.Duration(l.Command.Length),
			strconv.Itoa(l.Command.Exit),
		))
	}
	return block.Small(t)
}

// subPhaseNames name those that the run lacks.
var subPhaseNames = []string{"Baseline transfer", "Synchronous", "Single system", "Resync", "Resumption"}

func subPhaseTable(m *metrics.Replication) doc.Table {
	waits := wording.KnowsWait(m.Phase)
	headings := []string{"Sub-phase", "Start", ">Duration", ">IOPS", ">Response (ms)"}
	if waits {
		headings = append(headings, section.WaitHeadings...)
	}
	t := block.Table("", append(headings, ">"+section.OverLimit)...)
	for i, s := range append([]*metrics.SubPhase{m.Baseline}, m.Loaded()...) {
		texts := []string{subPhaseNames[i], block.NotRun}
		filler := ""
		if s != nil {
			texts = []string{s.Name, block.Moment(m.Part, s.From), human.Duration(s.To - s.From)}
			texts = append(texts, subPhaseFigures(s, waits)...)
			filler = block.Dash
		}
		for len(texts) < len(t.Columns) {
			texts = append(texts, filler)
		}
		t.Add(block.Row(texts...))
	}
	return block.Small(t)
}

// subPhaseFigures is empty for one that had no load.
func subPhaseFigures(s *metrics.SubPhase, waits bool) []string {
	if s.Tally.Length == 0 {
		return nil
	}
	texts := []string{human.Float(s.IOPS, 2), block.Response(s.Tally.ResponseMs())}
	if waits {
		texts = append(texts, section.WaitCells(s.Tally)...)
	}
	return append(texts, human.Int(s.Tally.Over30ms))
}

// bySubPhase plots the phase with a labelled band for each sub-phase.
func bySubPhase(m *metrics.Replication, q graph.Quantity) chart.Chart {
	timeline := graph.TimelineOf(m.Phase)
	if len(timeline) == 0 {
		return chart.Chart{}
	}
	// The collector stops the load within an interval. What there is of that one can be too short to hold a request.
	if last := len(timeline) - 1; last > 0 && timeline[last].Length < timeline[last-1].Length/2 {
		timeline = timeline[:last]
	}
	c := timeline.Chart(q)
	c.Bands = nil
	for i, s := range m.Loaded() {
		if s != nil {
			c.Bands = append(c.Bands, chart.Band{
				From:   timeline.At(s.From),
				To:     timeline.At(s.To),
				Label:  s.Name,
				Shaded: i%2 == 0,
			})
		}
	}
	return c
}
