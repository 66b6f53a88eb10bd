package metrics

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/internal/testkit"
	"github.com/assay-storage/assay/internal/testkit/fixture"
	"github.com/assay-storage/assay/results"
)

// stretchesAt has a minute at each rate, of 1 MB requests. A minute writes a tenth of the drive.
func stretchesAt(rates ...int64) (course []Stretch) {
	for i, rate := range rates {
		tally := Tally{Length: time.Minute}
		tally.Requests = 60 * rate
		tally.Bytes = 60e6 * rate
		course = append(course, Stretch{Tally: tally, End: time.Duration(i+1) * time.Minute, Fills: float64(i+1) / 10})
	}
	return course
}

// The figures are worked out from the fixture's description.
func TestTheFiguresOfTheSSDTests(t *testing.T) {
	t.Parallel()
	m := testkit.Must(Compute(fixture.SSD(t), nil)).SSD
	saturation, idle, cross := m.Test("wsat").Saturation, m.Test("hir").Idle, m.Test("xsr").Cross
	chosen := m.Test("dirth").Demand.Chosen
	for _, c := range []struct {
		name      string
		got, want float64
	}{
		{"new", saturation.NewIOPS, 100_000},
		{"saturated", saturation.SettledIOPS, 5000 + 5*(2+4-4+3-3)/5.0}, // minutes 93, 124, 155, 186 and 217
		{"fall", saturation.FallPercent, 100 - 5002/1000.0},
		{"the cliff's time", saturation.Cliff.Seconds, 300},
		{"the cliff's fills", saturation.Cliff.Fills, 1.2288},
		{"steady before the pauses", m.Test("hir").Average, 5976},
		{"a burst after 5 s", *idle[0].BurstIOPS, 6600},
		{"its gain", *idle[0].GainPercent, 100 * (6600 - 5976) / 5976.0},
		{"a burst after 50 s", *idle[4].BurstIOPS, 12_000},
		{"the load after it", *idle[4].LoadIOPS, 5900 + 5*(2+4-4)/3.0},
		{"sequential writes", cross.Segments[0].SettledMBps, 1048.576},
		{"random writes", cross.Segments[1].SettledMBps, 73.728},
		{"the worst minute after them", cross.Segments[2].LowestMBps, 314.5728},
		{"recovery", *cross.Seconds, 1200},
		{"Max", chosen[0].IOPS, 38_208},
		{"Mid", chosen[1].IOPS, 22_857},
		{"Min", chosen[2].IOPS, 4000},
		{"write amplification", *m.Test("iops").Health.WriteAmplification, 2.5},
	} {
		if math.Abs(c.got-c.want) > 1e-9*c.want {
			t.Errorf("%s: got %v, want %v", c.name, c.got, c.want)
		}
	}
}

func TestAStallIsNotTheCliff(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		rates []int64
		want  *Cliff
	}{
		{[]int64{100, 10, 10, 10, 10, 100, 10, 10, 10, 10, 10, 100}, &Cliff{Seconds: 360, Fills: 0.6}},
		{[]int64{100, 10, 10, 10, 10, 10, 100}, &Cliff{Seconds: 60, Fills: 0.1}},
		{[]int64{100, 50, 49}, &Cliff{Seconds: 120, Fills: 0.2}},
		{[]int64{100, 10, 50}, nil},
	} {
		got := cliffOf(stretchesAt(c.rates...), 50)
		if (got == nil) != (c.want == nil) || got != nil && *got != *c.want {
			t.Errorf("%v: got %+v, want %+v", c.rates, got, c.want)
		}
	}
}

func TestACliffIsAFallOfAQuarter(t *testing.T) {
	t.Parallel()
	for iops, want := range map[int64]bool{75_000: true, 75_001: false} {
		run := fixture.SSD(t)
		for _, s := range run.First().Samples {
			if c := &s.Streams; s.Phase == "wsat test" && (*c)[1].Requests < 60*100_000 {
				(*c)[1].Requests = 60 * iops
			}
		}
		if s := testkit.Must(Compute(run, nil)).SSD.Test("wsat").Saturation; (s.Cliff != nil) != want {
			t.Errorf("from 100,000 IOPS to %d: the cliff is %+v", iops, s.Cliff)
		}
	}
}

func TestABurstIsNotRecovery(t *testing.T) {
	t.Parallel()
	if got := recoveryOf(stretchesAt(90, 90, 90, 90, 89, 90, 90, 90, 90, 90, 10), 90); got == nil || *got != 300 {
		t.Errorf("got %v, want 300 s", got)
	}
	if got := recoveryOf(stretchesAt(10, 90, 90, 90, 90), 90); got != nil {
		t.Errorf("four minutes at the rate are a recovery after %v s", *got)
	}
}

func TestTheThreePointsOfDemand(t *testing.T) {
	t.Parallel()
	method := spec.DemandMethod{Levels: []int{4, 1}, Limit: 5 * time.Millisecond}
	point := func(depth int, iops, ms float64) DemandPoint {
		return DemandPoint{Queues: spec.Queues{Threads: 1, Depth: depth}, IOPS: iops, AvgMs: ms}
	}
	for name, c := range map[string]struct {
		points []DemandPoint
		depths []int
	}{
		"5 ms is too slow": {
			[]DemandPoint{point(1, 10, 1), point(2, 40, 2), point(3, 52, 3), point(4, 90, 4.999), point(5, 99, 5)},
			[]int{4, 3, 1},
		},
		"nothing between":  {[]DemandPoint{point(1, 10, 1), point(2, 40, 2)}, []int{2, 1}},
		"all too slow":     {[]DemandPoint{point(1, 10, 5), point(2, 40, 6)}, []int{1}},
		"the least absent": {[]DemandPoint{point(2, 40, 2)}, nil},
	} {
		d := &Demand{Points: c.points}
		d.choose(method)
		var depths []int
		for _, p := range d.Chosen {
			depths = append(depths, p.Depth)
		}
		if !slices.Equal(depths, c.depths) || (d.Unchosen == "") != (len(depths) == 3) {
			t.Errorf("%s: chose the depths %v, and says %q", name, depths, d.Unchosen)
		}
	}
}

func TestAFigureOfAnUnsteadyOrUnfinishedTestSaysSo(t *testing.T) {
	t.Parallel()
	run := fixture.SSD(t)
	p := run.First()
	p.Samples = slices.DeleteFunc(p.Samples, func(s results.Sample) bool {
		return s.Phase == "iops test" && s.Cell.Round > 6
	})
	p.Plan.SSD.Saturation.Round = time.Hour
	p.Events = p.Events[:len(p.Events)-1]
	want := map[string]string{"iops": "not steady", "wsat": "too few rounds", "dirth": "not finished"}
	for _, h := range testkit.Must(Compute(run, nil)).SSD.Headlines {
		doubt := want[h.Test.Name]
		if h.Name == "4 KiB random writes, new" {
			doubt = ""
		}
		if h.Doubt != doubt {
			t.Errorf("%s has the doubt %q", h.Name, h.Doubt)
		}
	}
}

func TestADriveThatNeverRecoversSaysSoInAHeadline(t *testing.T) {
	t.Parallel()
	run := fixture.SSD(t)
	for _, s := range run.First().Samples {
		if s.Phase == "xsr sequential writes again" {
			s.Streams[1].Bytes /= 2
		}
	}
	says := func(h Headline) bool { return h.Name == "Not recovered from random writes after" && h.Value == 480 }
	if all := testkit.Must(Compute(run, nil)).SSD.Headlines; !slices.ContainsFunc(all, says) {
		t.Errorf("the headlines are %+v", all)
	}
}

// The fixture's preconditioning for hir writes 221.184 GB.
func TestAFigureOfADriveThatIsNotWornInSaysSo(t *testing.T) {
	t.Parallel()
	for capacity, want := range map[int64]string{110_592e6: "", 110_592e6 + 1: "not worn in"} {
		run := fixture.SSD(t)
		run.First().Volumes[0].Bytes = capacity
		for _, h := range testkit.Must(Compute(run, nil)).SSD.Headlines {
			if h.Test.Name == "hir" && h.Doubt != want {
				t.Errorf("on %d bytes, %s has the doubt %q", capacity, h.Name, h.Doubt)
			}
		}
	}
}
