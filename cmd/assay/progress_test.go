package main

import (
	"bufio"
	"io"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/mattn/go-runewidth"
	"github.com/vbauerster/mpb/v8"

	"github.com/assay-storage/assay/collect"
)

// drawnBar is the two lines that a terminal of some width shows.
func drawnBar(p collect.Progress, width int) (above, bar string) {
	screen, out := io.Pipe()
	d := &display{updates: make(chan update, 1)}
	d.Progress(p)
	go func() {
		d.bar(mpb.WithOutput(out), mpb.WithWidth(width), mpb.WithAutoRefresh(), mpb.WithRefreshRate(time.Millisecond))
		_ = out.Close()
	}()
	escapes := regexp.MustCompile(`\x1b\[\d*[A-Z]`)
	for lines := bufio.NewScanner(screen); lines.Scan(); {
		above, bar = bar, escapes.ReplaceAllString(lines.Text(), "")
		if strings.Contains(above, "IOPS") && strings.Contains(bar, "=") {
			break
		}
	}
	close(d.updates)
	_, _ = io.Copy(io.Discard, screen)
	return above, bar
}

func TestTheBarHasRoomOnEightyColumns(t *testing.T) {
	t.Parallel()
	above, bar := drawnBar(collect.Progress{
		Phase:      "Cumulative workload, histogram T128",
		Detail:     "measurement",
		IOPS:       12_345_678,
		MBps:       50_568,
		ResponseMs: 0.0104,
		Done:       0.5,
		Left:       11*time.Hour + 59*time.Minute + 59*time.Second,
	}, 80)
	if !strings.HasPrefix(above, "Cumulative workload, histogram T128") || !strings.HasSuffix(above, "0.0104 ms") {
		t.Errorf("the caption is %q", above)
	}
	if strings.Index(bar, "]") < 50 || !strings.Contains(bar, " 50%, 11 h 59 min") {
		t.Errorf("the bar is %q", bar)
	}
	if runewidth.StringWidth(above) > 80 || runewidth.StringWidth(bar) > 80 {
		t.Errorf("a line would wrap:\n%s\n%s", above, bar)
	}
}
