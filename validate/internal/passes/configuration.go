package passes

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/rule"
)

// SameConfiguration compares each later part with the first.
func SameConfiguration(e *rule.Evidence) (findings []rule.Finding) {
	for _, p := range e.Run.Parts[1:] {
		changes := changesIn(e.First, p)
		f := rule.Meets(p.Folder(), cmp.Or(strings.Join(changes, "; "), "no change"), "as in "+e.First.Folder())
		if changes != nil {
			f = f.ForReview("The passes were not all measured alike. Judge whether they may stand together.")
		}
		findings = append(findings, f)
	}
	if findings == nil {
		return rule.One(rule.Exempt("run", "The run was not resumed."))
	}
	return findings
}

// setting is something about a part that bears on its figures.
type setting struct{ name, value string }

func settingsOf(p *results.Part) []setting {
	var h results.Host
	var v results.Volume
	if len(p.Hosts) > 0 && len(p.Volumes) > 0 {
		h, v = p.Hosts[0], p.Volumes[0]
	}
	workers := "sleeping"
	if p.Engine.Polls {
		workers = "polling"
	}
	return []setting{
		{"engine", strings.TrimSpace(p.Engine.Name + " " + p.Engine.Version)},
		{"workers", workers},
		{"Assay", p.Program},
		{"host", h.Name},
		{"host's model", h.Model},
		{"processors", fmt.Sprint(h.LogicalCPUs, " × ", h.CPU)},
		{"memory", metrics.Memory(h)},
		{"system", strings.TrimSpace(h.OS + " " + h.Kernel)},
		{"adapter", v.Adapter},
		{"interface", v.Interface},
		{"drive", strings.TrimSpace(v.Model + " " + v.Serial)},
		{"firmware", v.Firmware},
		{"identifier", v.ID},
		{"capacity", human.Count(v.Bytes, "byte")},
		{"sector", human.Block(v.SectorBytes)},
	}
}

func changesIn(first, later *results.Part) (changes []string) {
	now := settingsOf(later)
	for i, was := range settingsOf(first) {
		if now[i] != was {
			changes = append(changes, fmt.Sprintf("%s %s, and then %s", was.name, cmp.Or(was.value, "unknown"), cmp.Or(now[i].value, "unknown")))
		}
	}
	return changes
}
