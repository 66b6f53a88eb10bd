package spc2

import (
	"fmt"
	"slices"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/fdr/internal/section/graph"
	"github.com/assay-storage/assay/fdr/internal/spc"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

// addExecution is 10.6.9.
func (r report) addExecution(d *doc.Document) {
	d.Add(block.Chapter("Test Execution Results"))
	d.Add(r.Prefill()...)
	d.Add(testHeading(spec.LFP))
	r.addTest(d, spec.LFP)
	d.Add(block.OnNewPage(testHeading(spec.LDQ)))
	r.addTest(d, spec.LDQ)
	d.Add(block.OnNewPage(testHeading(spec.VOD)))
	r.addVideo(d, r.Phase(spec.VOD))
	d.Add(block.OnNewPage(block.Section("Data Persistence Test")))
	d.Add(r.persistenceParameters()...)
	d.Add(r.persistence()...)
}

func testHeading(test string) doc.Heading { return block.Section(testTitles[test] + " Test") }

func (r report) sequencesOf(test string) []metrics.Sequence {
	return slices.DeleteFunc(slices.Clone(r.SPC2.Sequences), func(q metrics.Sequence) bool { return q.Test != test })
}

// runsOf lists those of a sequence's runs that took place.
func runsOf(q metrics.Sequence) []*metrics.Phase {
	return slices.DeleteFunc(slices.Clone(q.Runs[:]), func(p *metrics.Phase) bool { return p == nil })
}

// phaseSequences is how many sequences a test phase has.
const phaseSequences = 2

// addTest has a test's averages, and then a page for each of its sequences.
func (r report) addTest(d *doc.Document, test string) {
	sequences := r.sequencesOf(test)
	d.Add(spc.DataFiles(r.First, "the sheets that begin with "+test))
	d.Add(r.commandNote()...)
	d.Add(runParameters(sequences))
	for _, m := range measures {
		title := "Average " + m.Name + ", " + m.unit
		d.Add(averageTable(title, sequences, m), graph.Figure(test+" "+title, averageChart(sequences, m)))
	}
	for i, q := range sequences {
		heading := block.Subsection(q.Name)
		if i%phaseSequences == 0 {
			d.Add(block.OnNewPage(block.Section(testTitles[test]+" Test: "+q.Phase+" Test Phase")), heading)
		} else {
			d.Add(block.OnNewPage(heading))
		}
		d.Add(doc.Paragraph{Text: "The table of five-second intervals is in Appendix A.", Link: intervalsTitle(q)})
		for _, m := range measures {
			d.Add(intervalFigure("Average "+m.Name, intervalChart(q, m)))
		}
	}
}

func (r report) addVideo(d *doc.Document, p *metrics.Phase) {
	if p == nil {
		d.Add(block.Lacks("the video test"))
		return
	}
	d.Add(spc.DataFiles(p.Part, "the sheet "+spec.VOD))
	d.Add(r.commandNote()...)
	d.Add(videoAverages(p))
	timeline := graph.TimelineOf(p)
	for _, q := range []graph.Quantity{graph.DataRate, graph.ResponseTime, longestResponse} {
		d.Add(intervalFigure(q.Name, timeline.Chart(q)))
	}
	t := block.Table("Results by interval",
		"Period", ">Time (s)", ">MB/s", ">MB/s per Stream", ">Response (ms)", ">Maximum (ms)")
	for _, s := range timeline {
		total := graph.Total(s)
		texts := []string{block.Capital(string(s.Part)), block.Seconds(s.End() - p.Start())}
		texts = append(texts, allMeasures(total, p.Streams)...)
		texts = append(texts, hundredths(longestResponse.Of(total)))
		t.Add(block.Row(texts...))
	}
	d.Add(block.Small(t))
}

func videoAverages(p *metrics.Phase) doc.Table {
	setUp := func(s results.TestRun) string {
		return fmt.Sprintf("%d reads of %s a second, %d buffers, segments of %s",
			s.ReadsPerSecond, human.Block(s.TransferBytes), s.Buffers, human.Block(s.SegmentBytes))
	}
	unserved := block.NotMeasured
	if p.Part.Known().Starved {
		unserved = human.Int(p.Whole.Starved)
	}
	return block.Figures("",
		block.Row("Start", block.Moment(p.Part, p.Start())),
		block.Row("Number of streams", human.Int(p.Streams)),
		block.Row("Each stream", block.Shown(p.SetUp(), setUp, block.NotRecorded)),
		block.Row("Ramp-up (s)", rampUpSeconds(p)),
		block.Row("Measurement interval (s)", measuredSeconds(p)),
		block.Row("Average data rate (MB/s)", hundredths(p.MBps)),
		block.Row("Average data rate per stream (MB/s)", hundredths(p.PerStream())),
		block.Row("Average response time (ms)", hundredths(graph.ResponseTime.Of(p.Measured))),
		block.Row("Maximum response time (ms)", hundredths(longestResponse.Of(p.Measured))),
		block.Row("Unserved reads", unserved),
	)
}
