package workload

import (
	"math/rand/v2"
	"time"

	"github.com/assay-storage/assay/collect/internal/random"
	"github.com/assay-storage/assay/collect/internal/request"
)

// arrivals is a Poisson process. It does not look at completions, so slow
// replies never lower the offered load.
type arrivals struct {
	draws *rand.Rand
	gap   float64 // the mean, in nanoseconds; zero for no load
	end   time.Duration
	// The time is kept as whole nanoseconds and a fraction, so that high
	// rates neither round away nor lose precision over hours.
	now      time.Duration
	fraction float64
}

func newArrivals(seed uint64, perSecond float64, end time.Duration) arrivals {
	if perSecond == 0 {
		return arrivals{}
	}
	return arrivals{draws: rand.New(new(random.Rand(seed))), gap: float64(time.Second) / perSecond, end: end}
}

func (a *arrivals) next() (due time.Duration, ok bool) {
	if a.now >= a.end {
		return 0, false
	}
	gap := a.fraction + float64(a.gap*a.draws.ExpFloat64())
	whole := time.Duration(gap)
	a.now, a.fraction = a.now+whole, gap-float64(whole)
	return a.now, a.now < a.end
}

// Paced issues the requests of source, which should always have one ready, at
// Poisson arrivals until end.
func Paced(source request.Source, seed uint64, perSecond float64, end time.Duration) request.Source {
	p := &paced{source: source, arrivals: newArrivals(seed, perSecond, end)}
	p.due, p.more = p.arrivals.next()
	return p
}

type paced struct {
	source   request.Source
	arrivals arrivals
	due      time.Duration
	more     bool
}

func (p *paced) Next(now time.Duration, r *request.Request) (bool, time.Duration) {
	if !p.more {
		return false, request.Finished
	}
	if p.due > now {
		return false, p.due
	}
	if ok, again := p.source.Next(now, r); !ok {
		return false, again
	}
	r.Due = p.due
	p.due, p.more = p.arrivals.next()
	return true, 0
}
