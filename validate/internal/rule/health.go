package rule

import (
	"slices"
	"strings"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/metrics"
)

// DriveHealth judges the log of a drive over one pass. The log must have been read at some moment.
func DriveHealth(h *metrics.Health) Finding {
	var seen, doubts []string
	note := func(doubt string, figures ...string) {
		if len(figures) > 0 {
			seen = append(seen, figures...)
			doubts = append(doubts, doubt)
		}
	}
	note("The drive ran hot, so the figures may show its cooling more than its speed.", heatFigures(h)...)
	if rose(h.MediaErrors) {
		note("The drive met data that it could not recover.", human.Count(*h.MediaErrors, "new media error"))
	}
	if len(h.Warnings) > 0 {
		note("The drive gave a critical warning.", "warning: "+human.List(h.Warnings, "and"))
	}
	note("What the drive counted during the test is not all known.", healthGaps(h)...)
	if len(seen) == 0 {
		return Present("", strings.Join(slices.Concat(soundFigures(h), hottest(h)), "; "))
	}
	return Ask("", strings.Join(slices.Concat(seen, hottest(h)), "; "), strings.Join(doubts, " "))
}

func rose(counter *int64) bool { return counter != nil && *counter > 0 }

func heatFigures(h *metrics.Health) []string {
	var figures []string
	throttled := "throttled"
	if rose(h.Throttlings) {
		throttled += " " + human.Count(*h.Throttlings, "time")
	}
	if rose(h.ThrottledSeconds) {
		throttled += " for " + human.Count(*h.ThrottledSeconds, "second")
	}
	if rose(h.Throttlings) || rose(h.ThrottledSeconds) {
		figures = append(figures, throttled)
	}
	if rose(h.HotMinutes) {
		figures = append(figures, human.Count(*h.HotMinutes, "minute")+" above its warning temperature")
	}
	return figures
}

// healthGaps says why the counters do not cover the pass.
func healthGaps(h *metrics.Health) []string {
	switch {
	case h.Start == nil && h.End == nil:
		return []string{"no log at the start or the end"}
	case h.Start == nil:
		return []string{"no log at the start"}
	case h.End == nil:
		return []string{"no log at the end"}
	}
	for _, c := range []struct{ start, end, rise *int64 }{
		{h.Start.MediaErrors, h.End.MediaErrors, h.MediaErrors},
		{h.Start.Throttlings, h.End.Throttlings, h.Throttlings},
		{h.Start.ThrottledSeconds, h.End.ThrottledSeconds, h.ThrottledSeconds},
		{h.Start.HotMinutes, h.End.HotMinutes, h.HotMinutes},
	} {
		if c.rise == nil && (c.start != nil || c.end != nil) {
			return []string{"a counter went backwards, or is in only one log"}
		}
	}
	return nil
}

// soundFigures names only what the drive reports.
func soundFigures(h *metrics.Health) []string {
	var figures []string
	if h.Throttlings != nil || h.ThrottledSeconds != nil {
		figures = append(figures, "no throttling counted")
	}
	if h.HotMinutes != nil {
		figures = append(figures, "no time above its warning temperature")
	}
	if h.MediaErrors != nil {
		figures = append(figures, "no new media errors")
	}
	return append(figures, "no warning given")
}

func hottest(h *metrics.Health) []string {
	if h.MaxCelsius == nil {
		return nil
	}
	return []string{"highest reading " + human.Int(*h.MaxCelsius) + " °C"}
}
