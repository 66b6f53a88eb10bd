package validate

import (
	"slices"
	"testing"
	"time"

	"github.com/assay-storage/assay/internal/testkit/fixture"
	"github.com/assay-storage/assay/results"
)

// oneBin gives a phase a mean of 10 µs, and a histogram with all its requests in the 100 ns from the given time.
func (s *subject) oneBin(phase string, from time.Duration) {
	s.total(phase, 1_000_000, 10*time.Microsecond)
	s.counts(phase).MaxResponse = 12 * time.Microsecond
	s.Events = slices.DeleteFunc(s.Events, func(e results.Event) bool { return e.Histogram != nil && e.Phase == phase })
	bins := []results.Bin{{From: from, To: from + 100, Count: 1_000_000}}
	s.Events = append(s.Events, results.Event{Phase: phase, Histogram: &results.Histogram{Read: bins}})
}

func TestAHistogramMustAddUpToItsResponseTime(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		suite
		rule, phase string
	}{
		{spc1Suite, "distribution", "RAMPD_100"},
		{spc2Suite, "intervals", "LFP_1"},
		{suite{run: fixture.PMIndividual}, "histograms", "RND 64B Read, sweep T1"},
		{suite{run: fixture.Custom}, "response-time", "randrw"},
	} {
		judge := func(engine string, from time.Duration) Status {
			s := c.fresh(t)
			s.Engine.Name = engine
			s.oneBin(c.phase, from)
			return s.only(t, c.rule).worst(t, c.rule).Status
		}
		got := []Status{judge("threads", 8990), judge("threads", 8991), judge("threads", 11_000), judge("threads", 11_001)}
		want := []Status{Fail, Pass, Pass, Fail}
		if c.rule == "response-time" {
			got = append(got, judge(results.FioEngine, 4899), judge(results.FioEngine, 4900))
			want = append(want, Review, Pass)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", c.rule, got, want)
		}
	}
}
