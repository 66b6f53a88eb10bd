package main

import (
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/assay-storage/assay/collect"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/metrics"
)

func spc2VolumeFlag() cli.Flag {
	return list("asu", "a volume of SPC-2's ASU is `PATH`; repeat for several, in order")
}

func spc2Command() *cli.Command {
	return &cli.Command{
		Name:  "spc2",
		Usage: "run SPC-2, from the pre-fill to the first persistence run",
		Description: example("assay collect spc2 --asu /dev/sdx --streams 64 --vod-streams 2000 --out run",
			"assay collect spc2 --scratch scratch --capacity 1GiB --streams 8 --vod-streams 20 --time-scale 0.001 "+
				"--out trial"),
		Flags: newRunFlags(slices.Concat([]cli.Flag{
			spc2VolumeFlag(),
			text("streams", "give each LFP and LDQ sequence a maximum of `N` streams"),
			list("lfp-streams", "the maxima of LFP's six sequences, as `N,N,...`, if they differ"),
			list("ldq-streams", "the maxima of LDQ's four sequences, as `N,N,...`, if they differ"),
			text("vod-streams", "serve `N` video streams"),
			text("vod-depth", "keep at most `N` video reads in flight (default: by the streams, up to 2048)"),
			text("ramp-up", "ramp each run up for `TIME` (default: 3min)"),
			text("first-ramp-up", "ramp each sequence's first run up for `TIME` (default: as the others; "+
				"at least 10min for LDQ 11 and 16)"),
			text("vod-ramp-up", "ramp the video streams up for `TIME` (default: 20min)"),
			toggle("energy", "run SPC-2/E: add the idle test, and measure each run for 10 minutes"),
			text("idle", "make the last idle phase last `TIME` (default: 30min)"),
			text("idle-states", "put `N` idle phases before the last (default: none)"),
			text("idle-state", "make each of those last `TIME` (default: 10min)"),
			hostStreamsFlag(),
		}, hostFlags())...),
		Action: func(c *cli.Context) error {
			var plan collect.SPC2Plan
			return collection[collect.SPC2Plan]{
				plan:     &plan,
				options:  &plan.Options,
				prepare:  collect.SPC2,
				argument: noArgument,
			}.run(c)
		},
	}
}

var spc2Prober = prober{
	volumeFlag: "asu",
	load: func(found *collect.Probed) (flags, words string) {
		flags = fmt.Sprintf("--streams %d --vod-streams %d", found.Streams, found.VODStreams)
		words = fmt.Sprintf("%d streams, and %s", found.Streams, human.Count(found.VODStreams, "video stream"))
		return flags, words
	},
}

func showSPC2(f *metrics.Figures) {
	m := f.SPC2
	rows := [][]string{{"Sequence", "Run", "Streams", "MB/s", "Per stream"}}
	var reported []*metrics.Phase
	for _, q := range m.Sequences {
		if p := q.Reported; p != nil {
			reported = append(reported, p)
			rows = append(rows, []string{
				q.Name,
				p.Name,
				human.Int(p.Streams),
				twoPlaces(p.MBps),
				twoPlaces(p.PerStream()),
			})
		}
	}
	showColumns("llrrr", rows)
	showTails(reported)
	known := [][]string{
		figure("SPC-2 MBPS", m.MBps, twoPlaces),
		figure("LFP (MB/s)", m.LFPMBps, twoPlaces),
		figure("LDQ (MB/s)", m.LDQMBps, twoPlaces),
		figure("VOD (MB/s)", m.VODMBps, twoPlaces),
		figure("Total price", m.TotalPrice, metrics.Money.String),
		figure("Price per MBPS", m.PricePerMBps, metrics.Money.String),
	}
	if m.Energy != nil && m.Energy.Composite != nil {
		c := m.Energy.Composite
		known = append(known,
			[]string{"Nominal power (W)", twoPlaces(c.NominalWatts)},
			[]string{"Nominal traffic (MB/s)", twoPlaces(c.NominalMBps)},
			[]string{"MB/s per watt", twoPlaces(c.MBpsPerWatt)},
			[]string{"Annual energy (kWh)", twoPlaces(c.AnnualKWh)},
		)
	}
	showKnown(known...)
}
