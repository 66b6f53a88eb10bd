package metrics

import (
	"encoding/json"
	"slices"
	"testing"
	"time"

	"github.com/assay-storage/assay/internal/testkit"
	"github.com/assay-storage/assay/results"
)

var healthPass = results.PassID{Test: "iops"}

// healthLog is a part with the readings a minute apart: the first at the pass's start, and the last at its end.
func healthLog(readings ...results.Health) *results.Part {
	part := &results.Part{}
	for i, r := range readings {
		r.Pass = healthPass
		switch i {
		case 0:
			r.Moment = results.AtPassStart
		case len(readings) - 1:
			r.Moment = results.AtPassEnd
		default:
			r.Moment = results.DuringPass
		}
		part.Events = append(part.Events, results.Event{At: time.Duration(i) * time.Minute, Health: &r})
	}
	return part
}

func TestTheHealthOfAPass(t *testing.T) {
	n := func(v int64) *int64 { return &v }
	part := healthLog(
		results.Health{
			Celsius: n(40), MediaErrors: n(7), Throttlings: n(1), ThrottledSeconds: n(10), HotMinutes: n(9),
			UsedPercent: n(3), HostBytes: n(1001), MediaBytes: n(2001),
		},
		results.Health{Celsius: n(71), Warnings: []string{"hot"}},
		results.Health{Unread: "no answer"},
		results.Health{Celsius: n(38), Warnings: []string{"worn", "hot"}},
		results.Health{
			Celsius: n(55), MediaErrors: n(9), Throttlings: n(4), ThrottledSeconds: n(100), HotMinutes: n(8),
			UsedPercent: n(4), HostBytes: n(5001), MediaBytes: n(12001),
		})
	h := healthOf(part, healthPass, 4000)
	const want = `{"min_celsius":38,"max_celsius":71,"new_media_errors":2,"throttlings":3,"throttled_seconds":90,` +
		`"hot_minutes":null,"warnings":["hot","worn"],"start_used_percent":3,"end_used_percent":4,` +
		`"media_bytes_written":10000,"write_amplification":2.5}`
	if got := string(testkit.Must(json.Marshal(h))); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	series := []Temperature{{0, 40}, {time.Minute, 71}, {3 * time.Minute, 38}, {4 * time.Minute, 55}}
	if !slices.Equal(h.Temperatures, series) {
		t.Errorf("the temperatures are %v", h.Temperatures)
	}
	if other := healthOf(part, results.PassID{Test: "latency"}, 4000); other != nil {
		t.Errorf("another pass has %+v", other)
	}
}

func TestHealthThatWasNotRead(t *testing.T) {
	h := healthOf(healthLog(results.Health{Unread: "first"}, results.Health{Unread: "second"}), healthPass, 1)
	if h.Unread != "first" || h.Start != nil || h.End != nil {
		t.Errorf("with no reading: %+v", h)
	}
	h = healthOf(healthLog(results.Health{MediaErrors: new(int64(1))}, results.Health{Unread: "gone"}), healthPass, 1)
	if h.Unread != "" || h.Start == nil || h.End != nil || h.MediaErrors != nil {
		t.Errorf("without the end: %+v", h)
	}
}

func TestWriteAmplificationNeedsCountersThatCanBeTrusted(t *testing.T) {
	const step, gib = 32 << 20, 1 << 30
	for name, c := range map[string]struct {
		media, host []int64
		written     int64
		want        float64 // 0 for none
	}{
		"50 steps":                {[]int64{step, 51 * step}, nil, 25 * step, 2},
		"49 steps":                {[]int64{step, 50 * step}, nil, 25 * step, 0},
		"round readings":          {[]int64{0, 50 * gib}, nil, 100 * gib, 0.5},
		"round and too close":     {[]int64{0, 49 * gib}, nil, 100 * gib, 0},
		"a coarse host count":     {[]int64{1, 98*step + 1}, []int64{step, 50 * step}, 49 * step, 0},
		"the host's, 3% over":     {[]int64{1, 2061}, []int64{1, 1031}, 1000, 2},
		"the host's, further":     {[]int64{1, 2061}, []int64{1, 1032}, 1000, 0},
		"the host's, 3% under":    {[]int64{1, 2911}, []int64{1, 971}, 1000, 3},
		"the host's, stale":       {[]int64{1, 2911}, []int64{1, 970}, 1000, 0},
		"media went backwards":    {[]int64{2001, 1}, nil, 1000, 0},
		"the host went backwards": {[]int64{1, 2001}, []int64{1001, 1}, 1000, 0},
		"media stood still":       {[]int64{0, 0}, nil, 1000, 0},
		"nothing was written":     {[]int64{1, 2001}, nil, 0, 0},
		"no count of media":       {nil, []int64{1, 1001}, 1000, 0},
	} {
		var ends [2]results.Health
		for i := range c.media {
			ends[i].MediaBytes = &c.media[i]
		}
		for i := range c.host {
			ends[i].HostBytes = &c.host[i]
		}
		got := healthOf(healthLog(ends[:]...), healthPass, c.written).WriteAmplification
		if (got == nil) != (c.want == 0) || got != nil && *got != c.want {
			t.Errorf("%s: got %s, want %v", name, testkit.Must(json.Marshal(got)), c.want)
		}
	}
}

func TestAPassIsChargedWithTheWritesOfAllItsStages(t *testing.T) {
	part := healthLog(results.Health{MediaBytes: new(int64(1))}, results.Health{MediaBytes: new(int64(2101))})
	phase := func(part *results.Part, id results.PassID, stage results.Stage, written int64) *Phase {
		return &Phase{Name: id.PhaseOf(stage), Part: part, Whole: Tally{BytesWritten: written}}
	}
	c := &Common{Phases: []*Phase{
		phase(part, healthPass, results.SequentialStage, 100),
		phase(part, healthPass, results.RandomStage, 200),
		phase(part, healthPass, results.TestStage, 400),
		phase(part, results.PassID{Test: "latency"}, results.TestStage, 800),
		phase(&results.Part{}, healthPass, results.TestStage, 1600),
	}}
	pass := measuredPass(c, part, &results.Pass{PassID: healthPass}, results.PTS.Suite().Named("iops"))
	if got := pass.Health.WriteAmplification; got == nil || *got != 3 {
		t.Errorf("2,100 bytes over 700 gave %s", testkit.Must(json.Marshal(got)))
	}
}
