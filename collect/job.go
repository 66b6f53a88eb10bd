package collect

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/assay-storage/assay/collect/internal/engine"
	"github.com/assay-storage/assay/collect/internal/fleet"
	"github.com/assay-storage/assay/collect/internal/host"
	"github.com/assay-storage/assay/collect/internal/load"
	"github.com/assay-storage/assay/collect/internal/random"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/sign"
)

// Job is a checked plan whose volumes have passed the guard and are held
// until Close. It can be run once.
type Job struct {
	Preview

	options  Options
	header   results.Header
	volumes  []volume
	earlier  *results.Run // the run that this job adds a part to
	loads    []load.Job   // enough of them to size the engine
	model    *engine.Model
	sequence func(*session) error
	writes   bool
	// fleet is nil unless the load comes from the hosts' workers. proof is how they were shown to share the volumes.
	fleet *fleet.Fleet
	hosts Hosts
	proof string
	// open, if set, starts a runner other than this host's engine.
	open func(load.Setup, time.Time) (load.Runner, error)
	// out is the part, once it has begun.
	out *results.Writer
	// then prepares a further part, which a simulated run adds while its model still exists.
	then func(*results.Run) (*Job, error)
}

// Preview says what a job will do.
type Preview struct {
	Steps   []Step   `json:"steps"`
	Targets []Target `json:"targets"`
	// Seconds is the total time of the steps that have one.
	Seconds float64 `json:"seconds"`
	// MostSeconds is set if the job may take longer, and is the longest.
	MostSeconds float64 `json:"most_seconds,omitempty"`
	// BytesWritten is what the steps that go by bytes will write. The timed ones write more.
	BytesWritten int64    `json:"bytes_written"`
	Notes        []string `json:"notes,omitempty"`
}

// Step is one line of a preview.
type Step struct {
	Name    string `json:"name"`
	IOPS    int64  `json:"iops,omitempty"`
	Streams int    `json:"streams,omitempty"`
	// A step lasts for a time, or until it has moved a number of bytes.
	Seconds     float64 `json:"seconds,omitempty"`
	MostSeconds float64 `json:"most_seconds,omitempty"`
	Bytes       int64   `json:"bytes,omitempty"`
}

// Target is a volume that a job will use.
type Target struct {
	results.Volume
	Created     bool   `json:"created"`
	Overwritten bool   `json:"overwritten"`
	Holds       string `json:"holds,omitempty"` // what the guard recognized on it
}

// Progress is the state of a running job.
type Progress struct {
	Phase      string
	Detail     string // the sub-phase, or the round and cell
	IOPS, MBps float64
	ResponseMs float64
	// Done is the fraction of the job that is over. Left leaves out later steps whose length is not known.
	Done float64
	Left time.Duration
}

// Observer follows a job. Its methods are called one at a time.
type Observer interface {
	Progress(Progress)
	Notice(message string)
}

// CutShortError says that a job began and did not complete.
type CutShortError struct {
	Outcome results.Outcome
	Sealed  bool
	// Unrecorded says that it was a probe, which keeps nothing.
	Unrecorded bool
	Cause      error
}

func (e *CutShortError) Error() string {
	if e.Unrecorded {
		return e.Cause.Error()
	} else if !e.Sealed {
		return fmt.Sprintf("%v; what was measured is kept, unsealed: mend the cause, then seal it with assay recover", e.Cause)
	}
	return fmt.Sprintf("%v; what was measured is sealed and marked as %s", e.Cause, e.Outcome)
}

func (e *CutShortError) Unwrap() error { return e.Cause }

// ErrInterrupted is the cause when a job's context is cancelled.
var ErrInterrupted = errors.New("the run was interrupted")

func newJob(o Options, benchmark results.Benchmark, edition string) *Job {
	j := &Job{options: o, model: o.model, header: results.Header{
		RunID: results.NewRunID(), Benchmark: benchmark, Edition: edition, Origin: results.Measured, Seed: *o.Seed, Challenge: o.Challenge,
		Plan: results.Plan{TimeScale: *o.TimeScale, RequestTimeout: o.RequestTimeout},
	}}
	if o.Simulate {
		j.header.Origin = results.Simulated
	}
	return j
}

// add plans a load, and lists its steps in the preview. bytes is what it moves if it has no length.
func (j *Job) add(l load.Job, bytes int64) load.Job {
	j.loads = append(j.loads, l)
	for i := range l.Steps {
		s := &l.Steps[i]
		j.Steps = append(j.Steps, Step{Name: s.Phase, IOPS: s.Load, Streams: s.Active, Seconds: s.Length().Seconds(), Bytes: bytes})
		j.Seconds += s.Length().Seconds()
	}
	return l
}

func (j *Job) note(format string, args ...any) {
	j.Notes = append(j.Notes, fmt.Sprintf(format, args...))
}

// salt is a key for data that differs from run to run.
func (j *Job) salt(purpose string) uint64 { return random.Derive(0, j.header.RunID+purpose, 0) }

// Close releases the volumes.
func (j *Job) Close() {
	if j.fleet != nil {
		j.fleet.Close()
	}
	for _, v := range j.volumes {
		if v.device != nil {
			v.device.Close()
		}
	}
}

// Run carries out the job and seals its part with key. Cancelling ctx stops
// the load and seals what was measured. An error from after the first
// request is a *CutShortError. The observer may be nil.
func (j *Job) Run(ctx context.Context, key *sign.Key, observer Observer) error {
	if j.options.Out == "" {
		return errors.New("say where the results go, with --out FOLDER")
	}
	s, err := j.start(ctx, observer)
	if err != nil {
		j.removeCreated()
		return err
	}
	err = j.sequence(s)
	s.runner.Close()
	if err = s.seal(err, key); err != nil || j.then == nil {
		return err
	}
	run, err := results.Open(j.options.Out, sign.Signers{})
	if err != nil {
		return err
	}
	next, err := j.then(run)
	if err != nil {
		return err
	}
	next.header.Started = run.First().Started.Add(s.end + simulatedRestart)
	return next.Run(ctx, key, observer)
}

// simulatedRestart stands for the power cycle between a simulated run's parts.
const simulatedRestart = 10 * time.Minute

func (j *Job) openRunner(name string, epoch time.Time) (load.Runner, error) {
	o, setup := &j.options, load.Setup{Seed: uint64(j.header.Seed), Salt: j.salt("data")}
	if j.open != nil {
		return j.open(setup, epoch)
	}
	cfg := engine.Config{Name: name, Workers: o.Workers, Spaces: j.spaces(), Timeout: o.RequestTimeout, Model: j.model, Epoch: epoch}
	if j.fleet != nil {
		return j.startHosts(cfg, setup)
	}
	return load.OpenLocal(cfg, setup, j.loads)
}

func (j *Job) start(ctx context.Context, observer Observer) (*session, error) {
	if err := j.makeScratch(); err != nil {
		return nil, err
	}
	o := &j.options
	runner, err := j.openRunner(o.Engine, time.Now())
	if err != nil {
		return nil, err
	}
	h := j.header
	h.Engine, h.Hosts, h.Notes = runner.Info(), []results.Host{host.Describe()}, j.Notes
	if h.Started.IsZero() {
		h.Started = runner.Epoch().UTC()
	}
	if h.Origin == results.Simulated {
		h.Hosts = []results.Host{host.Modelled()}
	} else if j.fleet != nil {
		h.Hosts = nil
		for _, m := range j.fleet.Members {
			h.Hosts = append(h.Hosts, m.Host)
		}
	}
	for _, v := range j.volumes {
		h.Volumes = append(h.Volumes, v.Volume)
	}
	s := &session{ctx: ctx, job: j, runner: runner, observer: observer}
	if j.earlier == nil {
		s.out, err = results.Create(o.Out, h)
	} else {
		s.out, err = results.Append(o.Out, j.earlier, h)
	}
	if err != nil {
		runner.Close()
		return nil, err
	}
	j.out = s.out
	for _, why := range h.Engine.Fallbacks {
		s.notice("Cannot use %s. Using %s, and recording that.", why, h.Engine.Name)
	}
	return s, nil
}
