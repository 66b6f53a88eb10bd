package spc2

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/fdr/internal/spc"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

const generatorTitle = "Workload Generator Storage Configuration"

// generator is 10.6.7.3.
func (r report) generator() []doc.Block {
	p := r.First.Plan.SPC2
	if p == nil {
		return []doc.Block{r.Generator("")}
	}
	video := fmt.Sprintf("%s, with at most %s in flight", human.Int(p.VODStreams), human.Count(p.VODDepth, "read"))
	if len(r.First.Hosts) > 1 {
		video += " on each host"
	}
	t := r.Generator("",
		block.Row("Most streams of LFP's sequences", strings.Join(maxima(p, spec.LFP, human.Int), "; ")),
		block.Row("Most streams of LDQ's sequences", strings.Join(maxima(p, spec.LDQ, human.Int), "; ")),
		block.Row("Video streams", video),
		block.Row("Ramp-up of a sequence's first run", firstRamps(p)),
		block.Row("Ramp-up of its other runs", human.Duration(p.Ramp)),
		block.Row("Ramp-up of the video run", human.Duration(p.VODRamp)),
		block.Row("Energy extension", block.YesNo(p.Energy)),
	)
	return append([]doc.Block{t}, r.commands(p)...)
}

// maxima lists the most streams of each of a test's sequences.
func maxima(p *results.SPC2Plan, test string, format func(int) string) (texts []string) {
	for i, q := range spec.SPC2Sequences {
		if q.Test == test && i < len(p.Streams) {
			texts = append(texts, format(p.Streams[i]))
		}
	}
	return texts
}

// firstRamps names the runs that 6.4.4.4.8 ramps up for longer than the plan asks.
func firstRamps(p *results.SPC2Plan) string {
	text := human.Duration(p.FirstRamp)
	if p.FirstRamp >= spec.SPC2LongRampUp {
		return text
	}
	var long []string
	for _, q := range spec.SPC2Sequences {
		if q.RampsLong() {
			long = append(long, q.Run(0))
		}
	}
	return text + ", but " + human.Duration(spec.SPC2LongRampUp) + " for " + human.List(long, "and")
}

func (r report) commands(p *results.SPC2Plan) []doc.Block {
	streams := []string{
		spc.Flag("lfp-streams", strings.Join(maxima(p, spec.LFP, strconv.Itoa), ",")),
		spc.Flag("ldq-streams", strings.Join(maxima(p, spec.LDQ, strconv.Itoa), ",")),
		spc.CountFlag("vod-streams", p.VODStreams),
		spc.CountFlag("vod-depth", p.VODDepth),
	}
	ramps := []string{
		spc.TimeFlag("first-ramp-up", p.FirstRamp),
		spc.TimeFlag("ramp-up", p.Ramp),
		spc.TimeFlag("vod-ramp-up", p.VODRamp),
	}
	var energy []string
	if p.Energy {
		energy = append([]string{"--energy"}, r.idleFlags()...)
	}
	return r.Commands(r.VolumeFlags("asu", 1), streams, ramps, energy)
}

// idleFlags come from the idle phases, since the plan does not hold them. It takes a finished idle test to show them.
func (r report) idleFlags() []string {
	last := r.Phase(spec.IdleLast)
	if last == nil || r.Phase(spec.PostIdle) == nil {
		return nil
	}
	planned := func(p *metrics.Phase) time.Duration {
		return time.Duration(float64(p.Measured.Length) / r.First.Plan.TimeScale).Round(time.Second)
	}
	flags := []string{spc.TimeFlag("idle", planned(last))}
	states := 0
	for r.Phase(spec.IdleState(states)) != nil {
		states++
	}
	if states > 0 {
		each := planned(r.Phase(spec.IdleState(0)))
		flags = append(flags, spc.CountFlag("idle-states", states), spc.TimeFlag("idle-state", each))
	}
	return flags
}

// commandNote says where a test's command is, if the run has one.
func (r report) commandNote() []doc.Block {
	if r.First.Plan.SPC2 == nil {
		return nil
	}
	return []doc.Block{doc.Paragraph{Text: "The commands are under " + generatorTitle + ".", Link: generatorTitle}}
}

// runParameters lists how each run was set up.
func runParameters(sequences []metrics.Sequence) doc.Table {
	segment := func(s results.TestRun) string { return human.Block(s.SegmentBytes) }
	t := block.Table(parametersTitle, "Run", "Start", ">Streams", ">Ramp-Up (s)", ">Measurement (s)", ">Segment")
	for _, q := range sequences {
		about := fmt.Sprintf("%s: %d%% reads, %s outstanding", q.Name, q.ReadPercent, human.Count(q.Outstanding, "request"))
		t.Add(block.Spanning(doc.Group, len(t.Columns), about))
		for i, p := range q.Runs {
			number := human.Int(q.RunNumber(i))
			if p == nil {
				t.Add(block.Row(number, block.NotRun, "", "", "", ""))
				continue
			}
			if p == q.Reported {
				number += " (reported)"
			}
			t.Add(block.Row(append(settings(number, p), block.Shown(p.SetUp(), segment, block.NotRecorded))...))
		}
	}
	return block.Small(t)
}

const parametersTitle = "Workload generator parameters"

// settings begins a run's row: its name, start, streams, ramp-up and measurement interval.
func settings(name string, p *metrics.Phase) []string {
	return []string{name, block.Moment(p.Part, p.Start()), streamCount(p), rampUpSeconds(p), measuredSeconds(p)}
}

func streamCount(p *metrics.Phase) string     { return human.Int(p.Streams) }
func rampUpSeconds(p *metrics.Phase) string   { return block.Seconds(p.Length(results.RampUp)) }
func measuredSeconds(p *metrics.Phase) string { return block.Seconds(p.Measured.Length) }

// logicalBlock is in bytes (3.1.1).
const logicalBlock = 512

// persistence is 10.6.9.4.
func (r report) persistence() []doc.Block {
	return r.Persistence(logicalBlock)
}

// persistenceParameters is empty if the test was not run.
func (r report) persistenceParameters() []doc.Block {
	first := r.Phase(spec.Persist1)
	if first == nil {
		return nil
	}
	test := metrics.PersistenceOf(r.Run)
	transfer := func(w results.Written) string { return human.Block(w.BlockBytes) }
	size := block.Shown(test.Written, transfer, block.NotRecorded)
	t := block.Table(parametersTitle, "Run", "Start", ">Streams", ">Ramp-Up (s)", ">Measurement (s)", ">Transfer")
	t.Add(block.Row(append(settings("1, which writes", first), size)...))
	const second = "2, which reads back"
	if check := test.Check; check != nil && len(check.Samples) > 0 {
		s := check.Samples[0]
		t.Add(block.Row(second, block.Moment(check, s.Start), human.Int(s.Active), block.Dash, block.Dash, size))
	} else {
		t.Add(block.Row(second, block.NotRun, "", "", "", ""))
	}
	return append(r.commandNote(), block.Small(t))
}
