package metrics

import (
	"cmp"
	"math"
	"math/big"
	"slices"
	"time"

	"github.com/assay-storage/assay/results"
)

// Health is what a drive's own log says of one pass. A figure is nil if the log gives no evidence of it.
type Health struct {
	// Unread says why, if the log was not read at any moment.
	Unread string `json:"unread,omitempty"`

	MinCelsius *int64 `json:"min_celsius"`
	MaxCelsius *int64 `json:"max_celsius"`
	// These four are how far the drive's counters rose within the pass.
	MediaErrors      *int64 `json:"new_media_errors"`
	Throttlings      *int64 `json:"throttlings"`
	ThrottledSeconds *int64 `json:"throttled_seconds"`
	HotMinutes       *int64 `json:"hot_minutes"`
	// Warnings has each critical warning that was seen at any moment, once.
	Warnings []string `json:"warnings,omitempty"`

	StartUsedPercent *int64 `json:"start_used_percent"`
	EndUsedPercent   *int64 `json:"end_used_percent"`
	// MediaBytes were written to the media within the pass, and WriteAmplification is those over the host's bytes.
	MediaBytes         *int64   `json:"media_bytes_written"`
	WriteAmplification *float64 `json:"write_amplification"`

	Temperatures []Temperature `json:"-"`
	// Start and End are each nil unless the log was read then.
	Start *results.Health `json:"-"`
	End   *results.Health `json:"-"`
}

// Troubled reports whether the log shows throttling, heat, a new media error or a warning.
func (h *Health) Troubled() bool {
	rose := func(counter *int64) bool { return counter != nil && *counter > 0 }
	return len(h.Warnings) > 0 ||
		slices.ContainsFunc([]*int64{h.MediaErrors, h.Throttlings, h.ThrottledSeconds, h.HotMinutes}, rose)
}

// Temperature is one reading of the drive's sensor.
type Temperature struct {
	At      time.Duration // from the start of the part
	Celsius int64
}

// healthOf is nil if the pass has no record of health. written is the bytes that its samples wrote.
func healthOf(part *results.Part, id results.PassID, written int64) *Health {
	h := &Health{}
	read := false
	for _, e := range part.Events {
		switch {
		case e.Health == nil || e.Health.Pass != id:
		case e.Health.Unread != "":
			h.Unread = cmp.Or(h.Unread, e.Health.Unread)
		default:
			read = true
			h.add(e.At, e.Health)
		}
	}
	if !read && h.Unread == "" {
		return nil
	}
	if read {
		h.Unread = ""
	}
	if h.Start != nil && h.End != nil {
		h.MediaErrors = counterRise(h.Start.MediaErrors, h.End.MediaErrors)
		h.Throttlings = counterRise(h.Start.Throttlings, h.End.Throttlings)
		h.ThrottledSeconds = counterRise(h.Start.ThrottledSeconds, h.End.ThrottledSeconds)
		h.HotMinutes = counterRise(h.Start.HotMinutes, h.End.HotMinutes)
		h.MediaBytes = counterRise(h.Start.MediaBytes, h.End.MediaBytes)
		h.WriteAmplification = writeAmplification(h.Start, h.End, written)
	}
	return h
}

func (h *Health) add(at time.Duration, reading *results.Health) {
	switch reading.Moment {
	case results.AtPassStart:
		h.Start = reading
		h.StartUsedPercent = reading.UsedPercent
	case results.AtPassEnd:
		h.End = reading
		h.EndUsedPercent = reading.UsedPercent
	}
	for _, warning := range reading.Warnings {
		if !slices.Contains(h.Warnings, warning) {
			h.Warnings = append(h.Warnings, warning)
		}
	}
	if c := reading.Celsius; c != nil {
		h.Temperatures = append(h.Temperatures, Temperature{At: at, Celsius: *c})
		if h.MinCelsius == nil || *c < *h.MinCelsius {
			h.MinCelsius = c
		}
		if h.MaxCelsius == nil || *c > *h.MaxCelsius {
			h.MaxCelsius = c
		}
	}
}

// counterRise is nil if a reading is absent, or the counter went backwards.
func counterRise(start, end *int64) *int64 {
	if start == nil || end == nil || *end < *start {
		return nil
	}
	return new(*end - *start)
}

const (
	// fewestCounterSteps keeps the error of a counter's rounding within 2%.
	fewestCounterSteps = 50
	// coarsestCounterStep is the largest unit in which a drive is taken to count bytes.
	coarsestCounterStep = 1 << 30
	// hostCountTolerance is how far the drive's count of the host's bytes may lie from the run's own.
	hostCountTolerance = 0.03
)

// writeAmplification goes by the drive's own count of the host's bytes, if it has one. If that disagrees
// with what was written, the log is stale, its unit is wrong, or something else wrote to the drive.
func writeAmplification(start, end *results.Health, written int64) *float64 {
	media := preciseRise(start.MediaBytes, end.MediaBytes)
	host := &written
	if start.HostBytes != nil || end.HostBytes != nil {
		host = preciseRise(start.HostBytes, end.HostBytes)
	}
	if media == nil || host == nil || written <= 0 {
		return nil
	}
	if math.Abs(float64(*host-written)) > hostCountTolerance*float64(written) {
		return nil
	}
	return new(float64(*media) / float64(*host))
}

// preciseRise is counterRise for a count of bytes that moved by enough of its steps.
// The record does not name the step, but it divides both readings.
func preciseRise(start, end *int64) *int64 {
	rise := counterRise(start, end)
	if rise == nil || *rise == 0 {
		return nil
	}
	divisor := new(big.Int).GCD(nil, nil, big.NewInt(*start), big.NewInt(*end))
	if *rise < fewestCounterSteps*min(divisor.Int64(), coarsestCounterStep) {
		return nil
	}
	return rise
}
