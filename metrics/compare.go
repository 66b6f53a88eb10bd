package metrics

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

// Entrant is a run to be compared. Its disclosure may be nil.
type Entrant struct {
	Name       string
	Run        *results.Run
	Disclosure *disclosure.Disclosure
}

// Comparison sets runs side by side. Its lists of values are in the order of the runs, with nil where one lacks the figure.
type Comparison struct {
	Figures []Compared[float64] `json:"figures"`
	// Prices is empty if PricesRefused says why they may not be compared.
	Prices        []Compared[Money] `json:"prices"`
	PricesRefused string            `json:"prices_refused,omitempty"`
	// IdenticalPerformance says that every run has the same measurements, as a derivative result must (SPC-1 11.12).
	IdenticalPerformance bool `json:"identical_performance"`
	// Unlike says in what the runs were not made alike, where a benchmark lets the tester choose.
	Unlike []string `json:"unlike,omitempty"`

	Curves []Compared[Curve] `json:"-"`
}

// Compared is one figure of each run.
type Compared[T any] struct {
	Name   string `json:"name"`
	Values []*T   `json:"values"`
	// Places is the fewest decimal places that suit a figure.
	Places int `json:"-"`
}

// Row is the figure's name and then each run's value, for a table. Absent stands where a run lacks the figure.
func (c Compared[T]) Row(format func(T) string, absent string) []string {
	row := []string{c.Name}
	for _, value := range c.Values {
		if value == nil {
			row = append(row, absent)
		} else {
			row = append(row, format(*value))
		}
	}
	return row
}

// Curve is a line to be drawn over the other runs'.
type Curve struct {
	XLabel, YLabel string
	X, Y           []float64
	// Percentiles says that X holds percentiles.
	Percentiles bool
	// LogX and LogY say that the values span powers of ten.
	LogX, LogY bool
}

func (c *Curve) add(x, y float64) {
	c.X = append(c.X, x)
	c.Y = append(c.Y, y)
}

// entry collects one run's part of a comparison.
type entry struct {
	*Comparison
	index, of int
}

func put[T any](rows *[]Compared[T], e entry, name string, places int, value *T) {
	if value == nil {
		return
	}
	at := slices.IndexFunc(*rows, func(row Compared[T]) bool { return row.Name == name })
	if at < 0 {
		at = len(*rows)
		*rows = append(*rows, Compared[T]{Name: name, Values: make([]*T, e.of), Places: places})
	}
	(*rows)[at].Values[e.index] = value
}

func (e entry) figure(name string, value *float64) { put(&e.Figures, e, name, 2, value) }
func (e entry) whole(name string, value *float64)  { put(&e.Figures, e, name, 0, value) }
func (e entry) millis(name string, value *float64) { put(&e.Figures, e, name+" (ms)", 3, value) }
func (e entry) price(name string, value *Money)    { put(&e.Prices, e, name, 0, value) }

func (e entry) curve(name string, c Curve) {
	if len(c.X) > 0 {
		put(&e.Curves, e, name, 0, &c)
	}
}

// Compare takes runs of one benchmark, or runs that follow no standard.
func Compare(entrants []Entrant) (*Comparison, error) {
	if len(entrants) < 2 {
		return nil, errors.New("name at least two runs")
	}
	c := &Comparison{Figures: []Compared[float64]{}, Prices: []Compared[Money]{}, IdenticalPerformance: true}
	for i, entrant := range entrants {
		first := entrants[0]
		f, err := Compute(entrant.Run, entrant.Disclosure)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", entrant.Name, err)
		}
		if !alike(f.Benchmark, first.Run.Benchmark()) {
			return nil, fmt.Errorf("%s is a run of %s, and %s of %s; compare runs of one benchmark",
				first.Name, first.Run.Benchmark(), entrant.Name, f.Benchmark)
		}
		benchmarks[f.Benchmark].compare(entry{c, i, len(entrants)}, f)
		if !reflect.DeepEqual(measurements(first.Run), measurements(entrant.Run)) {
			c.IdenticalPerformance = false
		}
	}
	c.Unlike = unlikeMethods(entrants)
	c.PricesRefused = unlikeMarkets(entrants)
	if c.PricesRefused != "" {
		c.Prices = c.Prices[:0]
	}
	return c, nil
}

// measurements is a run without what says who sealed it, and when.
func measurements(run *results.Run) (all []results.Part) {
	for _, p := range run.Parts {
		events := slices.DeleteFunc(slices.Clone(p.Events), func(e results.Event) bool {
			return e.Probe != nil || e.Power != nil
		})
		if len(p.Samples)+len(events) > 0 {
			all = append(all, results.Part{Samples: p.Samples, Events: events})
		}
	}
	return all
}

// unlikeMarkets says why SPC-1 8.5.4 and SPC-2 8.4.4 forbid comparing the prices, if they do.
func unlikeMarkets(entrants []Entrant) string {
	priced := slices.DeleteFunc(slices.Clone(entrants), func(e Entrant) bool {
		return e.Disclosure == nil || len(e.Disclosure.Pricing.Lines) == 0
	})
	for _, e := range priced {
		switch a, b := &priced[0].Disclosure.Pricing, &e.Disclosure.Pricing; {
		case b.Currency == "" || b.TargetCountry == "":
			return fmt.Sprintf("the disclosure of %s lacks its currency or its target country", e.Name)
		case a.Currency != b.Currency || input.Fold(a.TargetCountry) != input.Fold(b.TargetCountry):
			return fmt.Sprintf("%s is priced in %s for %s, and %s in %s for %s",
				priced[0].Name, a.Currency, a.TargetCountry, e.Name, b.Currency, b.TargetCountry)
		}
	}
	return ""
}
