package section

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/wording"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

// Seal identifies the run and who sealed it.
func (r *Report) Seal() doc.Table {
	t := block.Facts("The sealed run", block.Row("Run digest (SHA-256)", r.Run.Digest().String()))
	for _, p := range r.Run.Parts {
		about := block.Joined(", ", string(p.Origin), string(p.Outcome), "Assay "+p.Program)
		if !p.Started.IsZero() {
			about += ", started " + block.Moment(p, 0)
		}
		if p.Challenge != "" {
			about += "\nAuditor's challenge: " + p.Challenge
		}
		t.Add(block.Row("Part "+p.Folder(), block.Capital(about)+"\nSigner: "+p.Seal.Fingerprint()))
	}
	return block.WithShares(t, 0.22, 0.78)
}

// Generator lists how the load was made, after the benchmark's own parameters.
func (r *Report) Generator(title string, parameters ...doc.Row) doc.Table {
	return generator(title, r.First, parameters...)
}

// Generators is Generator for each part of a run that may have been resumed.
func (r *Report) Generators() (blocks []doc.Block) {
	if len(r.Run.Parts) == 1 {
		return []doc.Block{r.Generator("Load")}
	}
	for _, p := range r.Run.Parts {
		blocks = append(blocks, generator("Load of part "+p.Folder(), p))
	}
	return blocks
}

func generator(title string, p *results.Part, parameters ...doc.Row) doc.Table {
	t := block.Facts(title, parameters...)
	if source := p.Source; source != nil {
		t.Add(sourceRows(source)...)
	} else {
		t.Add(engineRows(&p.Header)...)
		t.Add(busyWorkerRows(p)...)
	}
	for _, note := range p.Notes {
		t.Add(block.Row("Note", note))
	}
	return t
}

// mostSources bounds the imported files that are named.
const mostSources = 20

func sourceRows(source *results.Source) []doc.Row {
	files := strings.Join(source.Files[:min(len(source.Files), mostSources)], ", ")
	if more := len(source.Files) - mostSources; more > 0 {
		files += ", and " + human.Int(more) + " more"
	}
	return []doc.Row{block.Row("Imported from", files), block.Row("Format", source.Format)}
}

func engineRows(h *results.Header) []doc.Row {
	engine := block.Joined(", ", cmp.Or(h.Engine.Version, h.Engine.Name), describeWorkers(h.Engine))
	if len(h.Hosts) > 1 {
		engine += " in all"
	}
	rows := []doc.Row{
		block.Row("Engine", engine),
		block.Row("Seed", strconv.FormatInt(h.Seed, 10)),
	}
	if h.Plan.TimeScale != 1 {
		rows = append(rows, block.Row("Time scale", block.Trimmed(h.Plan.TimeScale)+" of every duration"))
	}
	if h.Plan.FreeSpaceCommand != "" {
		rows = append(rows, block.Row("Free-space command", h.Plan.FreeSpaceCommand))
	}
	for _, why := range fallbacks(h) {
		rows = append(rows, block.Row("Engine passed over", why))
	}
	return rows
}

// busyWorkerRows says how many workers had load, if some phase left others idle.
func busyWorkerRows(p *results.Part) []doc.Row {
	var busy []int
	for _, e := range p.Events {
		if e.Processor != nil {
			busy = append(busy, e.Processor.Workers)
		}
	}
	if len(busy) == 0 || slices.Min(busy)*len(p.Hosts) >= p.Engine.Workers {
		return nil
	}
	text := Range(busy, human.Int)
	if len(p.Hosts) > 1 {
		text += " on each host"
	}
	return []doc.Row{block.Row("Workers with load in a phase", text)}
}

// fallbacks gives each reason once. With several hosts, the run has one for each, which ends with its name.
func fallbacks(h *results.Header) (reasons []string) {
	if len(h.Hosts) <= 1 {
		return h.Engine.Fallbacks
	}
	const on = " on "
	var hosts groups
	for _, why := range h.Engine.Fallbacks {
		if at := strings.LastIndex(why, on); at >= 0 {
			hosts.add(why[:at], why[at+len(on):])
		} else {
			reasons = append(reasons, why)
		}
	}
	for _, why := range hosts.descriptions {
		reasons = append(reasons, why+on+named(hosts.members[why], "host"))
	}
	return reasons
}

// PhaseTable gives each phase's averages over its measurement interval, with the generator's wait if the run has it.
func PhaseTable(title string, phases []*metrics.Phase) []doc.Block {
	waits := slices.ContainsFunc(phases, wording.KnowsWait)
	headings := []string{"Phase", ">Measured for", ">Load (IOPS)", ">IOPS", ">MB/s", ">Response (ms)"}
	if waits {
		headings = append(headings, WaitHeadings...)
	}
	t := block.Table(title, append(headings, ">Failed")...)
	t.Small = waits
	for _, p := range phases {
		load := human.Int(p.Load)
		if p.Load == 0 && p.Measured.Requests > 0 { // a closed loop has no set load
			load = block.Dash
		}
		texts := []string{
			p.Name,
			human.Duration(p.Measured.Length),
			load,
			human.Float(p.IOPS, 2),
			human.Float(p.MBps, 2),
			block.Response(p.ResponseMs),
		}
		if wording.KnowsWait(p) {
			texts = append(texts, WaitCells(p.Measured)...)
		} else if waits {
			texts = append(texts, NoWaitCells...)
		}
		texts = append(texts, block.Shown(p.Failed, human.Int, block.NotMeasured))
		t.Add(block.Row(texts...))
	}
	return append([]doc.Block{t}, WaitNote(phases...)...)
}

// describeWorkers is empty for an engine that has none, but threads that differ from step to step.
func describeWorkers(e results.Engine) string {
	if e.Workers == 0 {
		return ""
	}
	if e.Polls {
		return human.Count(e.Workers, "polling worker")
	}
	return human.Count(e.Workers, "worker")
}
