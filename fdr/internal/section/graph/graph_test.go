package graph

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/assay-storage/assay/fdr/internal/render/chart"
	"github.com/assay-storage/assay/results"
)

func TestTimeAxis(t *testing.T) {
	t.Parallel()
	for length, want := range map[time.Duration]time.Duration{
		3 * time.Minute:   time.Second,
		3*time.Minute + 1: time.Minute,
		3 * time.Hour:     time.Minute,
		3*time.Hour + 1:   time.Hour,
	} {
		if _, unit := TimeAxis(length); unit != want {
			t.Errorf("%v is plotted in units of %v", length, unit)
		}
	}
}

func TestAResponseTimeNeedsRequestsAndTime(t *testing.T) {
	t.Parallel()
	for _, counts := range []results.Counts{{Requests: 1}, {Response: 1}} {
		tally := Total(results.Sample{Streams: []results.StreamCounts{{Counts: counts}}})
		if got := ResponseTime.Of(tally); !math.IsNaN(got) {
			t.Errorf("%+v gives %g", counts, got)
		}
	}
}

func TestRangeTops(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		low, high float64
		want      string
	}{
		{2, 5, "[2 3 5]"},
		{2.1, 5.1, "[3 5 7]"},
		{1, 2000, "[1 1.5 2 3 5 7 10 15 20 30 50 70 100 150 200 300 500 700 1000 1500 2000]"},
		{1, 2001, "[1 2 5 10 20 50 100 200 500 1000 2000 5000]"},
	} {
		if got := fmt.Sprint(rangeTops(c.low, c.high)); got != c.want {
			t.Errorf("from %g to %g: got %s, want %s", c.low, c.high, got, c.want)
		}
	}
}

func TestFrequencyOfFewRequests(t *testing.T) {
	t.Parallel()
	if c := Frequency(&results.Histogram{}); c.Series != nil || c.X.Label != "" {
		t.Errorf("no requests give %v", c)
	}
	c := Frequency(&results.Histogram{Write: []results.Bin{{Count: 1}}})
	if len(c.Series) != 1 || !slices.Equal(c.Series[0].Y, []float64{100}) || c.X.Names[0] != "0.000001" {
		t.Errorf("one request of no time gives %v", c)
	}
}

func TestEachNineOfAPercentileHasTheSameRoom(t *testing.T) {
	t.Parallel()
	line := chart.Series{X: []float64{50, 99, 99.9}, Y: []float64{1, 2, 30}}
	c := Percentiles(line)
	want := []chart.Tick{{At: 2, Label: "50"}, {At: 10, Label: "90"}, {At: 100, Label: "99"}, {At: 1000, Label: "99.9"}}
	if !c.X.Log || !slices.Equal(c.X.Ticks, want) {
		t.Errorf("the axis is %+v", c.X)
	}
	if got := fmt.Sprintf("%.0f", c.Series[0].X); got != "[2 100 1000]" || line.X[0] != 50 {
		t.Errorf("the points are at %s, and the caller's at %v", got, line.X)
	}
}
