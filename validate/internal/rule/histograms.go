package rule

import (
	"fmt"
	"slices"
	"time"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

// HistogramsAgree has a finding only for a phase whose bins cannot add up to its response time.
func HistogramsAgree(e *Evidence) (findings []Finding) {
	for _, p := range e.Phases {
		if p.Histogram != nil && p.Measured.ResponseNs > 0 {
			findings = append(findings, HistogramAgrees(p)...)
		}
	}
	return findings
}

// HistogramAgrees is the same for one phase, which must have a histogram.
func HistogramAgrees(p *metrics.Phase) []Finding {
	const slack = 1.1
	var requests int64
	var least, most float64
	var slowest time.Duration
	for _, b := range slices.Concat(p.Histogram.Read, p.Histogram.Write) {
		requests += b.Count
		if b.Count > 0 {
			slowest = max(slowest, b.From)
		}
		least += float64(b.Count) * float64(b.From)
		most += float64(b.Count) * float64(b.To)
	}
	// fio's bins leave out the time of submission, which its mean includes, and it has none for the longest times.
	foreign := p.Part.Origin == results.Imported || p.Part.Engine.Name == results.FioEngine
	ceiling := slack * most
	if foreign {
		ceiling = 2 * most
	}
	total := p.Measured.ResponseNs
	if requests != p.Measured.Requests {
		return nil
	}
	var writes int64
	for _, b := range p.Histogram.Write {
		writes += b.Count
	}
	if !foreign && writes != p.Measured.Writes {
		return One(Breaks(p.Name, human.Count(p.Measured.Writes, "write"), human.Int(writes)+", by its histogram",
			"The histogram cannot be of these requests."))
	}
	// Percentiles are capped at the maximum, so one that is too low would lower them too.
	if longest := p.Measured.MaxResponse; !foreign && float64(slowest) > slack*float64(longest) {
		return One(Breaks(p.Name, "a maximum of "+longest.String(), "at least "+slowest.String()+", by its histogram",
			"The histogram cannot be of these requests."))
	}
	if least <= slack*total && total <= ceiling {
		return nil
	}
	mean := func(sum float64) string { return human.Float(sum/float64(requests)/1000, 2) }
	f := Breaks(p.Name, "a mean of "+mean(total)+" µs",
		fmt.Sprintf("%s to %s µs, by its histogram", mean(least), mean(most)),
		"The histogram cannot be of these requests.")
	if foreign {
		f = f.ForReview("The histogram does not show the whole response time. Ask what it leaves out.")
	}
	return One(f)
}
