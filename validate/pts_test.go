package validate

import (
	"slices"
	"testing"
	"time"

	"github.com/assay-storage/assay/internal/testkit/fixture"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

var ptsSuite = suite{fixture.PTS, fixture.PTSDisclosure, among("same-configuration", "health")}

// passesOf names the passes of sections 7 to 9.
func passesOf(tests ...string) (names []string) {
	for _, test := range tests {
		names = append(names, test+" 100% 8 GiB", test+" 100% 16 GiB", test+" 75% 8 GiB", test+" 75% 16 GiB")
	}
	return names
}

var ptsPasses = passesOf("iops", "throughput", "latency")

const firstPass, lastPass = "iops 100% 8 GiB", "latency 75% 16 GiB"

func (s *subject) pass(name string) *results.Pass {
	return s.event(func(e *results.Event) bool { return e.Pass != nil && e.Pass.String() == name }).Pass
}

// keepRounds ends a stage after so many rounds.
func (s *subject) keepRounds(phase string, n int) {
	s.Samples = slices.DeleteFunc(s.Samples, func(x results.Sample) bool { return x.Phase == phase && x.Cell.Round > n })
}

// track gives a stage of the IOPS test a round for each value, with that many 4 KiB writes.
func (s *subject) track(phase string, values ...int64) {
	s.keepRounds(phase, 1)
	at := s.start(phase)
	round := slices.Clone(s.Samples[at:][:2*56])
	s.drop(phase)
	var rounds []results.Sample
	for i, value := range values {
		for _, x := range round {
			x.Cell = new(*x.Cell)
			x.Cell.Round = i + 1
			x.Streams = slices.Clone(x.Streams)
			if x.Part == results.Measurement && x.Cell.ReadPercent == 0 && x.Cell.BlockBytes == 4096 {
				x.Streams[1].Counts = results.Counts{Requests: value, Writes: value, Bytes: 4096 * value, BytesWritten: 4096 * value}
			}
			rounds = append(rounds, x)
		}
	}
	s.Samples = slices.Insert(s.Samples, at, rounds...)
}

// falling is so many values that are never steady.
func falling(n int) (values []int64) {
	for value := int64(1e9); len(values) < n; value = value * 8 / 10 {
		values = append(values, value)
	}
	return values
}

func (s *subject) dropHalfKiB() {
	s.Samples = slices.DeleteFunc(s.Samples, func(x results.Sample) bool { return x.Cell.BlockBytes == 512 })
}

// importedRounds leaves the first pass as a table of another program's would show it.
func (s *subject) importedRounds() {
	var readings []results.Event
	s.each(firstPass+" test", func(_ int, x *results.Sample) {
		cell := results.Cell{Round: x.Cell.Round, ReadPercent: x.Cell.ReadPercent, BlockBytes: x.Cell.BlockBytes}
		readings = append(readings, results.Event{Reading: &results.Reading{Cell: cell, IOPS: new(1000.0)}})
	})
	s.imported()
	s.Samples, s.Events, s.Plan.PTS = nil, readings, &results.PTSPlan{Tests: []string{"iops"}}
}

// importedLatencies is a table of one round of the latency test.
func (s *subject) importedLatencies(maxMs *float64) {
	s.importedRounds()
	s.Events = nil
	s.Plan.PTS.Tests = []string{"latency"}
	for _, reads := range []int{100, 65, 0} {
		for _, size := range []int64{512, 4096, 8192} {
			cell := results.Cell{Round: 1, ReadPercent: reads, BlockBytes: size}
			s.Events = append(s.Events, results.Event{Reading: &results.Reading{Cell: cell, AvgMs: new(0.1), MaxMs: maxMs}})
		}
	}
}

func (s *subject) importedJob() *results.CellJob {
	s.importedRounds()
	job := &results.CellJob{Length: time.Minute}
	s.Events[0].Reading.Job = job
	return job
}

func TestPTS(t *testing.T) {
	ptsSuite.try(t, sealCases("finished"), ptsPurgeCases(), ptsDriveCases(), ptsSegmentCases(), ptsRoundCases(), ptsWorkloadCases(), ptsClaimCases(),
		alone(ptsItemCases(), driveBuildCases(), importedOrderCases(), importedClockCases()),
		alone(ptsConductCases()), sniaCases(), cacheCases("device-level"), processorCases(), kernelCases(firstPass+" test"),
		when("health", "no log", NotApplicable, func(*subject) {}),
		when("health", "a warning", Review, func(s *subject) {
			h := &results.Health{Pass: s.pass(lastPass).PassID, Moment: results.DuringPass, Warnings: []string{"temperature"}}
			s.Events = append(s.Events, results.Event{Health: h})
		}),
		when("finished", "recovered, and every pass run again", Review, func(s *subject) {
			s.again(s.Part).Kind = results.KindResume
			s.Outcome = results.Recovered
		}),
		when("processors", "throttled in a recovered part that was run again", Pass, func(s *subject) {
			first := s.generator()
			s.again(s.Part).Kind = results.KindResume
			s.Outcome = results.Recovered
			first.Throttled = first.Length
		}),
		alone(
			limit("failed-requests", "in a pass that was run again", Review, lastPass, Fail, firstPass, func(s *subject, pass string) {
				s.resume(results.Failed)
				s.counts(pass + " test").Failed = 1
				s.hang(pass + " test")
			}),
			sides("processors", "throttled in a pass that was run again", lastPass, firstPass, func(s *subject, pass string) {
				second := s.resume(results.Interrupted)
				throttled := s.generator()
				throttled.Throttled = throttled.Length
				s.Events[len(s.Events)-1].Phase = pass + " test"
				second.Events = append(second.Events, s.Events[len(s.Events)-2])
			}),
		),
		when("engine", "a departure in a part that was run again", Pass, func(s *subject) {
			s.again(s.Part).Kind = results.KindResume
			s.Outcome = results.Recovered
			s.Engine.Departures = []string{"no segments"}
		}),
		when("device-claims", "a slow link in a part that was run again", NotApplicable, func(s *subject) {
			s.again(s.Part).Kind = results.KindResume
			s.Outcome = results.Recovered
			s.Volumes[0].Interface = "NVMe, 8.0 GT/s PCIe x1"
		}),
		when("finished", "recovered, and only the last pass run again", Fail, func(s *subject) { s.resume(results.Recovered) }),
		inTurn("finished", "a pass cut short", Fail, ptsPasses, func(s *subject, pass string) {
			s.event(func(e *results.Event) bool { return e.Finished != nil && e.Finished.String() == pass }).Finished = nil
		}),
		when("finished", "interrupted and resumed", Review, func(s *subject) { s.resume(results.Interrupted) }),
		when("finished", "failed and resumed", Review, func(s *subject) { s.resume(results.Failed) }),
		without("finished", (*subject).importedRounds),
		inTurn("passes", "another amount", Missing, ptsPasses, func(s *subject, pass string) { s.pass(pass).AmountBytes = 1 << 30 }),
		when("passes", "a planned test not begun", Missing, func(s *subject) { s.dropTest("latency") }),
		when("passes", "a test not chosen", Pass, func(s *subject) {
			s.dropTest("latency")
			s.Plan.PTS.Tests = s.Plan.PTS.Tests[:2]
		}),
		without("test-facts", func(s *subject) { s.d.Test.Operator = "" }),
		without("hardware-facts", func(s *subject) { s.Hosts[0].Board = "" }),
		without("software-facts", func(s *subject) { s.Hosts[0].FileSystem = "" }),
		without("device-facts", func(s *subject) { s.d.Drive.Media = "" }),
		when("engine", "a departure", Fail, func(s *subject) { s.Engine.Departures = []string{"no segments"} }),
		when("engine", "imported", NotApplicable, (*subject).importedRounds),
	)
}

// resume ends the first part in the middle of the last pass, and has a second part run that pass whole.
func (s *subject) resume(outcome results.Outcome) *results.Part {
	const pass = lastPass
	second := s.again(s.Part)
	second.Kind = results.KindResume
	second.Samples = second.Samples[s.start(pass+" sequential preconditioning"):]
	second.Events = second.Events[len(second.Events)-2:]
	s.keepRounds(pass+" test", 2)
	s.Events = s.Events[:len(s.Events)-1]
	s.Outcome = outcome
	return second
}

func (s *subject) dropTest(test string) {
	s.Events = slices.DeleteFunc(s.Events, func(e results.Event) bool { return e.Pass != nil && e.Pass.Test == test })
}

func ptsDriveCases() []ruleCase {
	return slices.Concat(
		inTurn("data-pattern", "zeros", Fail, ptsPasses, func(s *subject, pass string) { s.pass(pass).Data = "zeros" }),
		sides("device-level", "a partition", false, true, func(s *subject, partial bool) { s.Volumes[0].Partial = partial }),
		sides("device-level", "kind", results.BlockDevice, results.RegularFile, func(s *subject, k results.VolumeKind) { s.Volumes[0].Kind = k }),
	)
}

func ptsSegmentCases() []ruleCase {
	// crowded packs all the segments but so many at the bottom of the range, and the rest at its top.
	crowded := func(s *subject, upper int) {
		p := s.pass(firstPass)
		step := p.SegmentBytes + 4096
		for i := range p.Segments {
			p.Segments[i] = int64(i) * step
			if i >= 2048-upper {
				p.Segments[i] = p.RangeBytes - int64(2048-i)*step
			}
		}
	}
	return slices.Concat(
		sides("segments", "touching", 512, 0, func(s *subject, gap int64) {
			p := s.pass(firstPass)
			p.Segments[1] = p.Segments[0] + p.SegmentBytes + gap
		}),
		sides("segments", "outside", 0, 1, func(s *subject, by int64) {
			p := s.pass(firstPass)
			p.Segments[2047] = p.RangeBytes - p.SegmentBytes + by
		}),
		inTurn("segments", "2,047", Fail, ptsPasses, func(s *subject, pass string) { s.pass(pass).Segments = s.pass(pass).Segments[:2047] }),
		when("segments", "smaller", Fail, func(s *subject) { s.pass(firstPass).SegmentBytes -= 4096 }),
		sides("segments", "bunched low", 682, 681, crowded),
		sides("segments", "bunched high", 1366, 1367, crowded),
		sides("segments", "a smaller range", 8192, 8193, func(s *subject, by int64) { s.pass("iops 75% 8 GiB").RangeBytes -= by }),
	)
}

func ptsRoundCases() []ruleCase {
	const test, warmup, fill = firstPass + " test", firstPass + " random preconditioning", firstPass + " sequential preconditioning"
	tracked := func(s *subject, values []int64) { s.track(test, values...) }
	cell := func(s *subject, phase string) *results.Cell { return s.Samples[s.start(phase)].Cell }
	return slices.Concat(
		sides("steady-state", "range", []int64{1e4, 11e3, 1e4, 9e3, 1e4}, []int64{1e4, 11_001, 9999, 9e3, 1e4}, tracked),
		sides("steady-state", "rise", []int64{9500, 9750, 1e4, 10_250, 10_500}, []int64{9499, 9750, 1e4, 10_250, 10_501}, tracked),
		sides("steady-state", "fall", []int64{10_500, 10_250, 1e4, 9750, 9500}, []int64{10_501, 10_250, 1e4, 9750, 9499}, tracked),
		inTurn("steady-state", "a round short", Fail, ptsPasses, func(s *subject, pass string) { s.keepRounds(pass+" test", 6) }),
		limit("steady-state", "stopped unsteady", Review, 25, Fail, 24, func(s *subject, n int) { tracked(s, falling(n)) }),
		when("steady-state", "no rounds", Fail, func(s *subject) { s.drop(test) }),
		when("no-pause", "1 s", Pass, func(s *subject) { s.pause(test, time.Second) }),
		inTurn("no-pause", "over 1 s", Fail, ptsPasses, func(s *subject, pass string) { s.pause(pass+" test", time.Second+1) }),
		when("no-pause", "after the fill", Fail, func(s *subject) { s.pause(warmup, time.Second+1) }),
		without("no-pause", func(s *subject) {
			s.drop(test)
			s.drop(warmup)
		}),
		sides("sequential-preconditioning", "twice", 64*gb, 64*gb-1, func(s *subject, n int64) {
			s.sample(fill, results.Measurement).Streams[1].BytesWritten = n
		}),
		inTurn("sequential-preconditioning", "another size", Fail, ptsPasses, func(s *subject, pass string) {
			cell(s, pass+" sequential preconditioning").BlockBytes *= 2
		}),
		when("sequential-preconditioning", "random", Fail, func(s *subject) { cell(s, fill).Sequential = false }),
		without("sequential-preconditioning", func(s *subject) { s.drop(fill) }),
		sides("random-preconditioning", "25 rounds", 25, 24, func(s *subject, n int) { s.track(warmup, falling(n)...) }),
		inTurn("random-preconditioning", "a round short", Fail, passesOf("iops", "latency"), func(s *subject, pass string) {
			s.keepRounds(pass+" random preconditioning", 4)
		}),
		when("random-preconditioning", "another cell", Fail, func(s *subject) { cell(s, warmup).ReadPercent = 90 }),
		when("random-preconditioning", "two threads for latency", Fail, func(s *subject) {
			cell(s, "latency 75% 8 GiB random preconditioning").Threads = 2
		}),
		when("random-preconditioning", "two requests for latency", Fail, func(s *subject) {
			cell(s, "latency 75% 8 GiB random preconditioning").Depth = 2
		}),
		inTurn("cells", "two swapped", Fail, ptsPasses, func(s *subject, pass string) {
			at := s.start(pass + " test")
			s.Samples[at].Cell, s.Samples[at+2].Cell = s.Samples[at+2].Cell, s.Samples[at].Cell
		}),
		when("cells", "sequential", Fail, func(s *subject) { cell(s, test).Sequential = true }),
		when("cells", "another round", Fail, func(s *subject) { cell(s, test).Round = 2 }),
		when("cells", "the last absent", Fail, func(s *subject) { s.Samples = s.Samples[:len(s.Samples)-2] }),
		limit("cells", "an imported cell's rate", Pass, 0.1, Missing, 0, func(s *subject, iops float64) {
			s.importedRounds()
			s.Events[0].Reading.IOPS = &iops
		}),
		when("cells", "an imported cell left blank", Missing, func(s *subject) {
			s.importedRounds()
			s.Events[0].Reading.IOPS = nil
		}),
		limit("cells", "imported maxima", Pass, new(5.0), Missing, nil, (*subject).importedLatencies),
		when("cells", "imported", Pass, (*subject).importedRounds),
		when("cells", "imported in another order", Review, func(s *subject) {
			s.importedRounds()
			s.Events[0], s.Events[1] = s.Events[1], s.Events[0]
		}),
		when("cells", "imported without 0.5 KiB", Review, func(s *subject) {
			s.dropHalfKiB()
			s.importedRounds()
		}),
		sides("cells", "fio's pattern", "randrw", "rw", func(s *subject, rw string) { s.importedJob().Pattern = rw }),
		limit("cell-length", "fio's", Missing, 59*time.Second, Fail, 59*time.Second-1, func(s *subject, d time.Duration) { s.importedJob().Length = d }),
		when("device-level", "fio's null engine", Fail, func(s *subject) { s.importedJob().Access = []results.ReportedAccess{{Engine: "null"}} }),
		when("dates", "a report before fio ran", Fail, func(s *subject) {
			s.importedJob()
			s.d.Test.ReportDate = date(2019, 3, 1)
		}),
		when("cells", "imported without a cell", Fail, func(s *subject) {
			s.importedRounds()
			s.Events = s.Events[1:]
		}),
		when("cells", "no 0.5 KiB on small sectors", Fail, (*subject).dropHalfKiB),
		when("cells", "no 0.5 KiB on 4 KiB sectors", Review, func(s *subject) {
			s.dropHalfKiB()
			s.Volumes[0].SectorBytes = 4096
		}),
		inTurn("cell-length", "shorter", Fail, ptsPasses, func(s *subject, pass string) { s.lengthen(pass+" test", results.Measurement, -1) }),
		sides("cell-length", "longer", 0, 1, func(s *subject, by time.Duration) { s.lengthen(warmup, results.Measurement, by) }),
	)
}

func TestAPTSClaimsOnlyTheTestsThatWereChosen(t *testing.T) {
	s := ptsSuite.fresh(t)
	s.Plan.PTS.Tests = []string{"iops", "latency"}
	if got, want := s.report(t).Standard, "SNIA SSS PTS Client 1.0 (iops and latency only)"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func ptsWorkloadCases() []ruleCase {
	const test = firstPass + " test"
	// cell changes one 4 KiB cell of the first pass's second round.
	cell := func(s *subject, readPercent int) []results.StreamCounts {
		at := slices.IndexFunc(s.Samples, func(x results.Sample) bool {
			return x.Phase == test && x.Cell.Round == 2 && x.Cell.ReadPercent == readPercent && x.Cell.BlockBytes == 4096
		})
		return s.Samples[at].Streams
	}
	reading := func(s *subject) *results.Reading {
		s.importedRounds()
		return s.Events[0].Reading
	}
	return slices.Concat(
		inTurn("workload", "another size", Fail, ptsPasses, func(s *subject, pass string) { s.counts(pass + " test").Bytes /= 2 }),
		when("workload", "in the random preconditioning", Fail, func(s *subject) { s.counts(firstPass+" random preconditioning").Bytes++ }),
		when("workload", "in the fill", Fail, func(s *subject) {
			s.sample(firstPass+" sequential preconditioning", results.Measurement).Streams[1].Writes--
		}),
		when("workload", "5% reads for 95%", Fail, func(s *subject) {
			c := cell(s, 95)
			c[0].Writes, c[1].Writes = c[0].Requests, 0
		}),
		when("workload", "a read among the tracked writes", Fail, func(s *subject) { cell(s, 0)[1].Writes-- }),
		when("workload", "eight times the depth", Fail, func(s *subject) { cell(s, 0)[1].Response *= 8 }),
		// The cell keeps 32 requests in flight for a minute.
		alone(doubts("workload", "an idle cell", 0, 1, func(s *subject, by time.Duration) {
			cell(s, 0)[1].Response = 16*time.Minute - by
		})),
		alone(doubts("workload", "too quick", 2000, 1999, func(s *subject, d time.Duration) {
			const n = 600_000_000
			cell(s, 0)[1].Counts = results.Counts{Requests: n, Writes: n, Bytes: 4096 * n, Response: d * n}
		})),
		alone(when("workload", "one request in the preconditioning", Review, func(s *subject) {
			*s.counts(firstPass + " random preconditioning") = results.Counts{Requests: 1, Bytes: 1 << 20, Response: ms}
		})),
		alone(when("workload", "imported, and too quick", Missing, func(s *subject) { reading(s).AvgMs = new(0.00006) })),
		without("workload", func(s *subject) { s.Samples[0].Cell = nil }),
		when("workload", "an empty cell", Missing, func(s *subject) { clear(cell(s, 65)) }),
		// 1,000 requests of 1024 KiB are 1,048.576 MB, and 6% of that, one request and 1 MB more may be rounding.
		limit("workload", "imported rates", Missing, 983.62, Fail, 983.61, func(s *subject, mbps float64) { reading(s).MBps = &mbps }),
		limit("workload", "imported latencies", Missing, 2.029, Fail, 2.031, func(s *subject, mean float64) {
			r := reading(s)
			r.AvgMs, r.MaxMs = &mean, new(2.0)
		}),
	)
}

func ptsClaimCases() []ruleCase {
	capacity := func(s *subject, n disclosure.Capacity) { s.d.Drive.Capacity = n }
	resumed := func(name string, change func(*results.Part)) []ruleCase {
		return when("same-configuration", name, Review, func(s *subject) { change(s.resume(results.Interrupted)) })
	}
	return slices.Concat(
		when("same-configuration", "resumed with polling", Review, func(s *subject) {
			s.resume(results.Interrupted).Engine.Polls = true
		}),
		when("same-configuration", "resumed alike", Pass, func(s *subject) { s.resume(results.Interrupted) }),
		resumed("another engine", func(p *results.Part) { p.Engine.Name = "threads" }),
		resumed("another host", func(p *results.Part) { p.Hosts[0].Name = "other" }),
		resumed("another kernel", func(p *results.Part) { p.Hosts[0].Kernel = "other" }),
		resumed("another link", func(p *results.Part) { p.Volumes[0].Interface = "USB" }),
		doubts("device-claims", "a label's capacity", 32_320*1e6, 32_320*1e6+1, capacity),
		limit("device-claims", "another capacity", Review, 35_200*1e6, Fail, 35_200*1e6+1, capacity),
		when("device-claims", "a longer model", Review, func(s *subject) { s.Volumes[0].Model = "Model Drive 32 Plus" }),
		when("device-claims", "a longer serial number", Review, func(s *subject) { s.Volumes[0].Serial = "S4X00017" }),
		when("device-claims", "another firmware", Review, func(s *subject) { s.Volumes[0].Firmware = "10" }),
		when("device-claims", "another maker", Review, func(s *subject) { s.Volumes[0].Vendor = "Other" }),
		limit("device-claims", "the link's speed", NotApplicable, "16.0", Review, "8.0", func(s *subject, speed string) {
			s.Volumes[0].Interface = "NVMe, " + speed + " GT/s PCIe x4"
		}),
		when("device-claims", "another adapter", Review, func(s *subject) { s.Volumes[0].Adapter = "PCI 8086:a282 (ahci)" }),
		when("device-claims", "another bus", Fail, func(s *subject) { s.Volumes[0].Interface = "SATA, 6.0 Gbps" }),
		when("device-claims", "a disclosed link that is too slow", Review, func(s *subject) { s.d.Drive.Interface = "SATA 6 Gb/s" }),
		limit("device-claims", "the link's rate", NotApplicable, 8000, Review, 8000.01, func(s *subject, mbps float64) {
			s.importedRounds()
			s.Events[0].Reading.MBps = &mbps
		}),
		alone(
			// The fill writes a little over 64 GB.
			limit("device-claims", "a fill too quick for the link", NotApplicable, 8001*ms, Fail, 8000*ms, func(s *subject, d time.Duration) {
				s.Volumes[0].Interface = "NVMe, 16.0 GT/s PCIe x4"
				s.sample(firstPass+" sequential preconditioning", results.Measurement).Length = d
			}),
			when("device-claims", "preconditioning too quick for the link", Fail, func(s *subject) {
				s.Volumes[0].Interface = "NVMe, 16.0 GT/s PCIe x4"
				s.counts(firstPass + " random preconditioning").Bytes = 600 * gb
			}),
			limit("device-claims", "behind USB", NotApplicable, "USB4", Review, "NVMe", func(s *subject, said string) {
				s.Volumes[0].Adapter = "PCI 8086:a36d (xhci_hcd)"
				s.d.System.Adapter = ""
				s.d.Drive.Interface = said
			}),
			limit("device-claims", "over a network", NotApplicable, "iSCSI", Review, "NVMe", func(s *subject, said string) {
				s.builtOn(results.AttachedLayer, "iscsi")
				s.d.Drive.Interface = said
			}),
		),
		when("device-claims", "another model", Review, func(s *subject) { s.Volumes[0].Model = "Model Drive 64" }),
		when("device-claims", "the model, at more length", NotApplicable, func(s *subject) { s.Volumes[0].Model = "EX MODEL DRIVE 32" }),
		when("device-claims", "a purge that the drive does not support", Fail, func(s *subject) { s.d.Drive.PurgeUnsupported = true }),
		needs("device-facts", func(d *disclosure.Disclosure) *string { return &d.Drive.FormFactor }),
		takesNone("hardware-facts", func(d *disclosure.Disclosure) *string { return &d.System.Peripherals }),
	)
}

// postpone moves a stage behind the one that follows it.
func (s *subject) postpone(phase, next string) {
	at := s.start(phase)
	end := s.start(next)
	for end < len(s.Samples) && s.Samples[end].Phase == next {
		end++
	}
	now := s.Samples[at].Start
	moved := slices.Concat(s.Samples[s.start(next):end], s.Samples[at:s.start(next)])
	for i, x := range moved {
		x.Start = now
		now = x.End()
		s.Samples[at+i] = x
	}
}

// drainCases are for a stage whose first drain follows a load of so many requests in flight.
func drainCases(phase string, outstanding int64) []ruleCase {
	return slices.Concat(
		sides("workload", "requests in a drain", outstanding, outstanding+1, func(s *subject, n int64) {
			s.sample(phase, results.Drain).Streams[0].Requests = n
		}),
		sides("no-pause", "a rest in a drain", time.Second, time.Second+1, func(s *subject, rest time.Duration) {
			drain := s.sample(phase, results.Drain)
			s.lengthen(phase, results.Drain, drain.Streams[0].MaxResponse+rest-drain.Length)
		}),
	)
}

// follow puts another interval of the same kind after a sample.
func (s *subject) follow(at int, length time.Duration, c results.Counts) {
	next := s.Samples[at]
	next.Start = next.End()
	next.Length = length
	next.Streams = []results.StreamCounts{{Counts: c}}
	s.shift(at+1, length)
	s.Samples = slices.Insert(s.Samples, at+1, next)
}

// fillWrites is so many writes of 128 KiB, which all take the same time.
func fillWrites(n int64, each time.Duration) results.Counts {
	return results.Counts{
		Requests:     n,
		Writes:       n,
		Bytes:        n << 17,
		BytesWritten: n << 17,
		Response:     time.Duration(n) * each,
		MaxResponse:  each,
	}
}

func ptsConductCases() []ruleCase {
	const (
		fill   = firstPass + " sequential preconditioning"
		warmup = firstPass + " random preconditioning"
		test   = firstPass + " test"
	)
	return slices.Concat(
		drainCases(test, 32),
		sides("no-pause", "a rest in several drains", 2, 3, func(s *subject, n int) {
			for range n {
				s.follow(s.index(test, results.Drain), 400*ms, results.Counts{})
			}
		}),
		sides("no-pause", "a drain's maximum beyond its total", time.Minute, ms, func(s *subject, total time.Duration) {
			drain := &s.sample(test, results.Drain).Streams[0]
			drain.Counts = results.Counts{Requests: 1, Response: total, MaxResponse: time.Minute}
			s.lengthen(test, results.Drain, time.Minute)
		}),
		sides("workload", "slow requests and the maximum", 30*ms+1, 30*ms, func(s *subject, longest time.Duration) {
			s.counts(test).Over30ms = 1
			s.counts(test).MaxResponse = longest
		}),
		when("workload", "a fill that ends just after a minute", Pass, func(s *subject) {
			s.follow(s.start(fill), 2*ms, fillWrites(32, 8*ms))
		}),
		when("workload", "a fill that stalls for a minute", Pass, func(s *subject) {
			s.follow(s.start(fill), time.Minute, results.Counts{})
			s.follow(s.start(fill)+1, time.Minute, fillWrites(32, 70*time.Second))
		}),
		sides("workload", "the depth in one minute of a fill", 32, 40, func(s *subject, depth int64) {
			s.follow(s.start(fill), time.Minute, fillWrites(60*depth, time.Second))
		}),
		limit("device-claims", "a PCIe drive that shows as SATA", Review, "PCIe 3.0 x4, AHCI", Fail, "PCIe 3.0 x4, NVMe",
			func(s *subject, said string) {
				s.Volumes[0].Interface = "SATA, 6.0 Gbps"
				s.d.Drive.Interface = said
			}),
		sides("workload", "what follows a cell", results.Drain, results.RampDown, func(s *subject, part results.SubPhase) {
			s.sample(test, results.Drain).Part = part
		}),
		when("workload", "a stage of another name", Fail, func(s *subject) { s.swap(warmup, firstPass+" rest") }),
		doubts("workload", "the depth of a later round", 16, 24, func(s *subject, depth int) {
			s.each(test, func(_ int, x *results.Sample) {
				if x.Cell.Round == 5 {
					x.Cell.Depth = depth
				}
			})
		}),
		sides("sequential-preconditioning", "a later minute", true, false, func(s *subject, sequential bool) {
			later := *s.sample(fill, results.Measurement)
			later.Cell = new(*later.Cell)
			later.Cell.Sequential = sequential
			s.Samples = slices.Insert(s.Samples, s.start(fill)+1, later)
		}),
		when("sequential-preconditioning", "too late", Fail, func(s *subject) { s.postpone(fill, warmup) }),
		when("random-preconditioning", "too late", Fail, func(s *subject) { s.postpone(warmup, test) }),
		when("device-level", "resumed on a partition", Fail, func(s *subject) {
			s.resume(results.Interrupted).Volumes[0].Partial = true
		}),
		when("same-configuration", "another identifier", Review, func(s *subject) {
			s.resume(results.Interrupted).Volumes[0].ID = "other"
		}),
		when("same-configuration", "another capacity", Review, func(s *subject) {
			s.resume(results.Interrupted).Volumes[0].Bytes /= 2
		}),
	)
}
