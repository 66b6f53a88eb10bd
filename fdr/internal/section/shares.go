package section

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/results"
)

// worker is a host, and its share of the first part's load.
type worker struct {
	results.Host
	share *results.HostShare
}

// workers is empty unless the run shows how its hosts shared the load.
func (r *Report) workers() (all []worker) {
	fleet := r.First.Fleet()
	if fleet == nil || len(fleet.Shares) != len(r.First.Hosts) {
		return nil
	}
	for i, h := range r.First.Hosts {
		all = append(all, worker{h, &fleet.Shares[i]})
	}
	return all
}

// HostDepths has each host's limit on requests in flight. It is empty unless the run records them all.
func (r *Report) HostDepths() (depths []int) {
	for _, w := range r.workers() {
		if w.share.Depth == 0 {
			return nil
		}
		depths = append(depths, w.share.Depth)
	}
	return depths
}

// Range gives the least and the greatest of some values, or one if they read the same.
func Range[T cmp.Ordered](values []T, format func(T) string) string {
	least, most := format(slices.Min(values)), format(slices.Max(values))
	if least == most {
		return least
	}
	return least + " to " + most
}

func (w worker) generator() string {
	text := fmt.Sprintf("Assay %s, %s, %s", w.Program, w.share.Engine, human.Count(w.share.Workers, "worker"))
	if w.share.MaxStreams > 0 {
		text += ", at most " + human.Count(w.share.MaxStreams, "stream")
	}
	return text
}

func (w worker) requests() float64        { return float64(w.share.Total()) }
func (w worker) clockDifference() float64 { return block.Millis(w.share.ClockDifference) }
func (w worker) scheduleError() float64   { return block.Millis(w.share.ScheduleError) }

// team is hosts that share a row.
type team []worker

// mostHosts is as many as a page lists one by one.
const mostHosts = 8

// teamsOf gathers the hosts whose generators are alike, if there are many.
func teamsOf(workers []worker) (teams []team) {
	for _, w := range workers {
		at := slices.IndexFunc(teams, func(t team) bool {
			return t[0].generator() == w.generator() && t[0].share.Depth == w.share.Depth
		})
		if at < 0 || len(workers) <= mostHosts {
			at = len(teams)
			teams = append(teams, nil)
		}
		teams[at] = append(teams[at], w)
	}
	return teams
}

func (t team) names() string {
	var names []string
	for _, w := range t {
		names = append(names, w.Name)
	}
	return named(names, "host")
}

func (t team) rangeOf(value func(worker) float64, places int) string {
	var values []float64
	for _, w := range t {
		values = append(values, value(w))
	}
	return Range(values, block.Places(places))
}

// shareTables says how several hosts shared the load.
func (r *Report) shareTables() []doc.Block {
	workers := r.workers()
	if workers == nil {
		return nil
	}
	t := block.Table("Each host's share",
		"Host", "Generator", ">Most in flight", ">Requests", ">Clock difference (ms)", ">Schedule error (ms)")
	for _, hosts := range teamsOf(workers) {
		depth := block.NotRecorded
		if hosts[0].share.Depth > 0 {
			depth = human.Int(hosts[0].share.Depth)
		}
		t.Add(block.Row(
			hosts.names(),
			hosts[0].generator(),
			depth,
			hosts.rangeOf(worker.requests, 0),
			hosts.rangeOf(worker.clockDifference, 1),
			hosts.rangeOf(worker.scheduleError, 1),
		))
	}
	note := fmt.Sprintf("Each figure is that of one host. In %s, the sheet %s lists every host, "+
		"and the sheet %s has each one's path for every volume.", ResultsFile, hostSheetName, pathSheetName)
	return []doc.Block{block.Small(t), block.Note(note)}
}
