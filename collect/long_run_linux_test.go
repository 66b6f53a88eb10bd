package collect

import (
	"context"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/assay-storage/assay/collect/internal/request"
	"github.com/assay-storage/assay/internal/testkit"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/sign"
	"github.com/assay-storage/assay/validate"
)

func scratchRun(t *testing.T) Options {
	dir := testkit.DiskDir(t)
	return Options{Out: filepath.Join(dir, "run"), Scratch: dir, Capacity: 64 << 20}
}

func (s *site) spc1(ctx context.Context, o Options, timeout time.Duration, iops int64) error {
	p := SPC1Plan{IOPS: iops}
	p.Options, p.Hosts = s.options(o, timeout)
	job, err := SPC1(p)
	return s.carryOut(ctx, job, err)
}

func (s *site) spc2(ctx context.Context, o Options, timeout time.Duration) error {
	s.model.Read = 300 * time.Millisecond
	s.model.Write = 300 * time.Millisecond
	s.model.Channels = 64
	p := SPC2Plan{Streams: 5, VODStreams: 4}
	p.Options, p.Hosts = s.options(o, timeout)
	job, err := SPC2(p)
	return s.carryOut(ctx, job, err)
}

func (s *site) persist2(ctx context.Context, dir string) error {
	for _, h := range s.hosts {
		h.pauses = nil
	}
	var p Persist2Plan
	p.Options, p.Hosts = s.options(Options{Out: dir}, 0)
	job, err := Persist2(p)
	return s.carryOut(ctx, job, err)
}

// expectPasses requires that the rules find nothing, and that the run holds every request that the hosts made.
func (s *site) expectPasses(t *testing.T, run *results.Run, rules ...string) {
	t.Helper()
	rules = append(rules, "host-clocks", "host-shares", "host-volumes", "sequence", "completed", "failed-requests", "persist2")
	seen := map[string]bool{}
	for _, f := range testkit.Must(validate.Check(run, nil)).Findings {
		seen[f.Rule] = true
		if slices.Contains(rules, f.Rule) && f.Status != validate.Pass && f.Status != validate.NotApplicable {
			t.Errorf("%+v", f)
		}
	}
	var sealed int64
	for _, p := range run.Parts {
		sealed += metrics.Sum(p.Samples, nil).Requests
	}
	if sealed != s.issued() || slices.ContainsFunc(rules, func(rule string) bool { return !seen[rule] }) {
		t.Errorf("the run has %d requests of %d, and findings of %v", sealed, s.issued(), seen)
	}
	for rank, h := range s.hosts {
		recorded := run.First().Fleet().Shares[rank].ScheduleError
		if h.furthest > 100*time.Millisecond || recorded < 4*time.Millisecond && h.ppm != 0 {
			t.Errorf("host %d was up to %v off the schedule, and the run says %v", rank, h.furthest, recorded)
		}
	}
}

func TestAFullLengthSPC1KeepsOneScheduleOnClocksThatDrift(t *testing.T) {
	if testkit.Race || testing.Short() {
		t.Skip("a full-length simulation is too slow for this")
	}
	t.Parallel()
	o := scratchRun(t)
	synctest.Test(t, func(t *testing.T) {
		s := newSite(
			&modelledHost{cores: 1, ppm: 100, pauses: []pause{{3 * time.Hour, time.Minute}}},
			&modelledHost{cores: 16, ppm: -100, pauses: []pause{{9 * time.Hour, 9 * time.Minute}}},
		)
		testkit.Check(t, s.spc1(t.Context(), o, 10*time.Minute, 100))
		testkit.Check(t, s.persist2(t.Context(), o.Out))
		run := openRun(t, o.Out)
		s.expectPasses(t, run, "phases", "sustain-duration", "unbroken-load", "offered-load", "persist1", "content")
		shares := run.First().Fleet().Shares
		if shares[0].Depth != 1024 || shares[1].Depth != 8192 || run.Parts[1].Fleet().Shares[1].Depth != 4096 {
			t.Errorf("the hosts did not size their own depths: %+v", shares)
		}
	})
}

func TestSPC2GoesFromRunToRunWhileTheNetworkPauses(t *testing.T) {
	t.Parallel()
	o := scratchRun(t)
	o.TimeScale = new(0.05) // a run lasts for 21 s
	synctest.Test(t, func(t *testing.T) {
		s := newSite(
			&modelledHost{cores: 2, ppm: 100, pauses: []pause{{time.Minute, 100 * time.Second}}},
			&modelledHost{cores: 1, ppm: -100, pauses: []pause{{5 * time.Minute, 100 * time.Second}}},
		)
		testkit.Check(t, s.spc2(t.Context(), o, 2*time.Minute))
		testkit.Check(t, s.persist2(t.Context(), o.Out))
		s.expectPasses(t, openRun(t, o.Out), "stream-counts")
	})
}

// faults are what befalls one run. Each is absent if it is zero.
type faults struct {
	interruptAt, crashAt, errorAt time.Duration
	// tooLong says that a pause outlasts the limit, and dies that a worker is killed.
	tooLong, dies bool
}

const faultyTimeout = 20 * time.Second

// drawFaults always adds some that no run may be lost to.
func drawFaults(rng *rand.Rand, kind uint64, length time.Duration) (*site, faults) {
	moment := func() time.Duration { return 1 + time.Duration(rng.Int64N(int64(length))) }
	s := newSite()
	for range 2 + rng.IntN(2) {
		h := &modelledHost{cores: 1 + rng.IntN(3), ppm: 400*rng.Float64() - 200}
		h.pauses = []pause{{moment(), time.Duration(rng.Int64N(int64(faultyTimeout - 2*time.Second)))}}
		s.hosts = append(s.hosts, h)
	}
	var transfers atomic.Int64
	refuseEvery, suspendEvery := 50+rng.Int64N(500), 3000+rng.Int64N(3000)
	s.model.Mishap = func(time.Duration) (refused bool, suspended time.Duration) {
		n := transfers.Add(1)
		if n%suspendEvery == 0 {
			suspended = 2 * time.Second
		}
		return n%refuseEvery == 0, suspended
	}
	var f faults
	switch kind {
	case 0:
		f.interruptAt = moment()
	case 1:
		f.crashAt = moment()
	case 2:
		f.errorAt = moment()
		s.model.Fault = func(_ *request.Request, now, service time.Duration) (time.Duration, bool) {
			return service, now < f.errorAt
		}
	case 3:
		f.tooLong = true
		s.hosts[0].pauses = []pause{{moment(), faultyTimeout + 10*time.Second}}
	case 4:
		f.dies = true
		s.hosts[1].diesAt = moment()
	}
	return s, f
}

// reason is a pattern for what a run with the faults must say if it ends early.
func (f faults) reason() string {
	switch {
	case f.interruptAt > 0:
		return "interrupted"
	case f.errorAt > 0:
		return "input/output error"
	case f.tooLong: // the worker notices first if the collector was not yet waiting for it
		return `(?s)host h0 \(worker 0\): it was lost: .*(said nothing|heard nothing from the collector) for 20 s`
	case f.dies:
		return `host h1 \(worker 1\): it was lost: it ended`
	}
	return ""
}

func TestEveryRunCompletesOrIsSealedWithItsTrueReasonOrCanBeRecovered(t *testing.T) {
	t.Parallel()
	seen := map[string]bool{}
	const kinds = 6 // of which the last has no fault that may end a run
	seeds := uint64(2 * kinds)
	if os.Getenv("CI") == "true" && !testkit.Race {
		seeds *= 4
	}
	for seed := range seeds {
		o := scratchRun(t)
		o.TimeScale = new(0.002) // either benchmark lasts for a little over a minute
		synctest.Test(t, func(t *testing.T) {
			s, f := drawFaults(rand.New(rand.NewPCG(seed, 15)), seed%kinds, time.Minute)
			outcome := tryFaults(t, s, f, o, seed/kinds%2 == 0)
			seen[string(outcome)+": "+f.reason()] = true
			if t.Failed() {
				t.Logf("seed %d: %+v", seed, f)
			}
		})
	}
	if len(seen) < kinds {
		t.Errorf("the seeds reach only %v", seen)
	}
}

func tryFaults(t *testing.T, s *site, f faults, o Options, spc1 bool) results.Outcome {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	if f.interruptAt > 0 {
		time.AfterFunc(f.interruptAt, interrupt)
	}
	left := o.Out + " after a crash"
	if f.crashAt > 0 {
		time.AfterFunc(f.crashAt, func() {
			synctest.Wait()
			_ = os.CopyFS(left, os.DirFS(o.Out)) // the run may not have begun
		})
	}
	var err error
	if spc1 {
		err = s.spc1(ctx, o, faultyTimeout, 200)
	} else {
		err = s.spc2(ctx, o, faultyTimeout)
	}
	time.Sleep(time.Hour) // for every timer to end

	if _, unsealed := results.Open(left, sign.Signers{}); errors.As(unsealed, new(*results.AlteredError)) {
		key, _ := testkit.Key(1)
		_, err := results.Recover(left, key)
		testkit.Check(t, err)
		return openRun(t, left).First().Outcome
	}
	cut, began := errors.AsType[*CutShortError](err)
	givesReason := regexp.MustCompile(f.reason()).MatchString
	if err != nil && (f.reason() == "" || !givesReason(err.Error()) || began && !cut.Sealed) {
		t.Errorf("it ended with: %v", err)
	}
	if err != nil && !began {
		return "not begun"
	}
	part := openRun(t, o.Out).First()
	sum := metrics.Sum(part.Samples, nil)
	switch {
	case err != nil && (part.Outcome == results.Complete || !givesReason(part.Error)):
		t.Errorf("it is sealed as %s: %s", part.Outcome, part.Error)
	case err == nil && (part.Outcome != results.Complete || sum.Requests != s.issued() || sum.Failed > 0 || sum.Retried == 0):
		t.Errorf("it is sealed as %s with %+v, and the hosts made %d requests", part.Outcome, sum, s.issued())
	}
	return part.Outcome
}
