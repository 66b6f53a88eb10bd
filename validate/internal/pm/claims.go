package pm

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/rule"
)

const memoryKey = "persistent_memory."

func deviceClaims(e *rule.Evidence) []rule.Finding {
	said := &e.Disclosure.Memory
	findings := rule.Differs(metrics.PMFacts(e.Run, e.Disclosure), memoryKey+"interleaved", memoryKey+"bios", memoryKey+"regions")
	found := cmp.Or(e.First.Engine.Memory, &results.Memory{})
	if said.Modules > 0 && found.Modules > 0 && said.Modules != int64(found.Modules) {
		findings = append(findings, otherModules(said.Modules, found))
	}
	modules := cmp.Or(int64(found.Modules), said.Modules)
	if modules == 1 && said.Interleaved != nil && *said.Interleaved {
		findings = append(findings, rule.Breaks(memoryKey+"interleaved", "true, with 1 module", "at least 2 modules", "One module cannot be interleaved."))
	}
	if modules > 0 && said.ModuleCapacity > 0 && len(e.First.Volumes) > 0 {
		findings = append(findings, holdsRegions(modules, int64(said.ModuleCapacity), e.First.Volumes[0].Bytes, found.Regions))
	}
	findings = slices.Concat(findings, deviceCapacity(e, found), statedRegions(e, found),
		numaSetting(e), numaNodes(e), moduleKind(e))
	if findings == nil {
		return rule.One(rule.Exempt("device", "The disclosure says nothing that the run shows otherwise."))
	}
	return findings
}

// deviceCapacity has a finding only for a capacity that can be neither one module's nor that of them all.
// It allows a tenth, as holdsRegions does.
func deviceCapacity(e *rule.Evidence, found *results.Memory) []rule.Finding {
	const key, slack = "device.capacity", 1.1
	said := &e.Disclosure.Memory
	capacity := float64(e.Disclosure.Drive.Capacity)
	if capacity == 0 || len(e.First.Volumes) == 0 {
		return nil
	}
	modules := max(said.Modules, int64(found.Modules))
	target := e.First.Volumes[0].Bytes
	each := float64(said.ModuleCapacity)
	measured := human.Bytes(int64(e.Disclosure.Drive.Capacity))
	limit := fmt.Sprintf("one or all of %s of %s",
		human.Count(modules, "module"), human.Bytes(int64(said.ModuleCapacity)))
	f := rule.Breaks(key, measured, limit, "The modules do not have that capacity.")
	tooLarge := modules > 0 && each > 0 && capacity > slack*each*float64(modules)
	switch {
	case modules > 0 && slack*capacity*float64(modules) < float64(target):
		limit = fmt.Sprintf("enough for %s on %s", human.Bytes(target), human.Count(modules, "module"))
		return rule.One(rule.Breaks(key, measured, limit, rule.Contradicted))
	case slack*capacity < each, tooLarge && said.Modules > 0:
		return rule.One(f)
	case tooLarge, each > 0 && capacity > slack*each && slack*capacity < float64(target):
		return rule.One(f.ForReview("Confirm what has that capacity."))
	}
	return nil
}

var switchedOff = regexp.MustCompile(`(?i)^\W*(numa\W+(is )?)?(disabled|off|false|not enabled)\b`)

// numaSetting has a finding only for NUMA that is said to be off on a host which shows several nodes.
func numaSetting(e *rule.Evidence) []rule.Finding {
	said := e.Disclosure.Memory.NUMA
	if len(e.First.Hosts) == 0 || e.First.Hosts[0].NUMANodes < 2 || !switchedOff.MatchString(said) {
		return nil
	}
	measured := rule.Quoted(said) + ", and " + human.Count(e.First.Hosts[0].NUMANodes, "node") + " in the run"
	return rule.One(rule.Ask(memoryKey+"numa", measured, "The host had NUMA on. Confirm what was switched off."))
}

// otherModules judges a disclosed count that is not the run's. A run lists the target's modules, or in format 1 the host's.
func otherModules(said int64, found *results.Memory) rule.Finding {
	f := rule.Breaks(memoryKey+"modules", human.Int(said), fmt.Sprintf("the %d in the run", found.Modules), rule.Contradicted)
	if said > int64(found.Modules) {
		return f.ForReview("Confirm that the others are in the system, and hold no part of the target.")
	}
	if slices.ContainsFunc(found.Regions, func(r results.Region) bool { return int64(r.Modules) == said }) {
		return f.ForReview("One region has that many. Confirm that the target lies in it.")
	}
	return f
}

// holdsRegions allows a tenth, since makers call a module's GiB GB.
func holdsRegions(modules, each, target int64, regions []results.Region) rule.Finding {
	var inRegions int64
	for _, r := range regions {
		if r.Modules > 0 {
			inRegions += r.Bytes
		}
	}
	seen := max(target, inRegions)
	capacity := rule.Number(modules).Times(rule.Number(each))
	measured := fmt.Sprintf("%s of %s", human.Count(modules, "module"), human.Bytes(each))
	f := rule.Judge(memoryKey+"module_capacity", rule.Number(seen).AtMost(capacity.Times(rule.Fraction(11, 10))), measured,
		"at least the "+human.Bytes(seen)+" in the run", "The modules cannot hold that.")
	if inRegions > 0 && !capacity.AtMost(rule.Number(inRegions).Times(rule.Number(2))) {
		return f.ForReview("Over half of that lies in no region. Confirm the modules' size.")
	}
	return f
}

// captureDescribed checks the items that only the capture's own file can give.
func captureDescribed(e *rule.Evidence) (findings []rule.Finding) {
	c := e.PM.Plan.Capture
	if c == nil {
		return rule.One(rule.Exempt("capture", "The workload is synthetic."))
	}
	var devices string
	if c.Devices > 0 {
		devices = human.Int(c.Devices)
	}
	for _, item := range []struct{ name, value string }{{"level", c.Level}, {"tool", c.Tool}, {"devices", devices}} {
		f := rule.Present("capture's "+item.name, rule.Brief(item.value))
		if rule.Answered(item.name, item.value).Objects() {
			f = rule.Lacks(f.Subject, "Put a line “# "+item.name+": …” at the top of the capture, and run the test again.")
		}
		if item.name == "tool" && (rule.Denies(item.name, item.value) || invented.MatchString(item.value)) {
			f = f.ForReview("No tool took it, and the report calls the workload real-world. Confirm that it is.")
		}
		if !f.Objects() && rule.Evades(item.value) {
			f = f.ForReview(rule.NamesNothing)
		}
		findings = append(findings, f)
	}
	return findings
}
