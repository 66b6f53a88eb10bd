package spc1

import (
	"slices"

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

// addExecution is 10.9.
func (r report) addExecution(d *doc.Document) {
	d.Add(block.Chapter("Benchmark Execution Results"))
	r.addOverview(d)
	d.Add(r.Prefill()...)
	r.addPhase(d, spec.Sustain)
	r.addPhase(d, spec.RampD100)
	if p := r.Phase(spec.RampD100); p != nil {
		d.Add(requestSummary(p))
	}
	r.addRamp(d)
	r.addRepeatability(d)
	d.Add(block.Section("Data Persistence Test"))
	d.Add(r.persistence()...)
}

// persistence is Table 10-11, which counts the blocks as they were written, and gives their size.
func (r report) persistence() []doc.Block { return r.Persistence(spc.AsWritten) }

func (r report) addOverview(d *doc.Document) {
	// The extension has a section of its own.
	phases := slices.DeleteFunc(slices.Clone(r.Phases), func(p *metrics.Phase) bool { return p.Name == spec.Replication })
	d.Add(
		block.Section("Benchmark Execution Overview"),
		block.Prose("The generator's input parameters are in "+section.RunFile(r.First, results.HeaderFile)+
			" in the supporting files. In the graphs over time, the transition and the runout are shaded, "+
			"and the measurement interval is white."),
		r.allPhasesGraph(),
		doc.Figure{Title: "Response Time vs. Throughput Graph", Height: 220, Art: r.responseCurve(block.Significant(3))},
	)
	d.Add(section.PhaseTable("Averages over each measurement interval", phases)...)
}

func (r report) addPhase(d *doc.Document, name string) {
	d.Add(block.Section(name + " Test Phase"))
	p := r.Phase(name)
	if p == nil {
		d.Add(block.Lacks("this phase"))
		return
	}
	d.Add(
		spc.DataFiles(p.Part, "the sheet "+name),
		executionTimes(p),
		r.phaseGraph(name, graph.Throughput),
		r.phaseGraph(name, graph.ResponseTime),
		r.phaseGraph(name, graph.DataRate),
		graph.Figure(name+" Response Time Frequency Graph", graph.Frequency(p.Histogram)),
		r.intensity(name),
	)
}

// executionTimes lists when each sub-phase ran.
func executionTimes(p *metrics.Phase) doc.Table {
	t := block.Table(p.Name+" execution times", "Interval", "Start", "End", ">Duration")
	for _, part := range []results.SubPhase{results.Transition, results.Measurement, results.Runout} {
		name := block.Capital(string(part))
		samples := p.Of(part)
		if len(samples) == 0 {
			t.Add(block.Row(name, block.NotRun, "", ""))
			continue
		}
		t.Add(block.Row(
			name,
			block.Moment(p.Part, samples[0].Start),
			block.Moment(p.Part, samples[len(samples)-1].End()),
			human.Duration(p.Length(part)),
		))
	}
	return t
}

// intensity has a column for each stream.
func (r report) intensity(name string) doc.Block {
	p := r.Phase(name)
	if p == nil || p.Measured.Requests == 0 {
		return block.Lacks("requests in the measurement interval of " + name)
	}
	streams, _ := p.Mix()
	t := block.Table(name+" Intensity Multipliers", "")
	for _, s := range streams {
		t.Columns = append(t.Columns, doc.Column{Title: s.Stream, Align: doc.Right})
	}
	add := func(label string, cell func(metrics.Intensity) string) {
		texts := []string{label}
		for _, s := range streams {
			texts = append(texts, cell(s))
		}
		t.Add(block.Row(texts...))
	}
	add("Defined", func(s metrics.Intensity) string { return human.Float(s.Defined, 4) })
	add("Measured", func(s metrics.Intensity) string { return human.Float(s.Measured, 4) })
	add("Variation", func(s metrics.Intensity) string { return block.Shown(s.Variation, block.Places(4), block.Dash) })
	add("Difference", func(s metrics.Intensity) string { return human.Float(s.DifferencePercent, 3) + "%" })
	return t
}

func requestSummary(p *metrics.Phase) doc.Table {
	within, over := block.NotMeasured, block.NotMeasured
	if p.Part.Known().Over30ms {
		within = human.Int(p.Measured.Requests - p.Measured.Over30ms)
		over = human.Int(p.Measured.Over30ms)
	}
	limit := human.Float(block.Millis(spec.MaxResponse), 2) + " ms"
	t := block.Figures(p.Name+" I/O Request Summary",
		block.Row("I/O requests completed in the measurement interval", human.Int(p.Measured.Requests)),
		block.Row("With a response time of "+limit+" or less", within),
		block.Row("With a response time above "+limit, over),
	)
	if wording.KnowsWait(p) {
		t.Add(
			block.Row("Average response time", human.Millis(p.ResponseMs)),
			block.Row("Average wait in the generator, which that leaves out", wording.Wait(p.Measured)+" ms"),
			block.Row("I/O requests held back by the limit on those in flight", human.Int(p.Held)),
		)
	}
	return t
}

func (r report) addRamp(d *doc.Document) {
	d.Add(
		block.Section("Response Time Ramp Test"),
		spc.DataFiles(r.First, "the sheets "+spec.RampD100+" to "+spec.RampU100),
		r.rampGraph(graph.Throughput, barIOPS),
		r.rampGraph(graph.ResponseTime, block.Significant(3)),
		r.phaseGraph(spec.RampD10, graph.ResponseTime),
	)
}

// barIOPS is no wider than a bar of the ramp. The table of averages has every digit.
func barIOPS(iops float64) string {
	const million = 1e6
	if iops >= million {
		return human.Float(iops/million, 2) + "M"
	}
	return block.Places(0)(iops)
}

func (r report) addRepeatability(d *doc.Document) {
	iops := func(p metrics.Phase) string { return human.Float(p.IOPS, 2) }
	response := func(p metrics.Phase) string { return block.Response(p.Measured.ResponseMs()) }
	t := block.Table("Repeatability Test Results", "Test Phase", ">100% IOPS", ">10% IOPS", ">10% Response Time (ms)")
	for _, group := range []string{"RAMPD", "REPEAT_1", "REPEAT_2"} {
		top, low := r.Phase(group+"_100"), r.Phase(group+"_10")
		t.Add(block.Row(
			group,
			block.Shown(top, iops, block.NotRun),
			block.Shown(low, iops, block.NotRun),
			block.Shown(low, response, block.NotRun),
		))
	}
	d.Add(
		block.Section("Repeatability Test Phase Group"),
		spc.DataFiles(r.First, "the sheets "+spec.Repeat1Low+" to "+spec.Repeat2Top),
		t,
	)
	for _, name := range []string{spec.Repeat1Top, spec.Repeat2Top} {
		d.Add(r.phaseGraph(name, graph.Throughput), r.phaseGraph(name, graph.ResponseTime), r.intensity(name))
	}
}
