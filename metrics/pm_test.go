package metrics

import (
	"fmt"
	"testing"
	"time"

	"github.com/assay-storage/assay/results"
)

func TestOperatingPoints(t *testing.T) {
	for _, c := range []struct {
		iops    []float64
		ceiling time.Duration
		want    string
	}{
		{[]float64{300, 850, 990, 1000}, 0, "4 2 1"},
		{[]float64{300, 850, 989, 1000}, 0, "8 2 1"},
		{[]float64{300, 850, 990, 1000}, 2 * time.Microsecond, "2 2 1"},
		{[]float64{1000, 500, 400, 300}, 0, "1 1 1"},
	} {
		var points []*Point
		for i, iops := range c.iops {
			points = append(points, &Point{Threads: 1 << i, IOPS: iops, MeanUs: float64(int(1) << i)})
		}
		if most, middle, least := OperatingPoints(points, c.ceiling); fmt.Sprint(most.Threads, middle.Threads, least.Threads) != c.want {
			t.Errorf("%+v: got %d, %d and %d threads", c, most.Threads, middle.Threads, least.Threads)
		}
	}
}

func TestFiveNinesLeavesOutOneInAHundredThousand(t *testing.T) {
	for quick, want := range map[int64]time.Duration{99_998: 900, 99_999: 100} {
		h := results.Histogram{Read: []results.Bin{{From: 0, To: 100, Count: quick}}, Write: []results.Bin{{From: 800, To: 900, Count: 1}}}
		if got := h.Quantile(0.99999); got != want {
			t.Errorf("with %d quick requests: %v", quick, got)
		}
	}
}
