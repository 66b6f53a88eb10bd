package metrics

import (
	"slices"
	"testing"
	"time"

	"github.com/assay-storage/assay/internal/testkit"
	"github.com/assay-storage/assay/results"
)

func TestAReadingStandsUntilTheNext(t *testing.T) {
	const s = time.Second
	log := newPowerLog(&results.Power{At: []time.Duration{0, 4 * s, 10 * s, 15 * s}, Watts: []float64{100, 200, 400, 800}})
	e := &Energy{Logs: []PowerLog{log, log}}
	is(t, "period", 9, log.Period.Seconds(), 5)
	is(t, "two inputs", 9, *e.Watts(2*s, 12*s), 2*(2*100+6*200+2*400)/10.0)
	is(t, "before the first reading", 9, *e.Watts(-12*s, s), 200)
	is(t, "after the last reading", 9, *e.Watts(15*s, 27*s), 1600)
	if e.Watts(-12*s-1, s) != nil || e.Watts(15*s, 27*s+1) != nil || new(Energy).Watts(0, s) != nil {
		t.Error("a stretch that no log covers has a power")
	}
	if gap, at := log.LongestGap(0, 20*s); gap != 6*s || at != 4*s {
		t.Errorf("the longest gap is %v at %v", gap, at)
	}
	if gap, _ := log.LongestGap(0, 4*s); gap != 4*s {
		t.Errorf("a gap after the stretch counts: %v", gap)
	}
}

func TestSingleLostReadingsCostNoFigure(t *testing.T) {
	for _, c := range []struct {
		readings int
		lost     []int
		want     bool
	}{
		{120, []int{50}, true},
		{120, []int{50, 51}, false},
		{120, []int{50, 70}, false},
		{2001, []int{50, 70}, true},
		{2000, []int{50, 70}, false},
	} {
		p := &results.Power{}
		for i := range c.readings {
			if !slices.Contains(c.lost, i) {
				p.At, p.Watts = append(p.At, time.Duration(i)*5*time.Second), append(p.Watts, 100)
			}
		}
		e := &Energy{Logs: []PowerLog{newPowerLog(p)}}
		if got := e.Watts(0, time.Duration(c.readings)*5*time.Second); (got != nil) != c.want {
			t.Errorf("%+v: %v", c, got)
		}
	}
}

func TestAPhaseAtNoPowerGivesNoFigure(t *testing.T) {
	run := example()
	for _, e := range run.First().Events {
		clear(e.Power.Watts[:2])
	}
	if got := testkit.Must(Compute(run, nil)).SPC2.Energy.Composite; got != nil {
		t.Errorf("idling at 0 W gives %+v", got)
	}
}
