package collect

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/assay-storage/assay/collect/internal/hosts"
	"github.com/assay-storage/assay/collect/internal/job"
	"github.com/assay-storage/assay/collect/internal/load"
	"github.com/assay-storage/assay/collect/internal/session"
	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

// ReplicationPlan adds the replication extension to the SPC-1 run in Out. On a simulated run, the pair is modelled too.
type ReplicationPlan struct {
	Options
	RunVolumes
	Hosts
	// The sponsor's shell commands. For one that is left out, the operator is asked.
	// InSync exits 0 if the pair is in sync, and 1 if it is not. Anything else is no answer.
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
	if err := p.check(run); err != nil {
		return nil, err
	}
	modelled := run.Origin() == results.Simulated
	if modelled {
		p.Workers = 1
	}
	j, err := following(p.Options, benchmarkOf(run), run, results.KindReplication)
	if err != nil {
		return nil, err
	}
	// A simulated run's clock is hours ahead of the real one.
	if last := run.Parts[len(run.Parts)-1]; modelled && len(last.Samples) > 0 {
		j.Header.Started = last.Started.Add(last.Samples[len(last.Samples)-1].End() + time.Minute)
	}
	return prepare(j, p.access(), func() error {
		if err := j.Connect(hosts.Plan(p.Hosts)); err != nil {
			return err
		}
		if !modelled {
			if err := j.FindVolumes(p.byASU(), p.access()); err != nil {
				return err
			}
		}
		p.addSequence(j, run.First().Plan.SPC1, modelled)
		return nil
	})
}

func (p *ReplicationPlan) check(run *results.Run) error {
	first := run.First()
	modelled := run.Origin() == results.Simulated
	needsOperator := slices.Contains([]string{p.Baseline, p.Cut, p.Restore, p.InSync}, "")
	persistence := metrics.PersistenceOf(run)
	hadPersist2 := slices.ContainsFunc(persistence.Checks(run), func(part *results.Part) bool {
		return part.Outcome != results.Interrupted
	})
	// After an earlier attempt, PERSIST2 can no longer be run, so there is nothing left to protect.
	attempted := slices.ContainsFunc(run.PartsOf(results.KindReplication), func(part *results.Part) bool {
		return len(part.Samples) > 0
	})
	switch {
	case first.Plan.SPC1 == nil || persistence.Written == nil:
		return fmt.Errorf("%s: not a collected SPC-1 run that went to its end; the extension needs one", p.Out)
	case !hadPersist2 && !attempted && !p.Overwrite:
		return fmt.Errorf("%s: the extension would overwrite the blocks that PERSIST2 must check; "+
			"run assay collect persist2 first, or give up on it with --overwrite", p.Out)
	case modelled && p.Baseline+p.Cut+p.Restore+p.InSync != "":
		return fmt.Errorf("%s: the run is simulated, and so is its pair; leave out the commands", p.Out)
	case needsOperator && !modelled && p.Confirm == nil:
		return errors.New("there is no operator to ask; give --baseline, --cut, --restore and --in-sync")
	case min(p.CommandTimeout, p.SyncTimeout) < 0 || p.SyncTimeout > longestReplication/2:
		return errors.New("--command-timeout or --sync-timeout is out of range")
	}
	return nil
}

func (p *ReplicationPlan) addSequence(j *job.Job, base *results.SPC1Plan, modelled bool) {
	p.CommandTimeout = cmp.Or(p.CommandTimeout, 5*time.Minute)
	p.SyncTimeout = cmp.Or(p.SyncTimeout, max(j.Scale.Of(24*time.Hour), 30*time.Second))
	if j.Scale.Shortens() {
		j.Note("The phase is shorter than the extension requires, so it cannot be compliant.")
	}
	depth := min(max(base.Depth, 1), job.MaxDepth)
	intact := addContentCheck(j, spec.VerifyIntact, depth)
	j.Schedule.Expect(session.Step{Name: "baseline transfer"})
	phase := j.Add(j.Sparing(replicationLoad(j.Scale, base.IOPS, depth)), 0)
	if modelled {
		j.Simulate(arrayModel(base.IOPS, 1))
	}
	j.Sequence = func(s *session.Session) error {
		if err := verifyContent(s, intact); err != nil {
			return err
		}
		if modelled {
			return playModelledPair(s, j.Scale, j.Volumes.UsedBytes(), phase)
		}
		steered := &pair{Session: s, plan: p, scale: j.Scale}
		err := steered.run(phase)
		return errors.Join(err, p.attachEventLog(s))
	}
}

// replicationLoad is as long as a modelled pair needs. A real one ends it when it is done.
func replicationLoad(scale job.TimeScale, iops int64, depth int) load.Job {
	measurement := spec.Synchronous + spec.SingleSystem + modelledResync + spec.Resumption + 2*time.Minute
	step := load.Step{
		Phase: spec.Replication,
		Load:  spec.ReplicationPhase.Load(iops),
		SPC1:  &load.SPC1{},
		Parts: []load.Part{
			{Name: results.Transition, Length: scale.Intervals(spec.SPC1Transition, replicationInterval)},
			{Name: results.Measurement, Length: scale.Intervals(measurement, replicationInterval)},
			{Name: results.Runout, Length: scale.Intervals(spec.SPC1Runout, replicationInterval)},
		},
	}
	return load.Job{Steps: []load.Step{step}, Depth: depth, Interval: scale.Of(replicationInterval)}
}

// attachEventLog does not fail the run for a log that cannot be read, since it can be added later.
func (p *ReplicationPlan) attachEventLog(s *session.Session) error {
	if p.EventLog == "" {
		return nil
	}
	data, err := input.ReadFile(p.EventLog, maxEventLog)
	if err != nil {
		s.Notice("%v. Add the log afterwards with assay import event-log FILE --out RUN.", err)
		return nil
	}
	return s.Out.Attach(results.EventLogFile, data)
}
