package spc1

import (
	"fmt"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/fdr/internal/spc"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
)

// generator is 10.8.4.5.
func (r report) generator() []doc.Block {
	p := r.First.Plan.SPC1
	if p == nil {
		return []doc.Block{r.Generator("")}
	}
	rows := append(loadRows(p.IOPS, int64(len(r.First.Hosts))),
		block.Row("SUSTAIN", human.Duration(p.Sustain)+", after a transition of "+human.Duration(p.SustainTransition)),
		block.Row("Other transitions", human.Duration(p.Transition)),
		block.Row("Most requests in flight", r.depth(p)),
	)
	return append([]doc.Block{r.Generator("", rows...)}, r.commands(p)...)
}

// loadRows has the load, and each host's part of it. Every host has at least one whole SSU.
func loadRows(iops, hosts int64) []doc.Row {
	const name = "Load at 100%"
	units := (iops + spec.SSUIOPS - 1) / spec.SSUIOPS
	if hosts <= 1 {
		return []doc.Row{block.Row(name, human.Int(iops)+" IOPS, in "+human.Count(units, "SSU"))}
	}
	units = max(units, hosts)
	each := func(total int64) string {
		return section.Range([]int64{total / hosts, (total + hosts - 1) / hosts}, human.Int)
	}
	own := each(units) + " SSUs"
	if units == hosts {
		own = "1 SSU"
	}
	return []doc.Row{
		block.Row(name, fmt.Sprintf("%s IOPS from %s, in %s",
			human.Int(iops), human.Count(hosts, "host"), human.Count(units, "SSU"))),
		block.Row("Each host's part of it", each(iops)+" IOPS, in "+own),
	}
}

// depth is the limit on requests in flight, which applies to each host.
func (r report) depth(p *results.SPC1Plan) string {
	if len(r.First.Hosts) <= 1 {
		return human.Int(p.Depth)
	}
	depths := r.HostDepths()
	if depths == nil {
		return human.Int(p.Depth) + " on each host"
	}
	total := 0
	for _, depth := range depths {
		total += depth
	}
	return section.Range(depths, human.Int) + " on each host, and " + human.Int(total) + " in all"
}

func (r report) commands(p *results.SPC1Plan) []doc.Block {
	load := []string{spc.CountFlag("iops", p.IOPS)}
	// Hosts whose depths differ have each sized their own.
	if depths := append(r.HostDepths(), p.Depth); section.Range(depths, human.Int) == human.Int(p.Depth) {
		load = append(load, spc.CountFlag("depth", p.Depth))
	}
	load = append(load,
		spc.TimeFlag("sustain", p.Sustain),
		spc.TimeFlag("sustain-transition", p.SustainTransition),
		spc.TimeFlag("transition", p.Transition),
	)
	var freeSpace []string
	if command := r.First.Plan.FreeSpaceCommand; command != "" {
		freeSpace = []string{spc.Flag("free-space-command", command)}
	}
	return r.Commands(r.VolumeFlags("asu1", 1), r.VolumeFlags("asu2", 2), r.VolumeFlags("asu3", 3), load, freeSpace)
}
