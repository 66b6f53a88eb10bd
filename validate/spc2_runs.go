package validate

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

func runsOf(test string) (names []string) {
	for n := range spec.SPC2Runs[test] {
		names = append(names, spec.RunName(test, n+1))
	}
	return names
}

func (e *evidence) forNamed(names []string, check func(*metrics.Phase) Finding) (findings []Finding) {
	for _, name := range names {
		if p := e.Phase(name); p == nil {
			findings = append(findings, notRun(name))
		} else {
			findings = append(findings, check(p))
		}
	}
	return findings
}

func named(name string, check func(*metrics.Phase) Finding) func(*evidence) []Finding {
	return func(e *evidence) []Finding { return e.forNamed([]string{name}, check) }
}

// eachRun applies a check to the 51 runs.
func eachRun(check func(*metrics.Phase) Finding) func(*evidence) []Finding {
	return func(e *evidence) []Finding {
		return e.forNamed(slices.Concat(runsOf(spec.LFP), runsOf(spec.LDQ), runsOf(spec.VOD)), check)
	}
}

func eachSequence(check func(*evidence, metrics.Sequence) []Finding) func(*evidence) []Finding {
	return func(e *evidence) (findings []Finding) {
		for _, q := range e.SPC2.Sequences {
			findings = append(findings, check(e, q)...)
		}
		return findings
	}
}

// citing gives findings the clause in which a sequence's own test phase repeats the rule.
// The first phase of each test has one paragraph fewer ahead of its rules than the later ones.
func citing(q spec.Sequence, paragraph int, findings ...Finding) []Finding {
	if q.Number > 2 {
		paragraph++
	}
	for i := range findings {
		findings[i].Clause = fmt.Sprintf("%s.%d", q.Clause, paragraph)
	}
	return findings
}

// byTest gives findings the clause of their test's first phase, under which the stream counts are defined.
func byTest(q spec.Sequence, paragraph int, findings ...Finding) []Finding {
	return citing(spec.Sequence{Clause: map[string]string{spec.LFP: "6.4.3.3", spec.LDQ: "6.4.4.3"}[q.Test]}, paragraph, findings...)
}

func mostStreams(e *evidence, q metrics.Sequence) []Finding {
	return byTest(q.Sequence, 3, e.forNamed([]string{q.Run(0)}, func(p *metrics.Phase) Finding {
		return judge(p.Name, p.Streams >= spec.SPC2LeastStreams, human.Count(p.Streams, "stream"), "at least 5", "The maximum is too low.").strained(-float64(p.Streams))
	})...)
}

// hasStreams checks every interval in which the streams must all be active.
func hasStreams(p *metrics.Phase, want int) Finding {
	got := p.Streams
	for _, s := range p.Samples {
		if (s.Part == results.Measurement || s.Part == results.RunOut) && s.Active != want {
			got = s.Active
		}
	}
	return judge(p.Name, got == want, human.Count(got, "stream"), human.Int(want), "It has the wrong number of streams.")
}

func streamCounts(e *evidence, q metrics.Sequence) (findings []Finding) {
	if q.Runs[0] == nil {
		return byTest(q.Sequence, 4, notRun(q.Run(0)))
	}
	for i, want := range spec.StreamCounts(q.Runs[0].Streams) {
		findings = append(findings, e.forNamed([]string{q.Run(i)}, func(p *metrics.Phase) Finding { return hasStreams(p, want) })...)
	}
	return byTest(q.Sequence, 4, findings...)
}

// followsWorkload judges by the counts what they can show, and the rest by the generator's record.
func followsWorkload(p *metrics.Phase, want results.TestRun) Finding {
	if f, none := withoutRequests(p); none {
		return f
	}
	m := p.Measured
	if m.Bytes%m.Requests != 0 || m.Bytes/m.Requests != want.TransferBytes {
		return judge(p.Name, false, human.Int(m.Bytes/m.Requests)+" bytes a request", human.Block(want.TransferBytes), "The transfer size is wrong.")
	}
	got := p.SetUp()
	if got == nil {
		return missing(p.Name, "The transfer size is right, but an imported table does not show the mix or the outstanding requests.")
	}
	// A stream that alternates may be one request ahead, and one that draws is off by chance.
	writes := float64(m.Requests) * float64(100-want.ReadPercent) / 100
	allowed := map[int]float64{50: float64(p.Streams), 99: 6*math.Sqrt(writes) + 3}[want.ReadPercent]
	want.SegmentBytes = got.SegmentBytes
	return judge(p.Name, *got == want && math.Abs(float64(m.Writes)-writes) <= allowed,
		fmt.Sprintf("%s, %s reads", human.Block(want.TransferBytes), fraction(m.Requests-m.Writes, m.Requests).percent()),
		fmt.Sprintf("%d%% reads", want.ReadPercent), "The mix, the outstanding requests or the buffers are not those of the workload.")
}

func workloadOf(q spec.Sequence) results.TestRun {
	return results.TestRun{TransferBytes: q.TransferBytes, ReadPercent: q.ReadPercent, Outstanding: q.Outstanding}
}

var video = results.TestRun{TransferBytes: spec.VODTransfer, ReadPercent: 100, Buffers: spec.VODBuffers, ReadsPerSecond: spec.VODReadsPerSecond}

func (e *evidence) forSequenceRuns(check func(spec.Sequence, *metrics.Phase) Finding) (findings []Finding) {
	for _, q := range spec.SPC2Sequences {
		for i := range spec.SequenceRuns {
			findings = append(findings, e.forNamed([]string{q.Run(i)}, func(p *metrics.Phase) Finding { return check(q, p) })...)
		}
	}
	return findings
}

func workloads(e *evidence) []Finding {
	return append(e.forSequenceRuns(func(q spec.Sequence, p *metrics.Phase) Finding {
		return followsWorkload(p, workloadOf(q))
	}), named(spec.VOD, func(p *metrics.Phase) Finding { return followsWorkload(p, video) })(e)...)
}

func segmentIs(p *metrics.Phase, want int64) Finding {
	got := p.SetUp()
	if got == nil {
		return missing(p.Name, "An imported table does not show the segments.")
	}
	return judge(p.Name, got.SegmentBytes == want, human.Block(got.SegmentBytes), human.Block(want), "The ASU is too small for the segments.")
}

func segmentSizes(e *evidence) []Finding {
	findings := named(spec.VOD, func(p *metrics.Phase) Finding { return segmentIs(p, spec.VODSegment) })(e)
	findings[0].Clause = "6.4.5.3.8"
	return append(e.forSequenceRuns(func(q spec.Sequence, p *metrics.Phase) Finding {
		return citing(q, 11, segmentIs(p, spec.SPC2Segment))[0]
	}), findings...)
}

func rampsUp(p *metrics.Phase) Finding {
	return atLeast(p.Name, p.Length(results.RampUp), spec.SPC2RampUp)
}

func longRampUp(p *metrics.Phase) Finding {
	f := atLeast(p.Name, p.Length(results.RampUp), spec.SPC2LongRampUp)
	if f.Status == Fail && rampsUp(p).Status == Pass {
		f.Status, f.Message = Review, "The clause asks for 3 minutes in one place and 10 in another. Decide which holds."
	}
	return f
}

func equalRampUps(e *evidence) (findings []Finding) {
	for phase := range slices.Chunk(e.SPC2.Sequences, 2) {
		a, b := phase[0], phase[1]
		for i, group := range [][]*metrics.Phase{{a.Runs[0], b.Runs[0]}, slices.Concat(a.Runs[1:], b.Runs[1:])} {
			subject := a.Test + " " + a.Phase + []string{", first runs", ", other runs"}[i]
			if slices.Contains(group, nil) {
				findings = append(findings, citing(a.Sequence, 7, missing(subject, "A run is absent."))...)
				continue
			}
			var lengths []time.Duration
			for _, p := range group {
				lengths = append(lengths, p.Length(results.RampUp))
			}
			least, most := slices.Min(lengths), slices.Max(lengths)
			f := judge(subject, least == most, human.Duration(least)+" to "+human.Duration(most), "all equal", "The ramp-ups differ.")
			// The clause's other reading has run 11 alone ramp long, and run 16 like the rest.
			if i == 0 && least != most && a.RampsLong() && a.Runs[1] != nil && lengths[0] >= spec.SPC2LongRampUp && lengths[1] == a.Runs[1].Length(results.RampUp) {
				f.Status, f.Message = Review, "The clause has run 16 ramp like run 11 in one place, and like run 12 in another. Decide which holds."
			}
			findings = append(findings, citing(a.Sequence, 7, f)...)
		}
	}
	return findings
}

func measurements(e *evidence) []Finding {
	return e.forSequenceRuns(func(q spec.Sequence, p *metrics.Phase) Finding {
		if e.SPC2.Energy == nil {
			return citing(q, 8, exactly(p.Name, p.Measured.Length, spec.SPC2Measurement))[0]
		}
		f := exactly(p.Name, p.Measured.Length, spec.EnergyMeasurement)
		f.Clause = "12.4.4.1"
		return f
	})
}

func runPeriods(p *metrics.Phase) Finding {
	if problem := inShape(p, results.RampUp, results.Measurement, results.RunOut, results.RampDown); problem != "" {
		return judge(p.Name, false, problem, "four unbroken periods", "The run is broken up.")
	}
	for _, f := range []Finding{
		exactly(p.Name+" run-out", p.Length(results.RunOut), spec.SPC2RunOut), exactly(p.Name+" ramp-down", p.Length(results.RampDown), spec.SPC2RampDown),
	} {
		if f.Status != Pass {
			return f
		}
	}
	for _, part := range []results.SubPhase{results.RampUp, results.Measurement, results.RunOut} {
		if metrics.Sum(p.Of(part), nil).Requests == 0 {
			return judge(p.Name, false, "no request in the "+string(part), "load throughout", "The load stopped, so the storage could rest.")
		}
	}
	if f, stopped := loadStopped(p); stopped {
		return f
	}
	late := metrics.Sum(p.Of(results.RampDown), nil).Requests
	f := judge(p.Name, late == 0, human.Count(late, "request")+" in the ramp-down", "none", "Requests were submitted after the run-out.")
	if late > 0 && p.Part.Origin == results.Imported {
		f.Status, f.Message = Review, "A request counts where it starts, and none may start here. Ask whether the table counts by completion."
	}
	return f
}

// loadStopped finds an interval in which no request started, or a ramp-up that ends short of its streams.
func loadStopped(p *metrics.Phase) (f Finding, found bool) {
	var busyUntil time.Duration // by when the requests so far had ended
	for i, s := range p.Samples {
		t := metrics.Sum(p.Samples[i:i+1], nil)
		empty := t.Requests == 0 && s.Length >= time.Second && s.Part != results.RampDown && s.Part != results.Drain
		measured := fmt.Sprintf("no request started %s into the run", human.Duration(s.Start-p.Start()))
		switch {
		case empty && busyUntil < s.End():
			return judge(p.Name, false, measured, "load throughout", "The load stopped, so the storage could rest."), true
		case empty:
			f, found = review(p.Name, measured, "The storage stalled. Judge whether it was in steady state."), true
		case s.Part == results.Measurement && i > 0 && p.Samples[i-1].Active < s.Active:
			f, found = review(p.Name, human.Count(p.Samples[i-1].Active, "stream")+" at the end of the ramp-up", "Judge whether the run had reached steady state."), true
		}
		busyUntil = max(busyUntil, s.End()+min(t.MaxResponse, time.Hour))
	}
	return f, found
}

// failedOrLate adds what the longest response times prove, whatever a source counts as failed.
func failedOrLate(e *evidence) []Finding {
	findings := failedRequests(e)
	for _, p := range e.Phases {
		for part, within := range map[results.SubPhase]time.Duration{results.Measurement: spec.SPC2RunOut, results.RunOut: spec.SPC2RampDown} {
			samples := p.Of(part)
			for i := 0; i < len(samples) && len(p.Of(results.RunOut)) > 0; i++ {
				if longest := metrics.Sum(samples[i:i+1], nil).MaxResponse; longest > samples[len(samples)-1].End()+within-samples[i].Start {
					at := slices.IndexFunc(findings, func(f Finding) bool { return f.Subject == p.Name })
					findings[at] = judge(p.Name, false, "a request ended too late", "none", "A response time reaches past the end of the next period (6.1.4).")
				}
			}
		}
	}
	return findings
}

func sampling(p *metrics.Phase) Finding {
	want, longest := spec.SPC2Interval, time.Duration(0)
	if p.Name == spec.VOD {
		want = spec.VODInterval
	}
	for _, s := range p.Of(results.Measurement) {
		longest = max(longest, s.Length)
	}
	f := judge(p.Name, true, "every "+human.Duration(longest), "every "+human.Duration(want), "")
	return f.unless(longest == 0 || longest > want, "The intervals are too long for the report's tables.").
		unless(p.Name == spec.VOD && !p.Part.Known().MaxResponse, "The source does not give the longest response time.")
}

func starvation(p *metrics.Phase) Finding {
	if p.Whole.Starved > 0 {
		return judge(p.Name, false, human.Count(p.Whole.Starved, "unserved read"), "none", "The storage cannot serve this many video streams.")
	}
	// Whatever the source says, its consumers can be no further ahead of the reads than their buffers hold.
	behind, buffered := 0.0, float64(p.Streams)*(spec.VODBuffers+1)
	for _, s := range p.Of(results.Measurement) {
		if behind = max(0, behind+float64(p.Streams)*spec.VODReadsPerSecond*s.Length.Seconds()-float64(metrics.Sum([]results.Sample{s}, nil).Requests)); behind > buffered {
			return judge(p.Name, false, human.Float(behind, 0)+" reads behind the consumers", "what the buffers hold", "Too little was read to have served every stream.")
		}
	}
	if f := hasStreams(p, max(p.Streams, 1)); f.Status != Pass {
		return f
	}
	return judge(p.Name, true, "no unserved read", "none", "").unless(!p.Part.Known().Starved, "The source does not say whether any read went unserved.")
}

func videoRampUp(p *metrics.Phase) Finding {
	return atLeast(p.Name, p.Length(results.RampUp), spec.VODRampUp)
}

func videoMeasurement(p *metrics.Phase) Finding {
	return exactly(p.Name, p.Measured.Length, spec.VODMeasurement)
}

// The specification puts no number on an interruption. A pause of one interval is none.
const shortPause, longPause = spec.SPC2Interval, time.Minute

// directlyAfter judges the order of two steps, and the pause between them.
func directlyAfter(p, before *metrics.Phase, sameTest bool) Finding {
	pause := p.Start() - before.End()
	f := judge(p.Name, pause <= shortPause, human.Duration(max(pause, 0))+" after "+before.Name, "at most 5 s", "The sequence was interrupted.").strained(pause.Seconds())
	if pause > shortPause && (pause <= longPause || !sameTest) {
		f.Status, f.Message = Review, "Ask what was done in the pause."
	}
	return f
}

// spc2Sequence lets the three tests come in any order (6.4.2).
func spc2Sequence(e *evidence) (findings []Finding) {
	tests := [][]string{runsOf(spec.LFP), runsOf(spec.LDQ), runsOf(spec.VOD)}
	position := func(name string) int {
		return slices.IndexFunc(e.Phases, func(p *metrics.Phase) bool { return p.Name == name })
	}
	slices.SortStableFunc(tests, func(a, b []string) int { return position(a[0]) - position(b[0]) })
	want := append(slices.Concat(tests...), spec.Persist1)
	var got []*metrics.Phase
	for _, p := range e.Phases {
		if len(got) > 0 || slices.Contains(want, p.Name) {
			got = append(got, p)
		}
	}
	want = slices.DeleteFunc(want, func(name string) bool {
		if position(name) < 0 {
			findings = append(findings, notRun(name))
		}
		return position(name) < 0
	})
	for i, p := range got {
		switch {
		case i >= len(want) || p.Name != want[i] || p.Part != e.first:
			return append(findings, judge(p.Name, false, fmt.Sprintf("step %d", i+1), "each run once, in order", "The runs are out of order."))
		case i > 0:
			findings = append(findings, directlyAfter(p, got[i-1], strings.HasPrefix(got[i-1].Name, p.Name[:3])))
		}
	}
	return findings
}

func persistenceStreams(e *evidence) []Finding {
	first, second := e.SPC2.Sequences[0].Runs[0], e.SPC2.Sequences[1].Runs[0]
	if first == nil || second == nil {
		return one(missing("WRITE ONLY", "The run does not have this phase."))
	}
	return e.forNamed([]string{spec.Persist1, spec.Persist2}, func(p *metrics.Phase) Finding { return hasStreams(p, max(first.Streams, second.Streams)) })
}

func spc2Persist1(e *evidence) []Finding {
	p := e.Phase(spec.Persist1)
	if p == nil {
		return one(notRun(spec.Persist1))
	}
	return []Finding{atLeast(p.Name+" ramp-up", p.Length(results.RampUp), spec.SPC2RampUp), exactly(p.Name+" measurement", p.Measured.Length, spec.SPC2Persistence)}
}
