package chart

import (
	"testing"
)

func TestAnAxisOfPercentHasNoTickAbove100(t *testing.T) {
	t.Parallel()
	for highest, lastTick := range map[float64]float64{30: 40, 97: 100, 100: 100, 120: 150} {
		s := Axis{Percent: true}.vertical([]float64{highest}, 0.12, 3)
		if got := s.ticks[len(s.ticks)-1].At; got != lastTick || s.max < highest*1.11 {
			t.Errorf("for %g, the last tick is %g and the axis ends at %g", highest, got, s.max)
		}
	}
}
