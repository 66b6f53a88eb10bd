// Package metrics is each specification's arithmetic, as pure functions of a
// run and a disclosure. A figure that lacks its evidence is nil, never zero.
// The package does not judge (see validate) or present (see fdr).
package metrics

import (
	"encoding/json"
	"fmt"
	"reflect"
	"slices"

	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

// Figures is everything that is computed from a run. Of the benchmarks'
// fields, only the run's own is set.
type Figures struct {
	Common
	SPC1 *SPC1
	SPC2 *SPC2
	PTS  *PTS
	PM   *PM
	SSD  *SSD
}

// Passes lists those of a benchmark that is made of them, whether the client PTS or the SSD tests.
func (f *Figures) Passes() (passes []*PTSTest) {
	if f.PTS != nil {
		return f.PTS.Tests
	}
	for i := 0; f.SSD != nil && i < len(f.SSD.Tests); i++ {
		passes = append(passes, f.SSD.Tests[i].Pass)
	}
	return passes
}

// Common holds the figures that every run has.
type Common struct {
	Benchmark results.Benchmark `json:"benchmark"`
	Origin    results.Origin    `json:"origin"`
	Phases    []*Phase          `json:"phases"`
	// Other holds the steps that fill or check the volumes.
	Other []*Phase `json:"other_steps,omitempty"`
	// EarlierAttempts holds the phases of the persistence test that a later attempt replaced.
	EarlierAttempts []*Phase `json:"earlier_attempts,omitempty"`
	Totals          *Totals  `json:"totals,omitempty"`
}

// Totals counts everything that was issued, whichever phase it was in, if any.
type Totals struct {
	Requests     int64 `json:"requests"`
	BytesRead    int64 `json:"bytes_read"`
	BytesWritten int64 `json:"bytes_written"`
}

// Compute derives the figures. The disclosure may be nil.
func Compute(run *results.Run, d *disclosure.Disclosure) (*Figures, error) {
	benchmark, ok := benchmarks[run.Benchmark()]
	if !ok {
		return nil, fmt.Errorf("the run is of the benchmark %q, which this program does not know; install a newer Assay", run.Benchmark())
	}
	if d == nil {
		d = &disclosure.Disclosure{}
	}
	f := &Figures{Common: Common{Benchmark: run.Benchmark(), Origin: run.Origin(), Phases: []*Phase{}}}
	var phases []*Phase
	for _, part := range run.Parts {
		phases = append(phases, phasesOf(part)...)
	}
	phases, f.EarlierAttempts = setAsideEarlierAttempts(run, phases)
	for _, p := range phases {
		if p.prepares() {
			f.Other = append(f.Other, p)
		} else {
			f.Phases = append(f.Phases, p)
		}
	}
	if f.Origin != results.Imported {
		f.Totals = totals(run)
	}
	if benchmark.compute != nil {
		benchmark.compute(f, run, d)
	}
	return f, nil
}

func totals(run *results.Run) *Totals {
	t := &Totals{}
	for _, part := range run.Parts {
		all := Sum(part.Samples, nil)
		t.Requests += all.Requests + all.Failed
		t.BytesRead += all.Bytes - all.BytesWritten
		t.BytesWritten += all.BytesWritten
		for _, e := range part.Events {
			if e.Probe != nil {
				t.Requests += e.Probe.Requests + e.Probe.Writes
				t.BytesWritten += e.Probe.BytesWritten
				t.BytesRead += e.Probe.Bytes
			}
		}
	}
	return t
}

// Phase returns the first phase or other step of that name, or nil.
func (c *Common) Phase(name string) *Phase {
	for _, list := range [][]*Phase{c.Phases, c.Other} {
		for _, p := range list {
			if p.Name == name {
				return p
			}
		}
	}
	return nil
}

// MarshalJSON puts the benchmark's keys before the common ones, in one object.
func (f *Figures) MarshalJSON() ([]byte, error) {
	object, err := json.Marshal(&f.Common)
	if err != nil {
		return nil, err
	}
	for _, own := range reflect.ValueOf(*f).Fields() {
		if own.Kind() != reflect.Pointer || own.IsNil() {
			continue
		}
		keys, err := json.Marshal(own.Interface())
		if err != nil {
			return nil, err
		}
		object = slices.Concat(keys[:len(keys)-1], []byte(","), object[1:])
	}
	return object, nil
}
