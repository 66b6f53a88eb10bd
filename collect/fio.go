package collect

import (
	"time"

	"github.com/assay-storage/assay/collect/internal/fio"
	"github.com/assay-storage/assay/collect/internal/load"
	"github.com/assay-storage/assay/results"
)

// useFio makes fio the job's engine, if the plan asks for it.
func (j *Job) useFio() error {
	if j.options.Engine != fio.Name {
		return nil
	}
	j.header.Plan.RequestTimeout = 0
	j.note("fio sets no limit on a request's time, so --request-timeout does not apply.")
	departures := j.fioDepartures()
	for _, d := range departures {
		j.note("%s", d)
	}
	j.open = func(setup load.Setup, epoch time.Time) (load.Runner, error) {
		r := &fio.Runner{Setup: setup, Volume: j.spaces()[0][0], Workers: j.options.Workers, Began: epoch}
		r.Keep = func(name string, data []byte) error { return j.out.Attach(name, data) }
		return r, r.Open(departures)
	}
	_, err := fio.Installed()
	return err
}

// fioDepartures is what fio cannot do of the job's steps.
func (j *Job) fioDepartures() (departures []string) {
	if j.header.Benchmark == results.PTS {
		departures = append(departures, "fio cannot address 2,048 segments, so each amount is one stretch at the start of the range.",
			"fio starts anew for each step, so the drive rests in between.")
	}
	for _, l := range j.loads {
		if step := l.Steps[0]; step.Load > 0 {
			departures = append(departures, "fio paces its requests, but does not record how long they waited, so the loop cannot be shown to be open.")
		} else if step.Cell != nil && step.Cell.Sequential && step.Cell.Round > 0 {
			departures = append(departures, "fio does not keep its place between sequential steps.")
		}
	}
	return unique(departures)
}
