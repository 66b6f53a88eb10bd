package collect

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/assay-storage/assay/collect/internal/command"
	"github.com/assay-storage/assay/collect/internal/load"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
)

// pair steers a replicated pair through the sub-phases, beside one unbroken load.
type pair struct {
	*session
	plan *ReplicationPlan
	// down is set from the moment that a cut is tried until a restore has worked.
	down bool
	// runout is when the measurement interval may end.
	runout atomic.Int64
}

var instructions = map[results.Action]string{
	results.Baseline: "Start the baseline transfer, then press Enter.",
	results.Cut:      "Cut every link between the two systems at once, then press Enter.",
	results.Restore:  "Restore the links between the two systems, then press Enter.",
	results.InSync:   "Press Enter once the pair is in sync.",
}

// act runs the sponsor's command or asks the operator, and records it.
func (p *pair) act(ctx context.Context, action results.Action) (results.Command, error) {
	line := map[results.Action]string{results.Baseline: p.plan.Baseline, results.Cut: p.plan.Cut, results.Restore: p.plan.Restore, results.InSync: p.plan.InSync}[action]
	link, limit := results.Link{Action: action, Manual: line == ""}, p.plan.CommandTimeout
	if action == results.Baseline {
		limit = p.plan.SyncTimeout
	}
	start := p.runner.Now()
	if link.Manual {
		p.notice("%s", instructions[action])
		link.Command.Line = "the operator"
		if err := p.plan.Confirm(ctx); err != nil {
			link.Command.Exit, link.Command.Error = -1, err.Error()
		}
	} else {
		link.Command, _ = command.Shell(ctx, line, limit)
	}
	link.Command.Start, link.Command.Length = start, p.runner.Now()-start
	return link.Command, errors.Join(ctx.Err(), p.event(results.Event{Link: &link}))
}

func (p *pair) must(ctx context.Context, action results.Action) error {
	record, err := p.act(ctx, action)
	if err == nil && record.Error != "" {
		return fmt.Errorf("the %s step failed: %w", action, command.Failure(record))
	}
	return err
}

// ask puts the question once, if there is a command to answer it. The rules judge the answer.
func (p *pair) ask(ctx context.Context) (inSync bool, err error) {
	if p.plan.InSync == "" {
		return true, nil
	}
	record, err := p.act(ctx, results.InSync)
	return record.Error == "", err
}

func (p *pair) awaitSync(ctx context.Context) error {
	if p.plan.InSync == "" {
		return p.must(ctx, results.InSync)
	}
	for deadline := p.runner.Now() + p.plan.SyncTimeout; ; {
		record, err := p.act(ctx, results.InSync)
		switch {
		case err != nil || record.Error == "":
			return err
		case record.Exit == 126 || record.Exit == 127: // the shell could not run it
			return fmt.Errorf("the in-sync command cannot answer: %w", command.Failure(record))
		case p.runner.Now() > deadline:
			return fmt.Errorf("the pair was not in sync after %s; check it, or raise --sync-timeout", human.Duration(p.plan.SyncTimeout))
		}
		if err := p.until(ctx, p.runner.Now()+max(p.job.options.scaled(5*time.Second), 50*time.Millisecond)); err != nil {
			return err
		}
	}
}

func (p *pair) until(ctx context.Context, at time.Duration) error {
	select {
	case <-time.After(at - p.runner.Now()):
	case <-ctx.Done():
	}
	return ctx.Err()
}

func (p *pair) run(phase load.Job) error {
	p.notice("Starting the baseline transfer.")
	if err := inOrder(func() error { return p.must(p.ctx, results.Baseline) }, func() error { return p.awaitSync(p.ctx) }); err != nil {
		return err
	}
	// The measurement interval lasts until the pair has been through every sub-phase.
	step := phase.Steps[0]
	step.Parts = slices.Clone(step.Parts[:2])
	step.Parts[1].Length, phase.Steps = longestReplication, []load.Step{step}
	p.runout.Store(math.MaxInt64)

	ctx, stop := context.WithCancel(p.ctx)
	defer stop()
	began, steered := make(chan time.Duration, 1), make(chan error, 1)
	go func() {
		defer stop()
		select {
		case start := <-began:
			steered <- p.steer(ctx, start+step.Parts[0].Length, phase.Interval)
		case <-ctx.Done():
			steered <- ctx.Err()
		}
	}()
	var once sync.Once
	_, loadErr := p.record(&recorder{load: phase, until: ctx, partOf: func(s results.Sample) results.SubPhase {
		if once.Do(func() { began <- s.Start }); int64(s.Start) >= p.runout.Load() {
			return results.Runout
		}
		return s.Part
	}})
	stop()
	err := <-steered
	if loadErr != nil && !errors.Is(loadErr, context.Canceled) {
		err = loadErr
	}
	return p.mend(err)
}

// steer goes through the sub-phases, from the start of the measurement interval to the end of the runout.
func (p *pair) steer(ctx context.Context, start, interval time.Duration) error {
	o := &p.job.options
	hold := func(name string, d time.Duration) func() error {
		return func() error {
			p.notice("The %s sub-phase has begun.", name)
			return p.until(ctx, p.runner.Now()+o.intervals(d, replicationInterval))
		}
	}
	var inSync bool
	ask := func() (err error) { inSync, err = p.ask(ctx); return err }
	// watch holds a sub-phase in which the pair must stay in sync, and asks as it goes.
	watch := func(name string, d time.Duration) func() error {
		return func() (err error) {
			p.notice("The %s sub-phase has begun.", name)
			end, every := p.runner.Now()+o.intervals(d, replicationInterval), max(o.scaled(replicationInterval), 100*time.Millisecond)
			for over := false; !over && err == nil; {
				if err = p.until(ctx, min(end, p.runner.Now()+every)); err == nil {
					over, err = p.runner.Now() >= end, ask()
				}
			}
			return err
		}
	}
	return inOrder(
		func() error { return p.until(ctx, start) }, watch("synchronous", spec.Synchronous),
		func() error {
			if !inSync {
				return errors.New("the pair did not answer that it was in sync before the link was to be cut; check the storage and --in-sync")
			}
			p.down = true
			return p.must(ctx, results.Cut)
		},
		hold("single-system", spec.SingleSystem), ask,
		func() error { return p.must(ctx, results.Restore) },
		func() error { p.down = false; return hold("resync", 0)() },
		func() error { return p.awaitSync(ctx) },
		watch("resumption", spec.Resumption),
		func() error {
			end := p.runner.Now()
			p.runout.Store(int64(end))
			return p.until(ctx, end+2*interval+o.intervals(spec.SPC1Runout, replicationInterval))
		},
	)
}

// mend tries to restore a link that a run which ended early has left cut, and says how it stands.
func (p *pair) mend(cause error) error {
	if !p.down {
		return cause
	}
	state := "the link is STILL CUT, so restore it by hand"
	if p.plan.Restore != "" {
		if err := p.must(context.WithoutCancel(p.ctx), results.Restore); err != nil {
			state = fmt.Sprintf("the link may be STILL CUT (%v), so restore it by hand", err)
		} else {
			state = "the link was restored, and the pair may still be catching up"
		}
	}
	p.leftAs = state
	return fmt.Errorf("%w; %s", cause, state)
}
