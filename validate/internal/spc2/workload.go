package spc2

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/rule"
	"github.com/assay-storage/assay/validate/internal/spc"
)

func workloadOf(q spec.Sequence) results.TestRun {
	return results.TestRun{TransferBytes: q.TransferBytes, ReadPercent: q.ReadPercent, Outstanding: q.Outstanding}
}

var video = results.TestRun{
	TransferBytes:  spec.VODTransfer,
	ReadPercent:    100,
	Buffers:        spec.VODBuffers,
	ReadsPerSecond: spec.VODReadsPerSecond,
}

func workloads(e *rule.Evidence) []rule.Finding {
	findings := inSequences(e, func(q spec.Sequence, p *metrics.Phase) rule.Finding {
		return followsWorkload(p, workloadOf(q))
	})
	return append(findings, e.InPhase(spec.VOD, func(p *metrics.Phase) rule.Finding { return followsWorkload(p, video) }))
}

// followsWorkload judges by the counts, and by the generator's record where there is one.
func followsWorkload(p *metrics.Phase, want results.TestRun) rule.Finding {
	m := p.Measured
	if m.Requests == 0 {
		return rule.NoRequests(p)
	}
	// Smaller transfers in a ramp-up would let the storage rest.
	for _, t := range append([]metrics.Tally{m}, eachCount(p)...) {
		if t.Requests > 0 && !rule.HasSize(t, want.TransferBytes) {
			return rule.WrongSize(p.Name, t, want.TransferBytes)
		}
	}
	findings := []rule.Finding{mix(p, want), setUp(p, want), outstanding(p, want), pace(p, m, want), rule.Waited(p.Name, m)}
	findings = append(findings, rule.LeftTheHost(p), spc.MixedThroughout(p, nil, float64(want.ReadPercent)/100))
	findings = append(findings, shallowThroughout(p, depthOf(p, want)), spc.MeanHoldsMaximum(p))
	for _, period := range []results.SubPhase{results.RampUp, results.RunOut} {
		if t := metrics.Sum(p.Of(period), nil); t.Requests > 0 {
			subject := p.Name + " " + string(period)
			findings = append(findings, rule.WithinDepth(subject, roundedDown(p, t), depthOf(p, want)), pace(p, t, want).About(subject))
			if share := float64(want.ReadPercent) / 100; p.Part.Known().Writes && !rule.HasMix(t, share) {
				findings = append(findings, rule.WrongMix(subject, t, share))
			}
		}
	}
	return rule.Worst(findings...)
}

// eachCount has each stream of each interval apart, since small requests and large ones have the right mean.
func eachCount(p *metrics.Phase) (counts []metrics.Tally) {
	for _, s := range p.Samples {
		for _, c := range s.Streams {
			counts = append(counts, metrics.Tally{Requests: c.Requests, Bytes: c.Bytes})
		}
	}
	return counts
}

// shallowThroughout looks at each measured interval, since a deep stretch and an idle one have the right mean.
func shallowThroughout(p *metrics.Phase, depth int) rule.Finding {
	for _, s := range p.Of(results.Measurement) {
		t := roundedDown(p, rule.Interval(s))
		telling := t.Length >= time.Second && t.MaxResponse <= t.Length
		if f := rule.WithinDepth(p.Name, t, depth); telling && f.Status == rule.Fail {
			return f.ForReview("The interval " + human.Duration(s.Start-p.Start()) + " into the run had more " +
				"in flight than the workload allows. Ask whether the generator changed the depth.")
		}
	}
	return rule.Present(p.Name, "within the depth throughout")
}

// roundedDown allows an imported table the resolution of 0.01 ms that 6.3.6 prescribes.
// One without the longest response times may have requests that last through a ramp-down.
func roundedDown(p *metrics.Phase, t metrics.Tally) metrics.Tally {
	if p.Part.Origin == results.Imported {
		t.ResponseNs = max(0, t.ResponseNs-float64(t.Requests)*float64(5*time.Microsecond))
	}
	if !p.Part.Known().MaxResponse {
		t.MaxResponse = spec.SPC2RampDown
	}
	return t
}

func depthOf(p *metrics.Phase, want results.TestRun) int {
	return p.Streams * max(want.Outstanding, want.Buffers)
}

func mix(p *metrics.Phase, want results.TestRun) rule.Finding {
	m := p.Measured
	if !p.Part.Known().Writes {
		return rule.Lacks(p.Name, "The transfer size is right. "+rule.NoWrites)
	}
	measured := fmt.Sprintf("%s, %s reads", human.Block(want.TransferBytes), rule.Fraction(m.Requests-m.Writes, m.Requests).Percent())
	return rule.Judge(p.Name, hasMix(p, want.ReadPercent), measured, fmt.Sprintf("%d%% reads", want.ReadPercent),
		"The mix is not that of the workload.")
}

func setUp(p *metrics.Phase, want results.TestRun) rule.Finding {
	got := p.SetUp()
	if got == nil {
		return rule.Exempt(p.Name, "The run has no record of the streams' settings.")
	}
	want.SegmentBytes = got.SegmentBytes // they have a rule of their own
	describe := func(r results.TestRun) string {
		return fmt.Sprintf("%s, %d%% reads, %d outstanding, %d buffers, %d reads a second",
			human.Block(r.TransferBytes), r.ReadPercent, r.Outstanding, r.Buffers, r.ReadsPerSecond)
	}
	return rule.Judge(p.Name, *got == want, describe(*got), describe(want), "The streams were not set up as the workload has them.")
}

func outstanding(p *metrics.Phase, want results.TestRun) rule.Finding {
	depth := depthOf(p, want)
	f := rule.WithinDepth(p.Name, roundedDown(p, p.Measured), depth)
	// A stream of a closed model issues its next request at once.
	if f.Status == rule.Pass && want.Outstanding > 0 {
		return rule.Worst(f, rule.KeptBusy(p.Name, p.Measured, depth, 50))
	}
	return f
}

// pace checks that no more video was read than the viewers could take. The rule on starvation checks the other side.
func pace(p *metrics.Phase, t metrics.Tally, want results.TestRun) rule.Finding {
	if want.ReadsPerSecond == 0 {
		return rule.Exempt(p.Name, "The workload has no pace.")
	}
	streams := float64(max(p.Streams, 1))
	most := streams * (float64(want.ReadsPerSecond)*t.Length.Seconds() + float64(want.Buffers+1))
	return rule.Judge(p.Name, float64(t.Requests) <= most, human.Float(t.IOPS()/streams, 3)+" reads a second for each stream",
		fmt.Sprint(want.ReadsPerSecond, ", and what the buffers hold"), "More was read than the viewers could take.")
}

func hasMix(p *metrics.Phase, readPercent int) bool {
	m := p.Measured
	if readPercent != 50 {
		return rule.HasMix(m, float64(readPercent)/100)
	}
	// A stream that alternates may be one request ahead, and a table's percentage is rounded in every row.
	slack := float64(p.Streams)
	if p.Part.Origin == results.Imported {
		slack += float64(len(p.Of(results.Measurement))) / 2
	}
	return math.Abs(float64(m.Writes)-float64(m.Requests)/2) <= slack
}

func segmentIs(p *metrics.Phase, want int64) rule.Finding {
	got := p.SetUp()
	if got == nil {
		return rule.Lacks(p.Name, "An imported table does not show the segments.")
	}
	return rule.Judge(p.Name, got.SegmentBytes == want, human.Block(got.SegmentBytes), human.Block(want),
		"The ASU is too small for the segments.")
}

func segmentSizes(e *rule.Evidence) []rule.Finding {
	findings := inSequences(e, func(q spec.Sequence, p *metrics.Phase) rule.Finding {
		return segmentIs(p, spec.SPC2Segment).Citing(phaseClause(q, 11))
	})
	ofVideo := e.InPhase(spec.VOD, func(p *metrics.Phase) rule.Finding { return segmentIs(p, spec.VODSegment) })
	return append(findings, ofVideo.Citing("6.4.5.3.8"))
}

func starvation(p *metrics.Phase) rule.Finding {
	if p.Whole.Starved > 0 {
		return rule.Breaks(p.Name, human.Count(p.Whole.Starved, "unserved read"), "none",
			"The storage cannot serve this many video streams.")
	}
	const buffered = (spec.VODBuffers + 1) * time.Second / spec.VODReadsPerSecond
	if longest := p.Whole.MaxResponse; longest > buffered {
		return rule.Breaks(p.Name, "a read took "+human.Duration(longest), "the "+human.Duration(buffered)+" that the buffers last",
			"Its viewer cannot have been served.")
	}
	// Whatever the source says, its consumers can be no further ahead of the reads than their buffers hold.
	held := float64(p.Streams) * (spec.VODBuffers + 1)
	var behind float64
	for _, s := range slices.Concat(p.Of(results.Measurement), p.Of(results.RunOut)) {
		consumed := float64(p.Streams) * spec.VODReadsPerSecond * s.Length.Seconds()
		behind = max(0, behind+consumed-float64(rule.Interval(s).Requests))
		if behind > held {
			return rule.Breaks(p.Name, human.Float(behind, 0)+" reads behind the consumers", "what the buffers hold",
				"Too little was read to have served every stream.")
		}
	}
	if f := hasStreams(max(p.Streams, 1))(p); f.Status != rule.Pass {
		return f
	}
	return rule.Meets(p.Name, "no unserved read", "none").
		UnprovenIf(!p.Part.Known().Starved, "The source does not say whether any read went unserved.")
}
