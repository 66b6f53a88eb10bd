package main

import (
	"fmt"
	"os"
	"strings"
	"sync/atomic"
	"time"

	"github.com/mattn/go-runewidth"
	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
	"golang.org/x/term"

	"github.com/assay-storage/assay/collect"
	"github.com/assay-storage/assay/internal/human"
)

const (
	barSteps = 1000
	// widestBar is the most columns that the display takes, of which besideBar are for the time that is left.
	widestBar, besideBar = 100, 28
	// plainEvery is how often a long phase gets another line in a log.
	plainEvery = time.Minute
)

// display shows a job's progress: as a bar on a terminal, and otherwise as
// plain lines. It prints from its own goroutine, so that a stalled terminal
// cannot hold up the run.
type display struct {
	updates chan update
	done    chan struct{}
}

type update struct {
	progress collect.Progress
	notice   string
}

func newDisplay() *display {
	d := &display{updates: make(chan update, 8192), done: make(chan struct{})}
	go func() {
		defer close(d.done)
		if term.IsTerminal(int(os.Stderr.Fd())) {
			d.bar(mpb.WithOutput(os.Stderr))
		} else {
			d.lines()
		}
	}()
	return d
}

func (d *display) Progress(p collect.Progress) {
	if len(d.updates) == 0 {
		d.send(update{progress: p})
	}
}

func (d *display) Notice(message string) { d.send(update{notice: message}) }

func (d *display) send(u update) {
	select {
	case d.updates <- u:
	default:
	}
}

func (d *display) close() {
	close(d.updates)
	<-d.done
}

func place(p collect.Progress) string { return human.Line(strings.TrimSpace(p.Phase + " " + p.Detail)) }

func rates(p collect.Progress) string {
	return fmt.Sprintf("%9s IOPS %7s MB/s %9s",
		human.Float(p.IOPS, 0), human.Float(p.MBps, 0), human.Millis(p.ResponseMs))
}

func timeLeft(p collect.Progress) string { return human.Duration(p.Left.Round(time.Second)) + " left" }

// status is a line of a log.
func status(p collect.Progress) string {
	return fmt.Sprintf("%-24s %s  %s", place(p), rates(p), timeLeft(p))
}

func progressMade(p collect.Progress) string {
	if p.Phase == "" {
		return ""
	}
	return fmt.Sprintf(" %d%%, %s", int(100*p.Done), timeLeft(p))
}

// caption fills a width, and shortens the place to keep the rates in it.
func caption(p collect.Progress, width int) string {
	if p.Phase == "" {
		return "Starting"
	}
	room := max(width-runewidth.StringWidth(rates(p))-1, 1)
	return runewidth.FillRight(runewidth.Truncate(place(p), room, "…"), room) + " " + rates(p)
}

func (d *display) lines() {
	var phase string
	var last time.Time
	for u := range d.updates {
		if u.notice != "" {
			say("%s", u.notice)
		} else if u.progress.Phase != phase || time.Since(last) >= plainEvery {
			phase, last = u.progress.Phase, time.Now()
			say("%s", status(u.progress))
		}
	}
}

// bar has a line to itself, under the caption.
func (d *display) bar(options ...mpb.ContainerOption) {
	var now atomic.Pointer[collect.Progress]
	now.Store(&collect.Progress{})
	area := mpb.New(options...)
	above := area.New(barSteps, mpb.NopStyle(), mpb.BarFillerTrim(), mpb.PrependDecorators(
		decor.Any(func(s decor.Statistics) string { return caption(*now.Load(), min(s.AvailableWidth, widestBar)) }),
	))
	bar := area.AddBar(barSteps, mpb.BarFillerTrim(), mpb.BarWidth(widestBar-besideBar), mpb.AppendDecorators(
		decor.Any(func(decor.Statistics) string { return progressMade(*now.Load()) }, decor.WC{W: besideBar}),
	))
	var late []string
	for u := range d.updates {
		if u.notice == "" {
			now.Store(&u.progress)
			bar.SetCurrent(min(int64(u.progress.Done*barSteps), barSteps-1))
		} else if _, err := fmt.Fprintln(area, human.Printable(u.notice)); err != nil {
			late = append(late, u.notice)
		}
	}
	above.Abort(true)
	bar.Abort(true)
	area.Wait()
	for _, notice := range late {
		say("%s", notice)
	}
}

// plainNotices follows a job that has no progress to show yet.
type plainNotices struct{}

func (plainNotices) Progress(collect.Progress) {}

func (plainNotices) Notice(message string) { say("%s", message) }
