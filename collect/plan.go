// Package collect drives real I/O and leaves sealed runs. It turns a plan into
// steps, hands them to an engine and records the counts that come back. It
// computes no figure and judges nothing: see packages metrics and validate.
//
// Each benchmark has a plan type and a function that checks the plan, passes
// its volumes through the guard and returns a Job. Nothing is written until
// the job is run.
package collect

import (
	"cmp"
	"crypto/rand"
	"encoding/binary"
	"errors"
	"fmt"
	"runtime"
	"time"

	"github.com/assay-storage/assay/collect/internal/engine"
	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/results"
)

// Size is a number of bytes.
type Size = input.Size

// Options are the settings that every plan has. A zero value selects the
// default. The tags are the keys of a plan file; what may destroy data has none.
type Options struct {
	// Benchmark, if set, must be the one that the plan is used for.
	Benchmark string `yaml:"benchmark"`
	Out       string `yaml:"out"`
	// Scratch is a folder in which files of Capacity in all are made, in place of named volumes.
	Scratch  string `yaml:"scratch"`
	Capacity Size   `yaml:"capacity"`
	// TimeScale multiplies every duration.
	TimeScale      *float64      `yaml:"time_scale"`
	Seed           *int64        `yaml:"seed"`
	Workers        int           `yaml:"workers"`
	Engine         string        `yaml:"engine"`
	RequestTimeout time.Duration `yaml:"request_timeout"`
	Challenge      string        `yaml:"challenge"`
	// Simulate runs on a modelled device, and marks the run as simulated.
	Simulate bool `yaml:"simulate"`
	// Overwrite admits volumes that hold a partition table, a known signature or a user's file.
	Overwrite bool

	// model replaces the benchmark's own modelled device.
	model *engine.Model
	// givenWorkers is Workers before its default, which differs from host to host.
	givenWorkers int
}

// Limits on a plan.
const (
	minTimeScale   = 1e-5
	maxWorkers     = 1024
	maxDepth       = 32768
	maxIOPS        = 1_000_000_000
	defaultTimeout = 2 * time.Minute
)

// settle checks the options and fills in their defaults.
func (o *Options) settle(benchmark results.Benchmark) (err error) {
	if o.Benchmark != "" && input.Fold(o.Benchmark) != string(benchmark) {
		return fmt.Errorf("the plan is for %s, not %s; check --plan", o.Benchmark, benchmark)
	}
	if o.Engine, err = input.Choice(cmp.Or(o.Engine, engine.Auto), engine.Auto, engine.IOUring, engine.AIO, engine.Threads, results.FioEngine); err != nil {
		return fmt.Errorf("--engine: %w", err)
	}
	if o.Engine == results.FioEngine && (o.Simulate || benchmark != results.PTS && benchmark != results.Custom) {
		return errors.New("--engine fio is for collect pts and collect custom, on real storage; fio cannot make the other workloads")
	}
	if o.TimeScale == nil {
		o.TimeScale = new(1.0)
	}
	if o.Seed == nil {
		// Small enough for any JSON reader to hold exactly.
		var b [8]byte
		_, _ = rand.Read(b[:])
		o.Seed = new(int64(binary.LittleEndian.Uint64(b[:]) >> 16))
	}
	if o.givenWorkers = o.Workers; o.Simulate {
		o.Workers = cmp.Or(o.Workers, 1) // the model's figures must not depend on the machine
	}
	o.Workers = cmp.Or(o.Workers, min(cores, maxWorkers))
	o.RequestTimeout = cmp.Or(o.RequestTimeout, defaultTimeout)
	switch scale := *o.TimeScale; {
	case !(scale >= minTimeScale && scale <= 1):
		return fmt.Errorf("--time-scale is %v; give a factor from 0.00001 to 1", scale)
	case o.Workers < 1 || o.Workers > maxWorkers:
		return fmt.Errorf("--workers is %d; give 1 to %d", o.Workers, maxWorkers)
	case o.RequestTimeout < 0 || o.Capacity < 0:
		return errors.New("--request-timeout and --capacity cannot be negative")
	case o.Simulate && o.Scratch != "":
		return errors.New("--simulate touches no storage; leave out --scratch")
	case (o.Simulate || o.Scratch != "") && o.Capacity == 0:
		return errors.New("say how large the volumes are to be in all, such as --capacity 10GiB")
	}
	return nil
}

// scaled applies the time scale, in whole microseconds.
func (o *Options) scaled(d time.Duration) time.Duration {
	return max(time.Duration(float64(d)**o.TimeScale).Round(time.Microsecond), min(d, time.Microsecond))
}

// intervals scales a duration by way of its sampling interval, so that it
// stays a whole number of them.
func (o *Options) intervals(d, interval time.Duration) time.Duration {
	return d/interval*o.scaled(interval) + o.scaled(d%interval)
}

func checkDepth(depth int) error {
	if depth < 1 || depth > maxDepth {
		return fmt.Errorf("--depth is %d; give 1 to %d", depth, maxDepth)
	}
	return nil
}

// cores is read at the start, because a running engine raises GOMAXPROCS.
var cores = runtime.GOMAXPROCS(0)
