package collect

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/assay-storage/assay/collect/internal/load"
	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
)

// ReplicationPlan adds the replication extension to the SPC-1 run in Out. On a simulated run, the pair is modelled too.
type ReplicationPlan struct {
	Options
	RunVolumes
	Hosts
	// The sponsor's shell commands. InSync exits 0 if the pair is in sync. For one that is left out, the operator is asked.
	Baseline string `yaml:"baseline"`
	Cut      string `yaml:"cut"`
	Restore  string `yaml:"restore"`
	InSync   string `yaml:"in_sync"`
	// CommandTimeout limits each command but the baseline's. SyncTimeout limits that, and each wait for the pair.
	CommandTimeout time.Duration `yaml:"command_timeout"`
	SyncTimeout    time.Duration `yaml:"sync_timeout"`
	// EventLog is a file that is sealed in when the phase is over.
	EventLog string `yaml:"event_log"`
	// Confirm waits until the operator has done what the last notice asked.
	Confirm func(context.Context) error
}

const (
	replicationInterval = 10 * time.Second
	// longestReplication is when the load would end if nothing ended it.
	longestReplication = 60 * 24 * time.Hour
	maxEventLog        = 256 << 20
)

// Replication opens the run, finds its volumes and guards them.
func Replication(p ReplicationPlan) (*Job, error) {
	run, err := results.OpenFolder(p.Out)
	if err != nil {
		return nil, err
	}
	first, modelled := run.First(), run.Origin() == results.Simulated
	checked := slices.ContainsFunc(run.PartsOf(results.KindPersist2), func(part *results.Part) bool { return part.Outcome != results.Interrupted })
	switch manual := slices.Contains([]string{p.Baseline, p.Cut, p.Restore, p.InSync}, ""); {
	case first.Plan.SPC1 == nil || first.Written() == nil:
		return nil, fmt.Errorf("%s: not a collected SPC-1 run that went to its end; the extension needs one", p.Out)
	case !checked && !p.Overwrite:
		return nil, fmt.Errorf("%s: the extension would overwrite the blocks that PERSIST2 must check; run assay collect persist2 first, or give up on it with --overwrite", p.Out)
	case modelled && p.Baseline+p.Cut+p.Restore+p.InSync != "":
		return nil, fmt.Errorf("%s: the run is simulated, and so is its pair; leave out the commands", p.Out)
	case manual && !modelled && p.Confirm == nil:
		return nil, errors.New("there is no operator to ask; give --baseline, --cut, --restore and --in-sync")
	case min(p.CommandTimeout, p.SyncTimeout) < 0 || p.SyncTimeout > longestReplication/2:
		return nil, errors.New("--command-timeout or --sync-timeout is out of range")
	}
	if modelled {
		p.Workers = 1
	}
	j, err := following(p.Options, run, results.KindReplication)
	if err != nil {
		return nil, err
	}
	if err = j.connect(p.Hosts); err == nil && !modelled {
		err = j.findVolumes(p.RunVolumes, p.access())
	}
	p.steps(j, first.Plan.SPC1, modelled)
	return j.ready(true, err)
}

func (p *ReplicationPlan) steps(j *Job, base *results.SPC1Plan, modelled bool) {
	o := &j.options
	p.CommandTimeout, p.SyncTimeout = cmp.Or(p.CommandTimeout, 5*time.Minute), cmp.Or(p.SyncTimeout, max(o.scaled(24*time.Hour), 30*time.Second))
	if *o.TimeScale < 1 {
		j.note("The phase is shorter than the extension requires, so it cannot be compliant.")
	}
	depth := min(max(base.Depth, 1), maxDepth)
	intact := j.addSample(spec.VerifyIntact, depth)
	j.Steps = append(j.Steps, Step{Name: "baseline transfer"})
	least := spec.Synchronous + spec.SingleSystem + spec.Resumption
	phase := j.add(load.Job{Depth: depth, Interval: o.scaled(replicationInterval), Steps: []load.Step{{
		Phase: spec.Replication, Load: spec.ReplicationPhase.Load(base.IOPS), SPC1: &load.SPC1{}, Parts: []load.Part{
			{Name: results.Transition, Length: o.intervals(spec.SPC1Transition, replicationInterval)},
			{Name: results.Measurement, Length: o.intervals(least+modelledResync+2*time.Minute, replicationInterval)},
			{Name: results.Runout, Length: o.intervals(spec.SPC1Runout, replicationInterval)},
		},
	}}}, 0)
	if modelled {
		j.simulate(arrayModel(base.IOPS, 1))
	}
	j.sequence = func(s *session) error {
		if err := s.verifyContent(intact); err != nil {
			return err
		}
		if modelled {
			return s.modelledPair(phase)
		}
		err := (&pair{session: s, plan: p}).run(phase)
		if p.EventLog != "" {
			data, problem := input.ReadFile(p.EventLog, maxEventLog)
			if problem != nil {
				s.notice("%v. Add the log afterwards with assay import event-log FILE --out RUN.", problem)
			} else {
				err = errors.Join(err, s.out.Attach(results.EventLogFile, data))
			}
		}
		return err
	}
}

const modelledResync = 4 * time.Minute

// modelledPair records the actions of a pair that does as it is told, and then runs the load.
func (s *session) modelledPair(phase load.Job) error {
	o, start := &s.job.options, s.runner.Now()
	at := start
	record := func(action results.Action, after time.Duration, exit int) func() error {
		return func() error {
			at += o.intervals(after, replicationInterval)
			return s.out.Event(results.Event{At: at, Link: &results.Link{Action: action, Command: results.Command{Line: "(simulated)", Start: at, Exit: exit}}})
		}
	}
	return inOrder(
		record(results.Baseline, 0, 0), record(results.InSync, 0, 0), record(results.InSync, spec.SPC1Transition+spec.Synchronous+time.Minute, 0),
		record(results.Cut, 0, 0), record(results.InSync, spec.SingleSystem, 1), record(results.Restore, 0, 0), record(results.InSync, modelledResync, 0),
		record(results.InSync, spec.Resumption, 0), func() error { _, err := s.play(phase); return err })
}
