package collect

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/assay-storage/assay/collect/internal/device"
	"github.com/assay-storage/assay/collect/internal/job"
	"github.com/assay-storage/assay/collect/internal/outlook"
	"github.com/assay-storage/assay/collect/internal/session"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/sign"
	"github.com/assay-storage/assay/validate"
)

// Job is a checked plan whose volumes have passed the guard and are held
// until Close. It can be run once.
type Job struct {
	Preview

	planned *job.Job
}

// The types below are declared here, and converted from their twins in the internal
// packages, so that their fields are documented and checked as part of the API.

// Preview says what a job will do.
type Preview struct {
	Steps   []Step   `json:"steps"`
	Targets []Target `json:"targets"`
	// Seconds is the total time of the steps that have one.
	Seconds float64 `json:"seconds"`
	// MostSeconds is set if the job may take longer, and is the longest.
	MostSeconds float64 `json:"most_seconds,omitempty"`
	// BytesWritten is what the steps that go by bytes will write. The timed ones write more.
	BytesWritten int64 `json:"bytes_written"`
	// Writing is set for the tests of one solid state drive.
	Writing    *Writing    `json:"writing,omitempty"`
	Notes      []string    `json:"notes,omitempty"`
	Generators []Generator `json:"generators,omitempty"`
	// Failures has the worst finding of each rule that is sure to fail, whatever the storage does.
	Failures []validate.Finding `json:"failures,omitempty"`
}

// Writing is how much a job will wear a drive.
type Writing struct {
	// Fills is the preview's BytesWritten, in capacities of the drive.
	Fills float64 `json:"fills"`
	// The timed steps write for from Seconds to MostSeconds. A mix counts by its share of writes.
	Seconds     float64 `json:"seconds"`
	MostSeconds float64 `json:"most_seconds"`
}

// Generator is how one host will make its share of the load.
type Generator struct {
	Host string `json:"host"`
	// Threads issue the requests, of which at most Depth are in flight.
	Threads int `json:"threads"`
	Depth   int `json:"depth"`
	// Cores is how many of the host's LogicalCPUs they may use.
	Cores       int `json:"cores"`
	LogicalCPUs int `json:"logical_cpus"`
	// ClockDifference is the host's wall clock less this one's. The schedule allows for it.
	ClockDifference time.Duration `json:"clock_difference_ns"`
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
	switch {
	case e.Unrecorded:
		return e.Cause.Error()
	case !e.Sealed:
		return fmt.Sprintf("%v; what was measured is kept, unsealed: mend the cause, then seal it with assay recover",
			e.Cause)
	}
	return fmt.Sprintf("%v; what was measured is sealed and marked as %s", e.Cause, e.Outcome)
}

func (e *CutShortError) Unwrap() error { return e.Cause }

// ErrInterrupted is the cause when a job's context is cancelled.
var ErrInterrupted = session.ErrInterrupted

// ErrNotCompliant is in the error of a job that Options.StopOnFailure stopped, or kept from starting.
var ErrNotCompliant = job.ErrLost

// FailureWords puts one of a preview's failures in a line, as the notices of a running job do.
func FailureWords(f validate.Finding) string { return outlook.Words(f) }

// prepare takes a job through its planning, and releases its volumes if that fails.
// access is what the job will do to them.
func prepare(j *job.Job, access device.Access, plan func() error) (*Job, error) {
	if err := makeReady(j, access, plan); err != nil {
		return nil, err
	}
	failures := j.Forecast()
	prepared := &Job{Preview: previewOf(j), planned: j}
	prepared.Failures = failures
	return prepared, nil
}

func makeReady(j *job.Job, access device.Access, plan func() error) error {
	err := plan()
	if err == nil {
		err = j.Ready(access)
	}
	if err != nil {
		j.Close()
	}
	return err
}

func previewOf(j *job.Job) Preview {
	p := Preview{
		Seconds:      j.Schedule.Seconds,
		MostSeconds:  j.Schedule.MostSeconds,
		BytesWritten: j.Schedule.BytesWritten,
		Writing:      (*Writing)(j.Schedule.Writing),
		Notes:        j.Notes,
	}
	for _, step := range j.Schedule.Steps {
		p.Steps = append(p.Steps, Step(step))
		if p.MostSeconds > 0 && step.MostSeconds == 0 {
			p.MostSeconds += step.Seconds
		}
	}
	for _, generator := range j.Generators() {
		p.Generators = append(p.Generators, Generator(generator))
	}
	for _, target := range j.Targets() {
		p.Targets = append(p.Targets, Target(target))
	}
	return p
}

// Close releases the volumes.
func (j *Job) Close() { j.planned.Close() }

// Run carries out the job and seals its part with key. Cancelling ctx stops
// the load and seals what was measured. An error from after the first
// request is a *CutShortError. The observer may be nil.
func (j *Job) Run(ctx context.Context, key *sign.Key, observer Observer) error {
	j.planned.Notes = j.Notes // the caller may have added its own
	err := j.planned.Run(ctx, key, followedBy(observer))
	if cut, ok := errors.AsType[*session.CutShortError](err); ok {
		return &CutShortError{Outcome: cut.Outcome, Sealed: cut.Sealed, Cause: cut.Cause}
	}
	return err
}

type sessionObserver struct{ Observer }

func followedBy(observer Observer) session.Observer {
	if observer == nil {
		return nil
	}
	return sessionObserver{observer}
}

func (o sessionObserver) Progress(p session.Progress) { o.Observer.Progress(Progress(p)) }
