package spc1

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/rule"
	"github.com/assay-storage/assay/validate/internal/spc"
)

const (
	optimizedKey = "storage.optimized_asus"
	freeSpaceKey = "storage.free_space"
)

func spaceOptimization(e *rule.Evidence) []rule.Finding {
	const key = "storage.optimization"
	optimized := e.SPC1.Optimized
	words := e.Disclosure.Storage.Optimization
	switch {
	case optimized == nil:
		return rule.One(rule.Undisclosed(optimizedKey))
	case len(optimized) > 0 && rule.Denies(key, words):
		return rule.One(rule.Breaks(key, "none", "the optimization of the ASUs in "+optimizedKey,
			"The disclosure lists optimized ASUs and says that there is no optimization."))
	case len(optimized) > 0:
		return rule.One(rule.Declared(key, words, "Confirm that it is general-purpose, transparent and applied to all of each ASU."))
	case rule.Says(key, words) && !describesReduction(words):
		denied := rule.Ask(key, rule.Quoted(words), "No ASU is listed as optimized. Confirm that this says the same.")
		return rule.One(rule.Worst(undisclosedOptimization(e), denied))
	case rule.Says(key, words):
		return rule.One(rule.Breaks(optimizedKey, "none", "the ASUs that storage.optimization describes",
			"The disclosure describes an optimization and says that no ASU uses one."))
	}
	return rule.One(undisclosedOptimization(e))
}

// consumed is the fall in free space from the first reading to the last that there is.
func consumed(m *metrics.SPC1) (bytes int64, known bool) {
	first, last := m.FreeSpace[0], cmp.Or(m.FreeSpace[2], m.FreeSpace[1])
	if first == nil || last == nil || m.ASUBytes == 0 {
		return 0, false
	}
	return *first - *last, true
}

func describeRatio(m *metrics.SPC1, taken int64) string {
	return fmt.Sprintf("%s of ASUs took %s, a ratio of %s",
		human.Bytes(m.ASUBytes), human.Bytes(taken), human.Float(rule.Fraction(m.ASUBytes, taken).Float(), 2))
}

// The drivers that may reduce the data, and the settings that have an array do so.
var (
	reducingDriver  = regexp.MustCompile(`^(dm-vdo|zvol|zfs)$`)
	reducingSetting = regexp.MustCompile(`(?i)compress|dedup|data.?reduction`)
)

// unused finds the words, beside plain negations, for a feature that was there and did nothing.
var unused = regexp.MustCompile(`(?i)\b(neither|nor|(un|non-?)(compress|dedup)|inactive|deactivat|bypass|unlicen|` +
	`available|supported|supports|offers|optional)`)

// describesReduction reports whether a text can only mean that the data were reduced.
func describesReduction(text string) bool {
	return reducingSetting.MatchString(text) && !input.Negates(text) && !unused.MatchString(text)
}

var sentenceEnd = regexp.MustCompile(`[.;]\s`)

// undisclosedOptimization looks for signs of one under the volumes, among the settings,
// in the product's description and in each later reading.
func undisclosedOptimization(e *rule.Evidence) rule.Finding {
	const confirm = "Confirm that it does not reduce the ASUs' data."
	m := e.SPC1
	findings := rule.One(rule.Exempt(optimizedKey, "No ASU is space-optimized."))
	if l := spc.LayerDrivenBy(e.First, reducingDriver); l != nil {
		findings = append(findings, rule.Ask(optimizedKey, fmt.Sprintf("none, and %s (%s) in the run", l.Name, l.Driver), confirm))
	}
	if setting := spc.SwitchedOn(e.Disclosure.Configuration.Tuning, reducingSetting); setting != "" {
		findings = append(findings, rule.Ask(optimizedKey, "none, and "+setting, confirm))
	}
	for _, sentence := range sentenceEnd.Split(e.Disclosure.Product.Description, -1) {
		if reducingSetting.MatchString(sentence) && !input.Negates(sentence) {
			findings = append(findings, rule.Ask(optimizedKey, "none, and "+rule.Quoted(sentence)+" of the product",
				"The description may name only the features that were used (10.8.1.3). Confirm which holds."))
		}
	}
	for _, later := range m.FreeSpace[1:] {
		if first := m.FreeSpace[0]; first != nil && later != nil {
			findings = append(findings, signsOfOptimization(m, *first-*later)...)
		}
	}
	return rule.Worst(findings...)
}

// signsOfOptimization allows that volumes whose space was set aside at once
// take next to none later, and a tenth for GiB that were called GB.
func signsOfOptimization(m *metrics.SPC1, taken int64) []rule.Finding {
	switch {
	case taken <= m.ASUBytes/100 || taken >= m.ASUBytes-m.ASUBytes/10:
		return nil
	case taken < m.ASUBytes/spec.PossibleOptimization:
		return rule.One(rule.Ask(optimizedKey, "none, and "+describeRatio(m, taken),
			"That is too much for metadata, and too little for the data. Ask what took it."))
	case isSomeASUs(m, taken):
		return rule.One(rule.Ask(optimizedKey, "none, and "+describeRatio(m, taken),
			"That is the size of some of the ASUs. Confirm that the others' space was set aside at once."))
	}
	return rule.One(rule.Breaks(optimizedKey, "none, and "+describeRatio(m, taken), "a ratio of 1",
		"The free space shows an optimization that is not disclosed."))
}

// isSomeASUs reports whether the space is, within a hundredth, that of one ASU or of all but one.
func isSomeASUs(m *metrics.SPC1, taken int64) bool {
	near := func(size int64) bool { return max(taken-size, size-taken) <= size/100 }
	return slices.ContainsFunc(m.ASUs, func(size int64) bool { return near(size) || near(m.ASUBytes-size) })
}

// spaceAt is the physical space that the ASUs take if the optimized ones shrink by the ratio.
func spaceAt(m *metrics.SPC1, ratio float64) (bytes int64) {
	for i, size := range m.ASUs {
		if slices.Contains(m.Optimized, i+1) {
			size = int64(float64(size) / ratio)
		}
		bytes += size
	}
	return bytes
}

// leastStored is the least physical space that the ASUs' data can take.
func leastStored(e *rule.Evidence) int64 { return spaceAt(e.SPC1, spec.PossibleOptimization) }

func optimizationRatio(e *rule.Evidence) []rule.Finding {
	m := e.SPC1
	taken, known := consumed(m)
	switch {
	case m.Optimized == nil:
		return rule.One(rule.Undisclosed(optimizedKey))
	case len(m.Optimized) == 0:
		return rule.One(rule.Exempt(freeSpaceKey, "No ASU is space-optimized."))
	case !known || m.FreeSpace[2] == nil || taken <= 0:
		return rule.One(rule.Lacks(freeSpaceKey, "The readings of the free space give no ratio."))
	}
	findings := rule.One(possibleRatio(m, taken).About(freeSpaceKey))
	if filled := m.FreeSpace[1]; filled != nil && *filled < *m.FreeSpace[0] {
		findings = append(findings, possibleRatio(m, *m.FreeSpace[0]-*filled).About(freeSpaceKey+".after_prefill"))
	}
	return findings
}

func possibleRatio(m *metrics.SPC1, taken int64) rule.Finding {
	// ASUs that are not optimized take their whole size, unless that was set aside before the first reading.
	unoptimized := spaceAt(m, math.Inf(1))
	setAside := taken <= m.ASUBytes-unoptimized
	possible := rule.Fraction(m.ASUBytes, taken).AtMost(rule.Number(spec.PossibleOptimization)) &&
		(setAside || taken >= spaceAt(m, spec.PossibleOptimization))
	f := rule.Judge("", possible, describeRatio(m, taken), fmt.Sprintf("at most %d, and 1 where not optimized", spec.PossibleOptimization),
		"The data are unique and a fifth of them incompressible, so that cannot be. Check the readings and their units.")
	if possible && taken < spaceAt(m, spec.LikelyOptimization) {
		return f.ForReview(fmt.Sprintf("The optimized ASUs would have shrunk by more than %g, which no general-purpose "+
			"compressor does with these data. Confirm the readings.", spec.LikelyOptimization))
	}
	return f
}

// whyNotOverfull says why ASUs that exceed the physical capacity cannot have fitted. It is empty if they can.
func whyNotOverfull(m *metrics.SPC1) string {
	taken, known := consumed(m)
	switch {
	case len(m.Optimized) == 0:
		return "Without space optimization the ASUs cannot exceed the physical capacity."
	case !known:
		return "No readings of the free space show that the ASUs fitted."
	case taken > m.PhysicalBytes || *m.FreeSpace[0] > m.PhysicalBytes || taken < spaceAt(m, spec.PossibleOptimization):
		return fmt.Sprintf("The readings do not bear that out: %s was free, of which the ASUs took %s.",
			human.Bytes(*m.FreeSpace[0]), human.Bytes(taken))
	}
	return ""
}

// freeSpace checks the readings at the given moments. They are required only with optimization, and must always be possible.
func freeSpace(moments ...results.Moment) rule.Check {
	return func(e *rule.Evidence) (findings []rule.Finding) {
		if e.SPC1.Optimized == nil {
			return rule.One(rule.Undisclosed(optimizedKey))
		}
		for _, moment := range moments {
			findings = append(findings, freeAt(e, moment))
		}
		return findings
	}
}

// leastPool is less than any pool has free unless it is full. A smaller reading was made without its unit.
const leastPool = spec.MB

func freeAt(e *rule.Evidence, moment results.Moment) rule.Finding {
	m := e.SPC1
	key := freeSpaceKey + "." + string(moment)
	at := slices.Index(metrics.Moments(), moment)
	optimized := len(m.Optimized) > 0
	if m.FreeSpace[at] == nil && optimized {
		return rule.Undisclosed(key)
	}
	if m.FreeSpace[at] == nil {
		return rule.Exempt(key, "No ASU is space-optimized.")
	}
	free, first := *m.FreeSpace[at], m.FreeSpace[0]
	measured := human.Bytes(free)
	switch {
	case m.PhysicalBytes > 0 && free > m.PhysicalBytes:
		return rule.Breaks(key, measured, "at most "+human.Bytes(m.PhysicalBytes), "The free space exceeds the physical capacity.")
	case free > 0 && free < leastPool:
		return rule.Breaks(key, measured, "a size with its unit", "No pool has so few bytes free. The reading must have lost its unit.")
	case optimized && at > 0 && first != nil && free >= *first:
		return rule.Breaks(key, measured, "less than "+human.Bytes(*first), "Filling the ASUs cannot have taken no space.")
	}
	var stored int64
	if at > 0 && m.Optimized != nil {
		stored = leastStored(e)
		measured += ", beside at least " + human.Bytes(stored) + " of data"
	}
	if m.PhysicalBytes > 0 && free+stored > m.PhysicalBytes {
		return rule.Breaks(key, measured, "at most "+human.Bytes(m.PhysicalBytes)+" together",
			"The devices cannot hold both. The reading is wrong, or an optimization is not disclosed.")
	}
	f := rule.Present(key, measured)
	if left := spc.DescribedRoom(&e.Disclosure.Storage); left > 0 && free+stored > left {
		f = f.ForReview("That is more than the " + human.Bytes(left) + " that the protection leaves. " +
			"Ask whether the reading counts the protection as free (2.5.2), which would inflate the effectiveness ratio.")
	}
	if declared := e.Disclosure.Storage.FreeSpace.Readings()[at]; declared != nil && int64(*declared) != free {
		return rule.Worst(rule.Agrees(key, *declared, free), f)
	}
	return f
}
