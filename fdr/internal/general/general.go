// Package general is the report of a run that follows no specification: a
// custom load, or the output of fio or Vdbench.
package general

import (
	"slices"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/wording"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate"
)

// subjects stand in for a product's name.
var subjects = map[results.Benchmark]string{
	results.Custom:  "A custom load",
	results.Fio:     "A run of fio",
	results.Vdbench: "A run of Vdbench",
}

// Write adds the run's documents to r.
func Write(r *section.Report) {
	d := r.Document("Storage Performance Report")
	if r.Disclosure.Product.Name == "" {
		d.Subject = subjects[r.Benchmark]
	}
	d.Add(
		block.Title(d.Title),
		block.Subtitle(d.Subject),
		block.Prose(r.Provenance()+" This report claims compliance with no standard."),
		block.Following("Summary"),
	)
	d.Add(section.PhaseTable("Figures", r.Phases)...)
	d.Add(rounding(r.Phases)...)
	d.Add(section.TailTable("Response time percentiles", r.Phases)...)
	d.Add(missingPercentiles(r)...)
	d.Add(r.VerdictLine())
	d.Add(checks(r.Verdict)...)
	d.Add(r.Admissions(block.Section)...)
	for _, p := range r.Phases {
		d.Add(block.Following("Phase " + p.Name))
		d.Add(importedWrites(p)...)
		d.Add(overTime(p)...)
		d.Add(distribution(p))
		d.Add(percentiles(p)...)
		if p.Reported != nil && len(p.Reported.Jobs) > 0 {
			d.Add(jobTable(p.Reported.Jobs))
		}
	}
	d.Add(block.Following("Configuration"), r.Generator("Load", parameters(r.First.Plan.Custom)...))
	if len(r.Hosts()) > 0 {
		d.Add(r.HostTables()...)
	}
	if len(r.First.Volumes) > 0 {
		d.Add(r.Volumes())
	}
	d.Add(r.Surroundings()...)
	d.Add(r.Seal())

	r.AddPDF(section.ReportFile, d)
	r.AddWorkbook(section.ResultsFile, r.PhaseWorkbook())
	r.AddPage(d)
}

// missingPercentiles explains the dashes of an import.
func missingPercentiles(r *section.Report) []doc.Block {
	lacks := func(p *metrics.Phase) bool { return p.Histogram == nil && wording.KnowsTails(p) }
	if !slices.ContainsFunc(r.Phases, lacks) {
		return nil
	}
	text := "A phase's percentiles need a histogram of its response times."
	if r.Benchmark == results.Fio {
		text += " fio writes one with --output-format=json+."
	}
	return []doc.Block{block.Note(text)}
}

// checks only counts those that do not apply, which for an import are half of them.
func checks(verdict *validate.Report) []doc.Block {
	all := verdict.WorstFirst()
	applied := slices.DeleteFunc(slices.Clone(all), func(o validate.Outcome) bool {
		return o.Worst().Status == validate.NotApplicable
	})
	blocks := []doc.Block{section.Findings("General checks", applied)}
	if n := len(all) - len(applied); n > 0 {
		rest := "The file " + section.ResultsFile + " also has the " + human.Count(n, "check") + " that did not apply."
		blocks = append(blocks, block.Note(rest))
	}
	return blocks
}

// importedWrites gives the mix of a phase that has no table of jobs to show it.
func importedWrites(p *metrics.Phase) []doc.Block {
	m := p.Measured
	if p.Reported == nil || len(p.Reported.Jobs) > 0 || !p.Part.Known().Writes || m.Requests == 0 {
		return nil
	}
	share := float64(m.Writes) / float64(m.Requests)
	text := "Writes were " + human.Percent(100*share) + " of the requests, or " + human.Float(share*p.IOPS, 2) + " IOPS."
	return []doc.Block{block.Prose(text)}
}

// rounding says which figures are less exact than their digits.
func rounding(phases []*metrics.Phase) (notes []doc.Block) {
	var figures []string
	where := map[string][]string{}
	for _, p := range phases {
		if p.Reported == nil || p.Reported.Rounded == nil {
			continue
		}
		names := p.Reported.RoundedNames()
		if where[names] == nil {
			figures = append(figures, names)
		}
		where[names] = append(where[names], p.Name)
	}
	for _, names := range figures {
		in := human.List(where[names], "and")
		if len(phases) > 1 && len(where[names]) == len(phases) {
			in = "every phase"
		}
		const limit = " can be no more exact than the rounded numbers that fio printed."
		notes = append(notes, block.Note("In "+in+", the "+names+limit))
	}
	return notes
}

func parameters(plan *results.CustomPlan) []doc.Row {
	if plan == nil {
		return nil
	}
	loop := "closed"
	if plan.IOPS > 0 {
		loop = "open, at " + human.Int(plan.IOPS) + " IOPS"
	}
	return []doc.Row{
		block.Row("Pattern", plan.Pattern+", "+human.Int(plan.ReadPercent)+"% reads"),
		block.Row("Transfer size", human.Block(plan.BlockBytes)),
		block.Row("Requests in flight", human.Int(plan.Depth)),
		block.Row("Loop", loop),
	}
}

// distinctNames numbers the copies of a job, which numjobs gives one name.
func distinctNames(jobs []results.ReportedJob) (names []string) {
	copies, seen := map[string]int{}, map[string]int{}
	for _, j := range jobs {
		copies[j.Name]++
	}
	for _, j := range jobs {
		name := j.Name
		seen[name]++
		if copies[name] > 1 {
			name += " (" + human.Int(seen[name]) + " of " + human.Int(copies[name]) + ")"
		}
		names = append(names, name)
	}
	return names
}

func jobTable(jobs []results.ReportedJob) doc.Table {
	t := block.Table("Jobs, as fio reported them",
		"Job", ">IOPS", ">MB/s", ">Response (ms)", ">Median (ms)", ">99th percentile (ms)")
	names := distinctNames(jobs)
	for i, j := range jobs {
		t.Add(block.Row(
			names[i],
			human.Float(j.IOPS, 2),
			human.Float(j.MBps, 2),
			block.Response(j.ResponseMs),
			block.Response(block.Millis(j.P50)),
			block.Response(block.Millis(j.P99)),
		))
	}
	return block.Small(t)
}
