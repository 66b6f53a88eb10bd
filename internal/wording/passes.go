package wording

import (
	"fmt"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/metrics"
)

// Steady answers whether a loop was, so that a no stands out.
func Steady(l *metrics.Loop) string {
	if l.Steady {
		return "yes"
	}
	return "NO"
}

// Window gives a loop's first and last rounds.
func Window(l *metrics.Loop) string {
	if l.Rounds == 0 {
		return "none"
	}
	return fmt.Sprintf("%d-%d", l.Window[0], l.Window[1])
}

// Headline writes a figure to the precision that its unit calls for.
func Headline(h metrics.Headline) string {
	switch h.Unit {
	case "ms":
		return human.Significant(h.Value, 3)
	case "drive fills":
		return human.Float(h.Value, 2)
	case "min":
		return human.Float(h.Value, 0)
	}
	return human.Significant(h.Value, 0)
}

// HealthHeadings go over the cells of HealthRow.
func HealthHeadings() []string {
	return []string{"Pass", "Temperature (°C)", "Throttled", "New media errors", "Write amplification", "Warnings"}
}

// HealthRow sums up a pass whose drive's log was read.
func HealthRow(t *metrics.PTSTest) []string {
	const unreported = "not reported"
	h := t.Health
	temperature, throttled, errors, amplification := unreported, unreported, unreported, "not known"
	warnings := "none"
	if h.MaxCelsius != nil {
		temperature = fmt.Sprintf("%d to %d", *h.MinCelsius, *h.MaxCelsius)
	}
	switch {
	case h.ThrottledSeconds != nil && (*h.ThrottledSeconds > 0 || h.Throttlings == nil):
		throttled = human.Int(*h.ThrottledSeconds) + " s"
	case h.Throttlings != nil:
		throttled = human.Count(*h.Throttlings, "time")
	}
	if h.MediaErrors != nil {
		errors = human.Int(*h.MediaErrors)
	}
	if h.WriteAmplification != nil {
		amplification = human.Float(*h.WriteAmplification, 2)
	}
	if len(h.Warnings) > 0 {
		warnings = human.List(h.Warnings, "and")
	}
	return []string{t.String(), temperature, throttled, errors, amplification, warnings}
}
