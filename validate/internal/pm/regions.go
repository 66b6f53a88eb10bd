package pm

import (
	"fmt"
	"regexp"
	"strconv"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
	"github.com/assay-storage/assay/validate/internal/rule"
)

// equalRegions finds a number of regions and the capacity of each, as in "2 of 756 GiB".
var equalRegions = regexp.MustCompile(`(?i)^(\d{1,6}) ?(?:regions? )?(?:of|x|×) ?([\d.]+ ?[MGTP]i?B)$`)

// statedRegions has a finding only for regions that the run does not show, and that do not fit the target or the modules.
func statedRegions(e *rule.Evidence, found *results.Memory) []rule.Finding {
	const key, slack = memoryKey + "regions", 1.1
	said := &e.Disclosure.Memory
	match := equalRegions.FindStringSubmatch(said.Regions)
	var each disclosure.Capacity
	if len(found.Regions) > 0 || len(e.First.Volumes) == 0 || match == nil || each.UnmarshalText([]byte(match[2])) != nil {
		return nil
	}
	count, _ := strconv.ParseInt(match[1], 10, 64)
	inRegions := float64(count) * float64(each)
	inModules := float64(said.Modules) * float64(said.ModuleCapacity)
	target := e.First.Volumes[0].Bytes
	modules := human.Count(said.Modules, "module")
	var other string
	switch {
	case slack*inRegions < float64(target):
		other = "a target of " + human.Bytes(target)
	case inModules > 0 && (inRegions > slack*inModules || inModules > 2*inRegions):
		other = fmt.Sprintf("%s of %s", modules, human.Bytes(int64(said.ModuleCapacity)))
	case said.Interleaved != nil && !*said.Interleaved && count < said.Modules: // 3.2.2
		other = modules + ", not interleaved"
	default:
		return nil
	}
	return rule.One(rule.Ask(key, rule.Quoted(said.Regions)+", and "+other, "They do not fit together. Confirm the regions."))
}
