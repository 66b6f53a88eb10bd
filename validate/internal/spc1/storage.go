package spc1

import (
	"fmt"
	"maps"
	"slices"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/rule"
	"github.com/assay-storage/assay/validate/internal/spc"
)

func addressable(v results.Volume) int64 { return v.Bytes }
func used(v results.Volume) int64        { return v.UsedBytes }

func volumesAlike(size func(results.Volume) int64) rule.Check {
	return func(e *rule.Evidence) (findings []rule.Finding) {
		if len(e.First.Volumes) == 0 {
			return rule.One(rule.Lacks("volumes", spc.NoVolumes))
		}
		byASU := map[int][]int64{}
		for _, v := range e.First.Volumes {
			byASU[v.ASU] = append(byASU[v.ASU], size(v))
		}
		for _, asu := range slices.Sorted(maps.Keys(byASU)) {
			findings = append(findings, allEqual(fmt.Sprintf("ASU-%d", asu), byASU[asu]))
		}
		return findings
	}
}

func allEqual(subject string, sizes []int64) rule.Finding {
	if len(sizes) == 1 {
		return rule.Exempt(subject, "The ASU has one volume.")
	}
	least := slices.Min(sizes)
	most := slices.Max(sizes)
	bytes := human.Int(least)
	if least != most {
		bytes += " to " + human.Int(most)
	}
	measured := fmt.Sprintf("%d volumes of %s bytes", len(sizes), bytes)
	return rule.Judge(subject, least == most, measured, "all equal", "The volumes differ.")
}

func utilization(e *rule.Evidence) []rule.Finding {
	c := e.SPC1.Capacity
	if c.ASUBytes == 0 {
		return rule.One(rule.Undisclosed("storage.asu_capacity"))
	}
	if c.PhysicalBytes == 0 {
		return rule.One(rule.Undisclosed("storage.devices"))
	}
	share := rule.Fraction(c.ASUBytes, c.PhysicalBytes)
	measured := fmt.Sprintf("%s (%s of %s)", share.Percent(), human.Bytes(c.ASUBytes), human.Bytes(c.PhysicalBytes))
	least := fmt.Sprint(spec.MinUtilizationPercent, "%")
	if c.ASUBytes > c.PhysicalBytes {
		if why := whyNotOverfull(e.SPC1); why != "" {
			return rule.One(rule.Breaks("ASUs", measured, least+" to 100%", why+" Check storage.devices."))
		}
	}
	ok := rule.Fraction(spec.MinUtilizationPercent, 100).AtMost(share)
	return rule.One(rule.Judge("ASUs", ok, measured, "at least "+least, "The ASUs use too little of the physical capacity."))
}

func asuShare(asu int, clause string) rule.Rule {
	name := fmt.Sprintf("ASU-%d", asu)
	want := spec.ASUPercent[asu-1]
	check := func(e *rule.Evidence) []rule.Finding {
		c := e.SPC1.Capacity
		if c.ASUBytes == 0 {
			return rule.One(rule.Undisclosed("storage.asu_capacity"))
		}
		share := rule.Fraction(c.ASUs[asu-1], c.ASUBytes)
		ok := share.Distance(rule.Fraction(want, 100)).AtMost(rule.Fraction(spec.ASUTolerancePerMille, 1000))
		limit := fmt.Sprintf("%d%% within %g points", want, spec.ASUTolerancePerMille/10.0)
		return rule.One(rule.Judge(name, ok, share.Percent(), limit, "The ASUs are not in the proportions 45:45:10."))
	}
	summary := fmt.Sprintf("%s holds %d%% of the capacity, within half a point", name, want)
	return rule.New(fmt.Sprintf("asu%d-share", asu), clause, check, summary)
}

// contentFound is what a step that reads blocks back found, or nil.
func contentFound(p *results.Part, phase string) *results.Content {
	for _, event := range p.Events {
		if event.Content != nil && event.Phase == phase {
			return event.Content
		}
	}
	return nil
}

func blocksIn(c *results.Content) int64 { return c.Text + c.Binary + c.Sparse + c.Other }

func contentMix(e *rule.Evidence) []rule.Finding {
	return []rule.Finding{
		holdsMix(contentFound(e.First, spec.Verify1)).About(spec.Verify1),
		holdsMix(contentFound(e.First, spec.Verify2)).About(spec.Verify2),
	}
}

func holdsMix(c *results.Content) rule.Finding {
	if c == nil {
		return rule.Lacks("", "The run has no sample of the content.")
	}
	n := blocksIn(c)
	if n < spec.ContentMinSamples {
		f := rule.Meets("", human.Count(n, "block"), "at least "+human.Int(spec.ContentMinSamples))
		return f.Unproven("The sample is too small to judge by.")
	}
	share := func(blocks int64) string { return rule.Fraction(blocks, n).Percent() }
	measured := fmt.Sprintf("%s text, %s binary, %s sparse", share(c.Text), share(c.Binary), share(c.Sparse))
	limit := fmt.Sprintf("%d%%, %d%%, %d%% within %d points",
		spec.TextPercent, spec.BinaryPercent, spec.SparsePercent, spec.ContentTolerance)
	ok := spec.IsContentMix(c.Text, c.Binary, c.Sparse, n)
	f := rule.Judge("", ok, measured, limit, "The ASUs do not hold the required content.")
	ofSample := func(blocks int64) string { return human.Int(blocks) + " of " + human.Count(n, "block") }
	switch {
	case ok && c.Zeroed > 0:
		return rule.Breaks("", ofSample(c.Zeroed)+" zeroed", "none",
			"The run writes no block of zeros, so the storage lost those data or was never filled there.")
	case ok && 1000*c.Other > n:
		return rule.Ask("", ofSample(c.Other)+" of none of the three kinds",
			"The run wrote nothing like them. Ask what else wrote to the ASUs, or damaged them.")
	}
	return f
}
