package rule

import (
	"strings"
	"testing"

	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

func TestDriveHealth(t *testing.T) {
	type health = metrics.Health
	zero, one, two := new(int64(0)), new(int64(1)), new(int64(2))
	log := &results.Health{}
	whole := func(h health) health {
		h.Start = log
		h.End = log
		return h
	}
	for _, c := range []struct {
		h              health
		want           Status
		measured, says string
	}{
		{
			whole(health{Throttlings: zero, ThrottledSeconds: zero, HotMinutes: zero, MediaErrors: zero}), Pass,
			"no throttling counted; no time above its warning temperature; no new media errors; no warning given", "",
		},
		{whole(health{MaxCelsius: new(int64(41))}), Pass, "no warning given; highest reading 41 °C", ""},
		{whole(health{Throttlings: one, ThrottledSeconds: zero}), Review, "throttled 1 time", "ran hot"},
		{whole(health{Throttlings: zero, ThrottledSeconds: one}), Review, "throttled for 1 second", "ran hot"},
		{whole(health{HotMinutes: one}), Review, "1 minute above its warning temperature", "ran hot"},
		{whole(health{MediaErrors: one}), Review, "1 new media error", "could not recover"},
		{whole(health{Warnings: []string{"worn"}}), Review, "warning: worn", "critical warning"},
		{
			whole(health{Throttlings: two, ThrottledSeconds: two, MediaErrors: two, MaxCelsius: new(int64(80))}), Review,
			"throttled 2 times for 2 seconds; 2 new media errors; highest reading 80 °C", "speed. The drive met",
		},
		{health{End: log}, Review, "no log at the start", "not all known"},
		{health{Start: log, Warnings: []string{"worn"}}, Review, "warning: worn; no log at the end", "not all known"},
		{health{}, Review, "no log at the start or the end", "not all known"},
		{
			health{Start: &results.Health{MediaErrors: two}, End: &results.Health{MediaErrors: one}}, Review,
			"a counter went backwards, or is in only one log", "not all known",
		},
	} {
		f := DriveHealth(&c.h)
		if f.Status != c.want || f.Measured != c.measured || !strings.Contains(f.Message, c.says) || f.Subject != "" {
			t.Errorf("got %+v\nwant %s, %q and %q", f, c.want, c.measured, c.says)
		}
	}
}
