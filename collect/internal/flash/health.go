package flash

import (
	"math"
	"time"

	"github.com/assay-storage/assay/results"
)

const (
	idleCelsius = 34
	// What writing and reading add at their full rates.
	writingCelsius = 30
	readingCelsius = 18
	// warming is the time in which the temperature goes most of the way to its new level.
	warming = 4 * time.Minute
	// endurance is how many times the flash can be written.
	endurance = 3000
)

// wear is what the drive's health log is made from.
type wear struct {
	celsius               float64
	hostBytes, mediaBytes float64
	// every is how often a temperature is kept, or zero for never.
	every, next  time.Duration
	temperatures []Temperature
}

// Temperature is a reading on the drive's clock.
type Temperature struct {
	At      time.Duration
	Celsius int64
}

// pass moves the clock on by a time in which the flash read and wrote so many bytes.
func (d *Drive) pass(length time.Duration, read, written float64) {
	level := idleCelsius + (writingCelsius*written/writeBandwidth+readingCelsius*read/readBandwidth)/length.Seconds()
	d.celsius += (level - d.celsius) * (1 - math.Exp(-length.Seconds()/warming.Seconds()))
	d.mediaBytes += written
	d.now += length
	if d.every > 0 && d.now >= d.next {
		d.temperatures = append(d.temperatures, Temperature{At: d.now, Celsius: *d.Health().Celsius})
		d.next += (d.now-d.next)/d.every*d.every + d.every
	}
}

// Follow keeps the temperature at an interval, until the returned function is called for the readings.
func (d *Drive) Follow(every time.Duration) (stop func() []Temperature) {
	d.every = every
	d.next = d.now + every
	d.temperatures = nil
	return func() []Temperature {
		d.every = 0
		return d.temperatures
	}
}

// Health is the drive's log.
func (d *Drive) Health() results.Health {
	return results.Health{
		Celsius:          new(int64(math.Round(d.celsius))),
		MediaErrors:      new(int64(0)),
		Throttlings:      new(int64(0)),
		ThrottledSeconds: new(int64(0)),
		HotMinutes:       new(int64(0)),
		UsedPercent:      new(int64(100 * d.mediaBytes / (endurance * d.capacity))),
		HostBytes:        new(int64(d.hostBytes)),
		MediaBytes:       new(int64(d.mediaBytes)),
	}
}
