package wording

import (
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/metrics"
)

// Tail is one of a phase's percentiles, or its maximum, in milliseconds.
type Tail struct {
	Name string
	Of   func(*metrics.Phase) *float64
}

// Tails are in the order in which they are shown.
var Tails = []Tail{
	{"p50", func(p *metrics.Phase) *float64 { return p.P50Ms }},
	{"p99", func(p *metrics.Phase) *float64 { return p.P99Ms }},
	{"p99.9", func(p *metrics.Phase) *float64 { return p.P999Ms }},
	{"Maximum", func(p *metrics.Phase) *float64 { return p.MaxMs }},
}

// KnowsTails reports whether a phase has any of them.
func KnowsTails(p *metrics.Phase) bool { return p.Tails != metrics.Tails{} }

// ComparedRow is a figure's name and each run's value, all with the decimal places that the smallest needs.
func ComparedRow(c metrics.Compared[float64], absent string) []string {
	places := c.Places
	for _, value := range c.Values {
		if value != nil && c.Places > 0 {
			places = human.Places(*value, places)
		}
	}
	return c.Row(func(value float64) string { return human.Float(value, places) }, absent)
}
