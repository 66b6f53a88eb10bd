package section

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

// Hosts lists the kinds of host, each with its number.
// They come from the run, or for an imported run from the disclosure.
func (r *Report) Hosts() (kinds []disclosure.Host) {
	declared := &r.Disclosure.Configuration
	if len(r.First.Hosts) == 0 {
		for _, kind := range declared.Hosts {
			kind.Count = max(kind.Count, 1)
			kinds = append(kinds, kind)
		}
		return kinds
	}
	index := map[disclosure.Host]int{}
	for _, h := range r.First.Hosts {
		kind := disclosure.Host{
			Model:  cmp.Or(h.Model, declared.HostModel),
			CPU:    metrics.Processors(h),
			Memory: metrics.Memory(h),
			OS:     system(h),
		}
		if _, seen := index[kind]; !seen {
			index[kind] = len(kinds)
			kinds = append(kinds, kind)
		}
		kinds[index[kind]].Count++
	}
	return kinds
}

func system(h results.Host) string { return block.Joined(", ", h.OS, h.Kernel) }

// HostTables describes each kind of host, with the extra rows, and how several shared the load.
// What the sponsor says of hosts that the run shows for itself comes after them.
func (r *Report) HostTables(extra ...doc.Row) []doc.Block {
	kinds := r.Hosts()
	if kinds == nil {
		return []doc.Block{block.Absent("configuration.hosts")}
	}
	blocks := []doc.Block{hostTable(kinds[0], extra)}
	if len(kinds) > 1 {
		blocks = []doc.Block{kindTable(kinds, extra)}
	}
	return slices.Concat(blocks, r.disclosedHosts(), r.shareTables())
}

func numberAndModel(h disclosure.Host) string {
	return fmt.Sprintf("%d × %s", h.Count, cmp.Or(h.Model, "model "+block.NotDisclosed))
}

func hostTable(h disclosure.Host, extra []doc.Row) doc.Table {
	t := block.Facts("Host System",
		block.Row("Number and model", numberAndModel(h)),
		block.Row("Processors", block.Disclosed(h.CPU)),
		block.Row("Main memory", block.Disclosed(h.Memory)),
		block.Row("Operating system", block.Disclosed(h.OS)),
	)
	t.Add(extra...)
	return t
}

// kindTable has a row for each kind of host. The extra rows are each a name and a value that holds for all.
func kindTable(kinds []disclosure.Host, extra []doc.Row) doc.Table {
	t := block.Table("Host Systems", "Number and model", "Processors", "Main memory", "Operating system")
	for _, h := range kinds {
		t.Add(block.Row(
			numberAndModel(h),
			block.Disclosed(h.CPU),
			block.Disclosed(h.Memory),
			block.Disclosed(h.OS),
		))
	}
	for _, row := range extra {
		name, value := row.Cells[0], row.Cells[1]
		value.Span = len(t.Columns) - 1
		t.Add(doc.Row{Cells: []doc.Cell{name, value}})
	}
	return block.Small(t)
}

// disclosedHosts has what the disclosure says of the hosts, and Hosts passes over.
func (r *Report) disclosedHosts() []doc.Block {
	declared := &r.Disclosure.Configuration
	t := block.Facts("Host Systems, as Disclosed")
	hasModel := func(h disclosure.Host) bool { return h.Model == declared.HostModel }
	if !slices.ContainsFunc(r.Hosts(), hasModel) {
		t.Add(block.IfGiven("Model", declared.HostModel)...)
	}
	if len(r.First.Hosts) > 0 {
		for _, h := range declared.Hosts {
			about := block.Joined(", ", h.Model, h.CPU, h.Memory, h.OS)
			t.Add(block.Row(human.Count(max(h.Count, 1), "host"), block.Disclosed(about)))
		}
	}
	if len(t.Rows) == 0 {
		return nil
	}
	return []doc.Block{t}
}
