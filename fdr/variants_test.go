package fdr

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/assay-storage/assay/internal/testkit/fixture"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

// change turns an example into a variant.
type change func(*testing.T, *results.Run, *disclosure.Disclosure)

// variants reach the branches that the examples do not.
var variants = []struct {
	example, name string
	changes       []change
}{
	{"spc1", "undisclosed", []change{undisclosed}},
	{"spc1", "measured", []change{measured, unoptimized, ownDiagrams}},
	{"spc1", "cut-short", []change{cutAfter(70), withoutEvents}},
	{"spc1", "empty", []change{cutAfter(0), withoutEvents, undisclosed}},
	{"spc1", "two-hosts", []change{twoHosts, unusualEngine, splitVolume, failures}},
	{"spc1", "imported", []change{imported, declaredHosts}},
	{"spc1", "imported-undisclosed", []change{imported, undisclosed}},
	{"spc1", "tiny", []change{tinyVolumes, oddFiles, undiscounted}},
	{"spc1", "second-attempt", []change{attemptedTwice}},
	{"spc1-replication", "derivative", []change{derivative}},
	{"spc1-replication", "cut-short", []change{replicationCutShort, undisclosed}},
	{"spc2", "second-attempt", []change{attemptedTwice}},
	{"spc2", "undisclosed", []change{undisclosed}},
	{"spc2", "derivative", []change{derivative, splitVolume}},
	{"spc2", "imported", []change{imported, declaredHosts}},
	{"spc2-energy", "cut-short", []change{cutAfter(1200), withoutEvents, undisclosed}},
	{"pts", "unsteady", []change{unsteady, undisclosed}},
	{"pts", "cut-short", []change{cutInRound(3), withLogo}},
	{"pts", "only-filled", []change{cutAfter(1), firstEventOnly}},
	{"pts", "empty", []change{cutAfter(0), withoutEvents}},
	{"pts", "imported", []change{importedTable}},
	{"pts", "resumed", []change{resumedElsewhere, crashedLast, hemmedIn}},
	{"ssd", "cut-short", []change{onlyTests("wsat", "dirth"), cutAfter(231 + 150 + 70), unfinished, troubled}},
	{"ssd", "only-purged", []change{cutAfter(0), unfinished, withoutHealth, otherDepth, shortened}},
	{"pm-composite", "not-persistent", []change{measured, ordinaryMemory, undisclosed}},
	{"pm-individual", "cut-short", []change{cutAfter(3)}},
	{"pm-replay", "cut-short", []change{cutAfter(3)}},
	{"pm-replay", "few-requests", []change{thinnedOut}},
	{"custom", "closed-loop", []change{measured, closedLoop, failures, withLogo}},
	{"fio", "without-logs", []change{withoutLogs}},
}

func attemptedTwice(_ *testing.T, run *results.Run, _ *disclosure.Disclosure) {
	fixture.AttemptAgain(run)
	first := run.Parts[1].Verified()
	first.Good -= 7
	first.Zeroed += 7
}

func undisclosed(_ *testing.T, _ *results.Run, d *disclosure.Disclosure) {
	*d = disclosure.Disclosure{}
}

func derivative(t *testing.T, _ *results.Run, d *disclosure.Disclosure) {
	*d = *fixture.Disclosure(t, "fdr/testdata/derivative.yaml")
}

func measured(_ *testing.T, run *results.Run, _ *disclosure.Disclosure) { fixture.AsMeasured(run) }

func unoptimized(_ *testing.T, _ *results.Run, d *disclosure.Disclosure) {
	d.Storage.OptimizedASUs = []int{}
	d.Storage.Optimization = "none"
}

func ownDiagrams(_ *testing.T, _ *results.Run, d *disclosure.Disclosure) {
	d.Configuration.Diagram = d.Sponsor.Logo
	d.Configuration.NetworkPlan = d.Submission.SPCLogo
}

func withLogo(t *testing.T, _ *results.Run, d *disclosure.Disclosure) {
	sample := fixture.Disclosure(t, fixture.SPC1Disclosure)
	d.Sponsor = sample.Sponsor
	d.Product = sample.Product
}

// oddFiles has scripts at and over the longest that is printed, and one from another drive.
func oddFiles(_ *testing.T, _ *results.Run, d *disclosure.Disclosure) {
	d.Configuration.Scripts = []disclosure.File{
		{Name: "longest.sh", Data: append([]byte("\tindented"), bytes.Repeat([]byte("\n"), 16384-9)...)},
		{Name: "too-long.sh", Data: bytes.Repeat([]byte("x"), 16385)},
		{Name: "C:/scripts/a:b.sh", Data: []byte("one\ntwo\n")},
	}
	d.Files = slices.Concat(d.Files, d.Configuration.Scripts, d.Configuration.Scripts)
}

func undiscounted(_ *testing.T, _ *results.Run, d *disclosure.Disclosure) {
	d.Pricing.Packages = nil
	d.Pricing.Lines = d.Pricing.Lines[2:3]
}

func cutAfter(samples int) change {
	return func(_ *testing.T, run *results.Run, _ *disclosure.Disclosure) {
		run.Parts = run.Parts[:1]
		run.First().Samples = run.First().Samples[:samples]
	}
}

func withoutEvents(_ *testing.T, run *results.Run, _ *disclosure.Disclosure) {
	run.First().Events = nil
}

func firstEventOnly(_ *testing.T, run *results.Run, _ *disclosure.Disclosure) {
	run.First().Events = run.First().Events[:1]
}

func twoHosts(_ *testing.T, run *results.Run, _ *disclosure.Disclosure) {
	fleet := &results.Fleet{Shares: []results.HostShare{
		{Paths: []string{"a1", "a2"}, Engine: "aio", Workers: 1, ClockDifference: 12300 * time.Microsecond, ScheduleError: 400 * time.Microsecond},
		{Paths: []string{"b1", "b2"}, Engine: "threads", Workers: 5, ClockDifference: -7 * time.Millisecond, ScheduleError: 2 * time.Millisecond},
	}}
	fleet.Shares[0].Add("ASU1-1", 123_456)
	fleet.Shares[1].Add("ASU1-1", 654_321)
	for _, p := range run.Parts {
		p.Hosts = append(p.Hosts, p.Hosts[0])
		p.Hosts[1].Name = "second"
	}
	run.First().Events = append(run.First().Events, results.Event{Fleet: fleet})
}

func unusualEngine(_ *testing.T, run *results.Run, _ *disclosure.Disclosure) {
	p := run.First()
	p.Challenge = "blue heron"
	p.Engine.Version = "model 2"
	p.Engine.Fallbacks = []string{"io_uring is switched off"}
	p.Plan.TimeScale = 0.5
	p.Plan.FreeSpaceCommand = "pool free"
	p.Plan.SPC1.IOPS++
	p.Plan.SPC1.Transition = 4 * time.Minute
	p.Notes = []string{"A made-up note."}
}

// splitVolume gives the first ASU a second, larger volume, of which some is unused.
func splitVolume(_ *testing.T, run *results.Run, _ *disclosure.Disclosure) {
	p := run.First()
	p.Volumes[0].UsedBytes /= 2
	second := p.Volumes[0]
	second.Path = "model-1b"
	second.Bytes += 1e9
	second.Vendor = "Vendor"
	second.Model = "Model"
	second.Firmware = "1.2"
	second.ID = "id-7"
	p.Volumes = slices.Insert(p.Volumes, 1, second)
}

// failures has requests fail in each part, and some blocks written twice.
func failures(_ *testing.T, run *results.Run, _ *disclosure.Disclosure) {
	for i, p := range run.Parts {
		p.Samples[len(p.Samples)-1].Streams[0].Failed = int64(3 + 4*i)
		for _, e := range p.Events {
			if e.Written != nil {
				e.Written.Blocks -= 50
			}
			if e.Content != nil {
				e.Content.Other = 500
			}
		}
	}
}

func tinyVolumes(_ *testing.T, run *results.Run, _ *disclosure.Disclosure) {
	for i, size := range []int64{100_000_000, 99_999_999, 64} {
		run.First().Volumes[i].Bytes = size
		run.First().Volumes[i].UsedBytes = size
	}
}

// imported leaves what another program's output has: no clock, hosts, volumes, plan or optional counts.
func imported(_ *testing.T, run *results.Run, _ *disclosure.Disclosure) {
	run.Parts = run.Parts[:1]
	p := run.First()
	p.Origin = results.Imported
	p.Source = &results.Source{Format: string(p.Benchmark)}
	for i := range 22 {
		p.Source.Files = append(p.Source.Files, fmt.Sprintf("%d.csv", i))
	}
	p.Files = map[string][]byte{"original/0.csv": []byte("made up")}
	p.Started = time.Time{}
	p.Plan = results.Plan{TimeScale: 1}
	p.Hosts = nil
	p.Volumes = nil
	p.Events = nil
}

func declaredHosts(_ *testing.T, _ *results.Run, d *disclosure.Disclosure) {
	d.Configuration.Hosts = []disclosure.Host{
		{Count: 3, Model: "Declared host", CPU: "Declared CPU", Memory: "64 GiB", OS: "Declared system"},
		{}, {Model: "Third"}, {Model: "Fourth"},
	}
	d.Storage.ASUCapacity = []disclosure.Capacity{451e9, 449e9, 100e9}
}

func replicationCutShort(_ *testing.T, run *results.Run, _ *disclosure.Disclosure) {
	p := run.Parts[2]
	p.Samples = p.Samples[:1]
	p.Events = nil
}

// unsteady keeps the first pass alone, and makes each round busier than the last.
func unsteady(t *testing.T, run *results.Run, d *disclosure.Disclosure) {
	p := run.First()
	second := slices.IndexFunc(p.Samples[1:], func(s results.Sample) bool { return s.Phase != p.Samples[0].Phase && s.Cell.Round == 0 })
	cutAfter(second+1)(t, run, d)
	p.Events = p.Events[:2]
	p.Events[0].Pass.Purge.Commands = []results.Command{{Line: "erase everything"}}
	for _, s := range p.Samples[1:] {
		for i := range s.Streams {
			s.Streams[i].Requests *= int64(s.Cell.Round * s.Cell.Round)
		}
	}
}

func cutInRound(round int) change {
	return func(t *testing.T, run *results.Run, d *disclosure.Disclosure) {
		at := slices.IndexFunc(run.First().Samples, func(s results.Sample) bool {
			return strings.HasSuffix(s.Phase, "test") && s.Cell.Round == round
		})
		cutAfter(at)(t, run, d)
		firstEventOnly(t, run, d)
		d.Drive.Serial = strings.Repeat("0123456789", 6) + "X"
		d.Drive.Interface = strings.Repeat("0123456789", 6)
	}
}

// importedTable has IOPS alone, for more mixes and block sizes than a table shows.
func importedTable(t *testing.T, run *results.Run, d *disclosure.Disclosure) {
	imported(t, run, d)
	p := run.First()
	p.Source.Files = p.Source.Files[:20]
	p.Samples = nil
	p.Plan.PTS = &results.PTSPlan{Tests: []string{"iops"}}
	for round := 1; round <= 5; round++ {
		for i := range 14 {
			p.Events = append(p.Events, results.Event{Reading: &results.Reading{
				Cell: results.Cell{Round: round, ReadPercent: 5 * i, BlockBytes: int64(i+1) * 4096},
				IOPS: new(float64(1000*(i+1) + round)),
			}})
		}
	}
}

func ordinaryMemory(_ *testing.T, run *results.Run, _ *disclosure.Disclosure) {
	run.First().Engine.Memory.Namespace = "none"
}

// thinnedOut leaves too few requests for five nines.
func thinnedOut(_ *testing.T, run *results.Run, _ *disclosure.Disclosure) {
	for _, s := range run.First().Samples {
		for i := range s.Streams {
			s.Streams[i].Requests /= 1000
			s.Streams[i].Writes /= 1000
		}
	}
	for _, e := range run.First().Events {
		if h := e.Histogram; h != nil {
			h.Read = []results.Bin{{From: 100, To: 200, Count: 7000}}
			h.Write = nil
		}
	}
}

// closedLoop also spreads the response times over many powers of ten.
func closedLoop(_ *testing.T, run *results.Run, _ *disclosure.Disclosure) {
	p := run.First()
	p.Plan.Custom.IOPS = 0
	for i := range p.Samples {
		p.Samples[i].Load = 0
	}
	p.Events[0].Histogram.Write = nil
	p.Events[0].Histogram.Read = []results.Bin{{From: 900, To: 1100, Count: 30}, {From: 3e6, To: 4e6, Count: 10}}
}

// withoutLogs also gives the distribution empty ends, and a last range without a top.
func withoutLogs(_ *testing.T, run *results.Run, _ *disclosure.Disclosure) {
	p := run.First()
	p.Events = p.Events[:1]
	reported := p.Events[0].Reported
	reported.Jobs[0].P50 = 0
	reported.Distribution = []results.Share{
		{UpTo: time.Microsecond},
		{UpTo: 2 * time.Microsecond, Percent: 99},
		{Percent: 1},
		{UpTo: 9 * time.Second},
	}
}
