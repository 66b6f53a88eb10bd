package section

import (
	"fmt"
	"slices"
	"strings"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/results"
)

// Surroundings says what lay under the volumes, and what limited the generator's processors.
// It is empty for a run that recorded neither.
func (r *Report) Surroundings() []doc.Block {
	t := block.Facts("Under the Volumes and the Generator")
	t.Add(stackRows(r.Run)...)
	t.Add(processorRows(r.Run)...)
	if len(t.Rows) == 0 {
		return nil
	}
	return []doc.Block{t}
}

// groups gathers the things that share a description, in the order in which they were met.
type groups struct {
	descriptions []string
	members      map[string][]string
}

func (g *groups) add(description, member string) {
	if g.members == nil {
		g.members = map[string][]string{}
	}
	if g.members[description] == nil {
		g.descriptions = append(g.descriptions, description)
	}
	if !slices.Contains(g.members[description], member) {
		g.members[description] = append(g.members[description], member)
	}
}

const mostNamed = 3

// named names a few things, and counts more.
func named(members []string, noun string) string {
	if len(members) > mostNamed {
		return human.Count(len(members), noun)
	}
	return human.List(members, "and")
}

// hostName tells a part's hosts apart, even if they share a name.
func hostName(p *results.Part, host int) string {
	if len(p.Hosts) == 1 {
		return p.Hosts[host].Name
	}
	return fmt.Sprintf("%s (host %d)", p.Hosts[host].Name, host+1)
}

// stackRows has a row for each kind of stack.
func stackRows(run *results.Run) (rows []doc.Row) {
	var volumes, hosts groups
	several := false
	for _, p := range run.Parts {
		for _, s := range p.Stacks {
			volumes.add(layers(s), p.Volumes[s.Volume].Path)
			hosts.add(layers(s), hostName(p, s.Host))
			several = several || len(p.Hosts) > 1
		}
	}
	for _, stack := range volumes.descriptions {
		where := "Under " + named(volumes.members[stack], "volume")
		if several {
			where += ", on " + named(hosts.members[stack], "host")
		}
		rows = append(rows, block.Row(where, stack))
	}
	return rows
}

var layerWords = map[results.LayerKind]string{
	results.MappingLayer:  "a mapping",
	results.CacheLayer:    "a cache of the host's",
	results.FileLayer:     "a file",
	results.MemoryLayer:   "the host's memory",
	results.InternalLayer: "a drive in the host",
	results.AttachedLayer: "attached storage",
}

// layers names each kind of layer once, from the top.
func layers(s results.Stack) string {
	var names []string
	for _, l := range s.Layers {
		name := layerWords[l.Kind]
		if l.Driver != "" {
			name += " (" + l.Driver + ")"
		}
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return block.Capital(strings.Join(names, ", then "))
}

// processorRows has a row for each limit on the hosts' processors, or says that there was no quota.
func processorRows(run *results.Run) (rows []doc.Row) {
	var quotas, confinements groups
	recorded := false
	for _, p := range run.Parts {
		for _, e := range p.Events {
			had := e.Processor
			if had == nil {
				continue
			}
			recorded = true
			if had.QuotaMillis > 0 {
				quotas.add(human.Float(float64(had.QuotaMillis)/1000, 2)+" processors", hostName(p, had.Host))
			}
			if all := p.Hosts[had.Host].LogicalCPUs; had.CPUs < all {
				confinements.add(fmt.Sprintf("%d of %d", had.CPUs, all), hostName(p, had.Host))
			}
		}
	}
	if recorded && quotas.descriptions == nil {
		rows = append(rows, block.Row("Processor quota", "None"))
	}
	for _, quota := range quotas.descriptions {
		rows = append(rows, block.Row("Processor quota", quota+", on "+named(quotas.members[quota], "host")))
	}
	for _, share := range confinements.descriptions {
		rows = append(rows, block.Row("Processors allowed", share+", on "+named(confinements.members[share], "host")))
	}
	return rows
}
