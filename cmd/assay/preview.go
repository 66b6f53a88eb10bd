package main

import (
	"fmt"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/assay-storage/assay/collect"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
)

func seconds(s float64) string {
	return human.Duration(time.Duration(s * float64(time.Second)).Round(time.Millisecond))
}

func showPreview(c *cli.Context, p collect.Preview) error {
	if c.Bool("json") {
		return printJSON(p)
	}
	rows := [][]string{{"Step", "Load", "Lasts"}}
	untimed := ""
	for _, s := range p.Steps {
		rows = append(rows, []string{s.Name, stepLoad(s), stepLength(s)})
		if s.Seconds == 0 && s.MostSeconds == 0 && s.Bytes > 0 {
			untimed = ", plus the steps that have no set time"
		}
	}
	showColumns("lrl", rows)
	if p.MostSeconds > 0 {
		show("Total time: at least %s and at most %s%s.", seconds(p.Seconds), seconds(p.MostSeconds), untimed)
	} else {
		show("Total time: %s%s.", seconds(p.Seconds), untimed)
	}
	showWriting(p)
	show("")
	for _, t := range p.Targets {
		show("%s (%s of %s) %s", t.Path, human.Bytes(t.UsedBytes), human.Bytes(t.Bytes), fate(t))
	}
	for _, g := range p.Generators {
		show("%s", describeGenerator(g))
	}
	for _, note := range p.Notes {
		show("%s", note)
	}
	for _, f := range p.Failures {
		show("Sure to fail: %s", collect.FailureWords(f))
	}
	show("This was a dry run: nothing was written.")
	return nil
}

func showWriting(p collect.Preview) {
	w := p.Writing
	if w == nil {
		if p.BytesWritten > 0 {
			show("To be written: %s in filling, and then what the timed steps write.", human.Bytes(p.BytesWritten))
		}
		return
	}
	if p.BytesWritten > spec.MiB { // less is only a purge's markers
		show("To be written: %s in filling, which is %s drive fills.", human.Bytes(p.BytesWritten), human.Float(w.Fills, 1))
	}
	if w.MostSeconds == 0 {
		return
	}
	// What the timed steps write depends on the drive, so it is given for a round rate.
	const rate = 100 * spec.MB
	span := func(words func(seconds float64) string) string {
		if w.Seconds == w.MostSeconds {
			return words(w.Seconds)
		}
		return words(w.Seconds) + " to " + words(w.MostSeconds)
	}
	show("The timed steps write for %s. For each 100 MB/s that the drive takes, that is %s, or %s drive fills.",
		span(seconds),
		span(func(s float64) string { return human.Bytes(int64(s * rate)) }),
		span(func(s float64) string { return human.Float(s*rate/float64(p.Targets[0].Bytes), 1) }))
}

func stepLoad(s collect.Step) string {
	switch {
	case s.IOPS > 0:
		return human.Int(s.IOPS) + " IOPS"
	case s.Streams > 0:
		return human.Count(s.Streams, "stream")
	}
	return ""
}

func stepLength(s collect.Step) string {
	switch {
	case s.MostSeconds > 0 && s.Bytes > 0:
		return "until " + human.Bytes(s.Bytes) + " is done, or for " + seconds(s.MostSeconds)
	case s.MostSeconds > 0:
		return seconds(s.Seconds) + " to " + seconds(s.MostSeconds)
	case s.Seconds == 0 && s.Bytes > 0:
		return "until " + human.Bytes(s.Bytes) + " is done"
	case s.Seconds == 0:
		return "until it is done"
	}
	return seconds(s.Seconds)
}

func fate(t collect.Target) string {
	switch {
	case t.Kind == results.ModelledSpace:
		return "is modelled"
	case t.Created:
		return "will be created"
	case t.Overwritten && t.Holds != "":
		return "WILL BE OVERWRITTEN, and holds " + t.Holds
	case t.Overwritten:
		return "WILL BE OVERWRITTEN"
	}
	return "is only read"
}

func describeGenerator(g collect.Generator) string {
	words := fmt.Sprintf("Host %s: %s on %d of %d processors", g.Host, human.Count(g.Threads, "thread"), g.Cores, g.LogicalCPUs)
	if g.Depth > 0 {
		words += ", a depth of " + human.Int(g.Depth)
	}
	switch difference := g.ClockDifference.Round(20 * time.Millisecond); {
	case g.ClockDifference == 0: // it is this host
	case difference > 0:
		words += ", its clock " + human.Duration(difference) + " ahead"
	case difference < 0:
		words += ", its clock " + human.Duration(-difference) + " behind"
	default:
		words += ", its clock within 10 ms"
	}
	return words + "."
}
