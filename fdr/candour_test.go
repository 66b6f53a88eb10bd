package fdr

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/testkit"
	"github.com/assay-storage/assay/internal/testkit/fixture"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

// This file has what a report must not hide or flatter.

func readChanged(t *testing.T, example, file string, changes ...change) reader {
	t.Helper()
	e := entrant(t, "", example, changes...)
	return reader{t, modelsOf(t, e.Run, e.Disclosure).named(t, file)}
}

func (r reader) text() string { return strings.Join(textsOf(r.document), "\n") }

func (r reader) has(wanted ...string) {
	r.Helper()
	for _, want := range wanted {
		if !strings.Contains(r.text(), want) {
			r.Errorf("%s lacks %q", r.name, want)
		}
	}
}

func (r reader) lacks(unwanted string) {
	r.Helper()
	if strings.Contains(r.text(), unwanted) {
		r.Errorf("%s has %q", r.name, unwanted)
	}
}

func TestAdmissionsAreWholeInEveryReportAndAudit(t *testing.T) {
	t.Parallel()
	exceptions := strings.Repeat("A controller restarted.\n", 200) + "That is all."
	for _, e := range fixture.Examples() {
		run, d := load(t, e.Name)
		d.Submission.Exceptions = exceptions
		d.Submission.Anomalies = "TBD"
		for _, m := range modelsOf(t, run, d) {
			if m.document == nil || m.name == section.SummaryFile {
				continue
			}
			if texts := textsOf(m.document); !slices.Contains(texts, exceptions) || !slices.Contains(texts, "TBD") {
				t.Errorf("%s: %s lacks the exceptions or the anomalies", e.Name, m.name)
			}
		}
	}
}

// unclaimed says things that no figure rests on.
func unclaimed(_ *testing.T, _ *results.Run, d *disclosure.Disclosure) {
	d.Storage.OptimizedASUs = []int{}
	d.Storage.Optimization = "Thin volumes"
	d.Storage.FreeSpace.AfterPrefill = new(disclosure.Capacity(617e9))
	d.Storage.Hierarchy = disclosure.Hierarchy{Required: new(disclosure.Capacity(619e9))}
	d.Extensions.NDU = disclosure.Extension{Status: "TBD", Details: "Half done"}
}

func TestWhatNoFigureUsesIsStillPrinted(t *testing.T) {
	t.Parallel()
	readChanged(t, "spc1", section.FDRFile, unclaimed).has("Thin volumes", "617.00 GB", "TBD", "Half done")
	readChanged(t, "spc2", section.FDRFile, unclaimed).has("619.000")
}

func TestThePricedStorageIsTheTestedUnlessItSaysOtherwise(t *testing.T) {
	t.Parallel()
	r := readChanged(t, "spc2", section.FDRFile, func(_ *testing.T, _ *results.Run, d *disclosure.Disclosure) {
		d.Configuration.Adapters = "Tested adapters"
		d.Configuration.Controllers = "Tested controllers"
		d.Pricing.Configuration.Adapters = "Priced adapters"
	})
	r.cell("Priced Storage Configuration", "Host bus adapters", "", "Priced adapters")
	r.cell("Priced Storage Configuration", "Controllers", "", "Tested controllers")
	r.cell("Tested Storage Configuration", "Host bus adapters", "", "Tested adapters")
}

func TestUnusedProtectionSaysWhereItIsFrom(t *testing.T) {
	t.Parallel()
	read(t, "spc2", section.FDRFile).has("Unused Data Protection Capacity (derived)")
	r := readChanged(t, "spc2", section.FDRFile, func(_ *testing.T, _ *results.Run, d *disclosure.Disclosure) {
		d.Storage.Hierarchy.UnusedDataProtection = new(disclosure.Capacity(7e9))
	})
	r.cell("", "Unused Data Protection Capacity (declared)", "", "7.000 GB")
}

// queued has every request wait 2 ms, and be held.
func queued(_ *testing.T, run *results.Run, _ *disclosure.Disclosure) {
	for _, p := range run.Parts {
		for _, s := range p.Samples {
			for i := range s.Streams {
				c := &s.Streams[i]
				c.Wait = time.Duration(c.Requests) * 2 * time.Millisecond
				c.Held = c.Requests
			}
		}
	}
}

func TestTheWaitStandsBesideTheResponseTime(t *testing.T) {
	t.Parallel()
	e := entrant(t, "", "spc1-replication", queued)
	top := testkit.Must(metrics.Compute(e.Run, e.Disclosure)).Phase("RAMPD_100").Measured.Requests
	all := modelsOf(t, e.Run, e.Disclosure)
	r := reader{t, all.named(t, section.FDRFile)}
	r.cell("Averages over each measurement interval", "RAMPD_100", "Wait (ms)", "2.000")
	r.cell("Averages over each measurement interval", "RAMPD_100", "Held", human.Int(top))
	r.cell("", "Resync", "Wait (ms)", "2.000")
	reader{t, all.named(t, section.SummaryFile)}.has("a mean wait of 2.000 ms", human.Int(top)+" requests")
	book := reader{t, all.named(t, section.ResultsFile)}
	book.number("Summary", "RAMPD_100", "Wait (ms)", 2)
	book.number("Summary", "RAMPD_100", "Held", float64(top))
	readChanged(t, "custom", section.ReportFile, queued).has("Wait (ms)", "2.000")
}

func TestNoWaitIsShownThatWasNotCounted(t *testing.T) {
	t.Parallel()
	byFio := func(_ *testing.T, run *results.Run, _ *disclosure.Disclosure) {
		run.First().Engine.Name = results.FioEngine
	}
	readChanged(t, "spc1", section.FDRFile, imported).lacks("Wait (ms)")
	readChanged(t, "spc1", section.SummaryFile, imported).lacks("mean wait")
	readChanged(t, "custom", section.ReportFile, byFio).lacks("Wait (ms)")
	readChanged(t, "custom", section.ReportFile, closedLoop).lacks("Wait (ms)")
}

func TestWorkersWithoutLoadAreNotClaimed(t *testing.T) {
	t.Parallel()
	const label = "Workers with load in a phase"
	loading := func(busy ...int) func(*testing.T, *results.Run, *disclosure.Disclosure) {
		return func(_ *testing.T, run *results.Run, _ *disclosure.Disclosure) {
			p := run.First()
			for _, workers := range busy {
				used := &results.Processor{Length: time.Second, CPUs: 8, Workers: workers}
				p.Events = append(p.Events, results.Event{Phase: "randrw", Processor: used})
			}
		}
	}
	readChanged(t, "custom", section.ReportFile, loading(6)).lacks(label)
	readChanged(t, "custom", section.ReportFile, loading(5, 6)).has("6 workers", label, "5 to 6")
}

// hemmedIn puts every volume on mapped memory, and the generator under a quota.
func hemmedIn(_ *testing.T, run *results.Run, _ *disclosure.Disclosure) {
	p := run.First()
	for i := range p.Volumes {
		p.Stacks = append(p.Stacks, results.Stack{Volume: i, Layers: []results.Layer{
			{Name: fmt.Sprint("dm-", i), Kind: results.MappingLayer, Driver: "dm-linear"},
			{Name: "zram0", Kind: results.MemoryLayer, Driver: "zram"},
			{Name: "zram1", Kind: results.MemoryLayer, Driver: "zram"},
		}})
	}
	had := &results.Processor{Length: time.Minute, CPUs: 1, Workers: 1, QuotaMillis: 500}
	p.Events = append(p.Events, results.Event{Processor: had}, results.Event{Processor: had})
}

func TestStacksAndQuotasAreSummarized(t *testing.T) {
	t.Parallel()
	for _, example := range []string{"spc1", "spc2", "pts", "ssd", "pm-composite", "custom"} {
		text := readChanged(t, example, section.PageFile, hemmedIn).text()
		for _, want := range []string{"A mapping (dm-linear), then the host's memory (zram)\n", "0.50 processors, on "} {
			if n := strings.Count(text, want); n != 1 {
				t.Errorf("%s has %q %d times, want once", example, want, n)
			}
		}
	}
}

// resumedElsewhere moves the last pass to a second part, made a year later on another host and with another engine.
func resumedElsewhere(_ *testing.T, run *results.Run, _ *disclosure.Disclosure) {
	first, second := run.First(), fixture.Copy(run).First()
	events := len(first.Events) - 2
	fill := first.Events[events].Pass.PhaseOf(results.SequentialStage)
	samples := slices.IndexFunc(first.Samples, func(s results.Sample) bool { return s.Phase == fill })
	first.Events = first.Events[:events]
	first.Samples = first.Samples[:samples]
	second.Events = second.Events[events:]
	second.Samples = second.Samples[samples:]
	second.Part = 2
	second.Kind = results.KindResume
	second.Started = first.Started.AddDate(1, 0, 0)
	second.Engine.Name = "threads"
	second.Hosts[0].Name = "elsewhere"
	run.Parts = append(run.Parts, second)
}

func crashedLast(_ *testing.T, run *results.Run, _ *disclosure.Disclosure) {
	run.Parts[len(run.Parts)-1].Outcome = results.Recovered
}

// passHeaders has the header over each pass's pages.
func (r reader) passHeaders() (headers []reader) {
	for _, b := range r.document.Blocks {
		if header, ok := b.(doc.PageHeader); ok && len(header) > 0 {
			headers = append(headers, reader{r.T, model{name: "a pass's header", document: &doc.Document{Blocks: header}}})
		}
	}
	return headers
}

func TestEachPassIsReportedUnderItsOwnPart(t *testing.T) {
	t.Parallel()
	run, _ := load(t, "pts")
	began := disclosure.Date{Time: run.First().Started.UTC()}
	resumed := disclosure.Date{Time: began.AddDate(1, 0, 0)}
	r := readChanged(t, "pts", section.ReportFile, resumedElsewhere, crashedLast)
	headers := r.passHeaders()
	headers[10].has(began.String(), "("+run.First().Engine.Name+")", run.First().Hosts[0].Name)
	headers[10].lacks("recovered")
	headers[11].has(resumed.String(), "(threads)", "elsewhere", "recovered, not run again")
	firstPage := reader{t, model{name: "the first page", document: &doc.Document{Blocks: r.document.Blocks[:2]}}}
	firstPage.has("THE CONFIGURATION CHANGED", "and then threads", "and then elsewhere", "recovered, not run again")
}

func TestEveryPageOfAnUnsteadyPassSaysSo(t *testing.T) {
	t.Parallel()
	readChanged(t, "pts", section.ReportFile, unsteady).passHeaders()[0].has("Steady state\nnot steady")
	read(t, "pts", section.ReportFile).passHeaders()[0].lacks("not steady")
}

// twoPoints leaves each sweep its first two thread counts.
func twoPoints(_ *testing.T, run *results.Run, _ *disclosure.Disclosure) {
	p := run.First()
	p.Samples = slices.DeleteFunc(p.Samples, func(s results.Sample) bool { return s.Threaded.Threads > 2 })
}

func TestASweepWithoutAMidPointSaysSo(t *testing.T) {
	t.Parallel()
	readChanged(t, "pm-composite", section.ReportFile, twoPoints).has("has no MidIOPS point: no thread count")
	read(t, "pm-composite", section.ReportFile).lacks("no MidIOPS point")
}

func partlyReplicated(_ *testing.T, _ *results.Run, d *disclosure.Disclosure) {
	d.Extensions.Replication.AllVolumes = new(false)
}

func TestTheExtensionsRulesAreCountedApart(t *testing.T) {
	t.Parallel()
	r := readChanged(t, "spc1-replication", section.AuditFile, measured, partlyReplicated)
	r.has("Verdict: compliant", "not enabled: the extension fails 1 of its rules.")
	tiles := blocksOf[doc.Tiles](r.document)
	if base, extension := tiles[0][0].Value, tiles[1][0].Value; base != "0" || extension != "1" {
		t.Errorf("%s of the base's rules fail, and %s of the extension's; want 0 and 1", base, extension)
	}
}

func TestNotEnabledGivesTheTrueReason(t *testing.T) {
	t.Parallel()
	noRelease := func(_ *testing.T, _ *results.Run, d *disclosure.Disclosure) { d.Sponsor.Release = "" }
	for want, changes := range map[string][]change{
		"Not enabled: the base result is incomplete.":                            {measured, noRelease},
		"Not enabled: the extension fails 1 of its rules.":                       {measured, partlyReplicated},
		"the base result is incomplete, and the extension fails 1 of its rules.": {measured, noRelease, partlyReplicated},
	} {
		readChanged(t, "spc1-replication", section.FDRFile, changes...).has(want)
	}
}

// impossibleRatio has the ASUs take a gigabyte.
func impossibleRatio(_ *testing.T, _ *results.Run, d *disclosure.Disclosure) {
	free := &d.Storage.FreeSpace
	free.AfterPrefill = new(*free.AfterVolumeCreation - 1e9)
	free.AfterRepeatability = free.AfterPrefill
}

func TestAnImpossibleRatioIsMarked(t *testing.T) {
	t.Parallel()
	readChanged(t, "spc1", section.SummaryFile, impossibleRatio).has("SPC-1 Data Reduction\nNOT VALID: ")
	readChanged(t, "spc1", section.FDRFile, impossibleRatio).has("Optimization Ratio\nNOT VALID: ", "not a result")
	read(t, "spc1", section.FDRFile).lacks("NOT VALID")
}

func TestOnlyPartsThatMadeLoadAreNamedAsItsGenerators(t *testing.T) {
	t.Parallel()
	run, _ := load(t, "spc1-replication")
	run.Parts = append(run.Parts, &results.Part{Header: results.Header{Kind: results.KindEventLog}})
	for i, p := range run.Parts {
		p.Origin = results.Measured
		p.Program = fmt.Sprint("v", i+1)
		p.Engine.Name = "aio"
	}
	r := section.Report{Figures: &metrics.Figures{}, Run: run, First: run.First()}
	r.Origin = results.Measured
	const want = "These figures were measured by Assay v1 with the aio engine and by Assay v3 with the aio engine."
	if got := r.Provenance(); got != want {
		t.Errorf("got %q", got)
	}
}

func TestRoundedFiguresAreNamedWithTheirPhases(t *testing.T) {
	t.Parallel()
	rounded := func(phases int) change {
		return func(_ *testing.T, run *results.Run, _ *disclosure.Disclosure) {
			p := run.First()
			p.Samples = p.Samples[:1]
			p.Samples[0].Phase = "first"
			second := p.Samples[0]
			second.Phase = "second"
			second.Start = second.End()
			p.Samples = append(p.Samples, second)
			p.Events = nil
			for _, s := range p.Samples[:phases] {
				reported := &results.Reported{IOPS: 100, Rounded: []results.Quantity{results.IOPS}}
				p.Events = append(p.Events, results.Event{Phase: s.Phase, Reported: reported})
			}
		}
	}
	readChanged(t, "fio", section.ReportFile, rounded(1)).has("In first, the IOPS can be no more exact")
	readChanged(t, "fio", section.ReportFile, rounded(2)).has("In every phase, the IOPS can be no more exact")
}

func TestADisclosedHostWithoutACountIsOne(t *testing.T) {
	t.Parallel()
	r := readChanged(t, "spc1", section.FDRFile, func(_ *testing.T, _ *results.Run, d *disclosure.Disclosure) {
		d.Configuration.Hosts = []disclosure.Host{{Model: "Declared host"}}
	})
	r.has("Host Systems, as Disclosed", "\n1 host\nDeclared host")
}
