// Package flash is a made-up solid state drive on a virtual clock, with the habits
// of a real one: fast when new, a cliff once its erased blocks run out, and some
// recovery when idle. It models no product. It issues no requests: its counts are
// worked out, so that days of load at a real drive's speed pass in a moment.
package flash

import (
	"math"
	"time"

	"github.com/assay-storage/assay/collect/internal/engine"
	"github.com/assay-storage/assay/collect/internal/random"
	"github.com/assay-storage/assay/results"
)

// What a request takes of the drive, which bounds its rate, in seconds and bytes a second.
const (
	readCost       = 1e-6
	readBandwidth  = 6.4e9
	writeCost      = 2.5e-6
	writeBandwidth = 2.4e9
)

// How long a request takes on a drive that has nothing else to do.
const (
	readDelay        = 75e-6
	writeDelay       = 38e-6
	cachedWriteDelay = 14e-6
	oneBandwidth     = 2e9
)

const (
	// spare is the flash beyond the user capacity, as a share of it.
	spare = 0.12
	// mostCopies is how often garbage collection moves each byte, on a full drive that is written at random.
	mostCopies = 3
	// reclaiming is the erased bytes that an idle second makes.
	reclaiming = 120e6
	// The fills in which random writes, and sequential ones, take the disorder most of the way to their own.
	scattering = 0.3
	tidying    = 1.0
	// largeWrite is the size from which a random write leaves half the disorder.
	largeWrite = 128 << 10

	purgeTime = 20 * time.Second
)

// Drive implements load.Runner for plain loads.
type Drive struct {
	capacity float64
	workers  int
	cached   bool
	rand     random.Rand
	began    time.Time
	now      time.Duration

	// erased is the bytes that can be written before any must be reclaimed.
	erased float64
	// disorder runs from 0, when each block's data dies together, to 1.
	disorder float64
	// used is the share of the capacity that the last load wrote to.
	used float64
	wear
}

// New makes a drive whose write cache is off.
func New(capacity int64, seed uint64, workers int) *Drive {
	d := &Drive{capacity: float64(capacity), workers: workers, rand: random.Rand(random.Derive(seed, "flash", 0))}
	d.celsius = idleCelsius
	return d
}

// Start gives the time at which the drive's clock read zero.
func (d *Drive) Start(began time.Time) { d.began = began }

// Purge makes the drive as new, and sets its write cache.
func (d *Drive) Purge(cached bool) {
	d.cached = cached
	d.erased = (1 + spare) * d.capacity
	d.disorder = 0
	d.pass(purgeTime, 0, 0)
}

// copies is how often each byte must be moved to make room, once no erased block is left.
func (d *Drive) copies() float64 { return mostCopies * d.used * d.used * d.disorder }

// rest lets garbage collection get ahead.
func (d *Drive) rest(length time.Duration) {
	gained := max(0, min(reclaiming*length.Seconds(), spare*d.capacity-d.erased))
	d.erased += gained
	d.pass(length, 0, gained*d.copies())
}

// demand is a closed loop.
type demand struct {
	bytes       float64
	writes      float64 // their share of the requests
	outstanding float64
	sequential  bool
}

// pace is how the drive serves a demand just now.
type pace struct {
	iops float64
	// read and write are the mean response times, in seconds.
	read, write float64
	copies      float64
}

func (d *Drive) paceOf(w demand) pace {
	var p pace
	unevenness := 0.015
	if d.erased <= 0 && w.writes > 0 {
		p.copies = d.copies()
		unevenness += 0.025 * p.copies
	}
	readAlone := readDelay + w.bytes/oneBandwidth
	writeAlone := writeDelay + w.bytes/oneBandwidth
	if d.cached {
		writeAlone += cachedWriteDelay - writeDelay
	}
	alone := (1-w.writes)*readAlone + w.writes*writeAlone
	cost := (1-w.writes)*(readCost+w.bytes/readBandwidth) + w.writes*(writeCost+w.bytes/writeBandwidth)*(1+p.copies)
	// The response time bends from that of a lone request to that of a queue for the flash.
	response := math.Pow(math.Pow(alone, 4)+math.Pow(w.outstanding*cost, 4), 0.25)
	chance := 1 + unevenness*(2*d.rand.Float()-1)
	p.iops = w.outstanding / (response * chance)
	p.read = (response + readAlone - alone) * chance
	p.write = (response + writeAlone - alone) * chance
	return p
}

// serve works at one pace for at most a given time, and returns how long that was.
func (d *Drive) serve(w demand, p pace, length time.Duration) time.Duration {
	writeRate := p.iops * w.writes * w.bytes
	if lasts := d.erased / writeRate; d.erased > 0 && lasts < length.Seconds() {
		length = min(length, time.Duration(lasts*float64(time.Second))+1)
	}
	written := writeRate * length.Seconds()
	d.erased = max(0, d.erased-written)
	own, fills := 1.0, scattering
	switch {
	case w.sequential:
		own, fills = 0, tidying
	case w.bytes >= largeWrite:
		own = 0.5
	}
	d.disorder += (own - d.disorder) * (1 - math.Exp(-written/(fills*d.capacity)))
	d.hostBytes += written
	d.pass(length, p.iops*(1-w.writes)*w.bytes*length.Seconds(), written*(1+p.copies))
	return length
}

// Info implements load.Runner.
func (d *Drive) Info() results.Engine {
	return results.Engine{Name: engine.Modelled, Workers: d.workers}
}

// Epoch implements load.Runner.
func (d *Drive) Epoch() time.Time { return d.began }

// Now implements load.Runner.
func (d *Drive) Now() time.Duration { return d.now }

// Close implements load.Runner.
func (*Drive) Close() {}
