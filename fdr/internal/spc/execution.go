package spc

import (
	"cmp"
	"fmt"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

// DataFiles names the supporting files that hold some phases' data.
func DataFiles(p *results.Part, sheets string) doc.Paragraph {
	return block.Prose(fmt.Sprintf("The data are in the supporting files: %s, and %s of %s.",
		section.RunFile(p, results.SamplesFile), sheets, section.ResultsFile))
}

// Prefill is the section on the pre-fill, with any checks of what it wrote.
func (r Report) Prefill() []doc.Block {
	heading := block.Section("ASU Pre-Fill")
	p := r.Phase(spec.Prefill)
	if p == nil {
		return []doc.Block{heading, block.Lacks("a pre-fill")}
	}
	blocks := []doc.Block{
		heading,
		DataFiles(p.Part, "the sheet "+p.Name),
		block.Figures("",
			block.Row("Start", block.Moment(p.Part, p.Start())),
			block.Row("End", block.Moment(p.Part, p.End())),
			block.Row("Duration", human.Duration(p.End()-p.Start())),
			block.Row("Requested level", "as fast as the storage accepts"),
			block.Row("Written", human.Bytes(p.Whole.BytesWritten)),
			block.Row("Observed level", human.Float(p.Whole.MBps(), 2)+" MB/s"),
		),
	}
	if checks := contentTable(r.First.Events); len(checks.Rows) > 0 {
		blocks = append(blocks, checks)
	}
	return blocks
}

func contentTable(events []results.Event) doc.Table {
	t := block.Table("Content verification", "Step", ">Blocks read", ">Text", ">Binary", ">Sparse")
	for _, e := range events {
		c := e.Content
		if c == nil {
			continue
		}
		read := c.Text + c.Binary + c.Sparse + c.Other
		share := func(blocks int64) string { return human.Percent(100 * float64(blocks) / float64(max(read, 1))) }
		t.Add(block.Row(e.Phase, human.Int(read), share(c.Text), share(c.Binary), share(c.Sparse)))
	}
	return t
}

// AsWritten takes each write of the persistence test for a logical block.
const AsWritten = 0

// Persistence is Table 10-11 of SPC-1 and Table 10-17 of SPC-2. It counts logical blocks of the given bytes.
func (r Report) Persistence(logicalBytes int64) []doc.Block {
	first := r.Phase(spec.Persist1)
	if first == nil {
		return append(r.attempts(), block.Lacks("a persistence test"))
	}
	p := metrics.PersistenceOf(r.Run)
	files := section.RunFile(p.Write, results.EventsFile)
	if p.Check != nil {
		files += " and " + section.RunFile(p.Check, results.EventsFile)
	}
	written, rewritten, size := block.NotMeasured, block.NotMeasured, block.NotMeasured
	note := "A block that was written more than once counts once. The hosts count as power cycled if each one restarted."
	perWrite := int64(1)
	if w := p.Written; w != nil {
		logicalBytes = cmp.Or(logicalBytes, w.BlockBytes)
		perWrite = max(w.BlockBytes/max(logicalBytes, 1), 1)
		written = human.Int(perWrite * w.Blocks)
		rewritten = human.Int(perWrite * max(first.Whole.Writes-w.Blocks, 0))
		size = human.Int(logicalBytes)
		if perWrite > 1 {
			note = fmt.Sprintf("Each write of %s is %d logical blocks, which pass or fail together. %s",
				human.Block(w.BlockBytes), perWrite, note)
		}
	}
	good, bad := block.NotRun, block.NotRun
	if v := p.Verified; v != nil {
		good = human.Int(perWrite * v.Good)
		bad = human.Int(perWrite * v.Bad())
	}
	restarted := block.Shown(p.HostsRestarted, block.YesNo, block.NotMeasured)
	cycled := block.Shown(r.Disclosure.Persistence.PowerCycled, block.YesNo, block.NotDisclosed)
	hostsInTSC := block.Shown(r.Disclosure.Persistence.HostsInTSC, block.YesNo, block.NotDisclosed)
	return append(r.attempts(),
		block.Prose("The data are in the supporting files: "+files+"."),
		block.Figures("Data Persistence Test Phase: Persist1",
			block.Row("Total Number of Logical Blocks Written", written),
			block.Row("Total Number of Logical Blocks Re-referenced", rewritten),
			block.Row("Total Number of Logical Blocks Verified", good),
			block.Row("Total Number of Logical Blocks that Failed Verification", bad),
			block.Row("Time Duration for Writing Test Logical Blocks (sec.)", block.Seconds(first.End()-first.Start())),
			block.Row("Size in Bytes of each Logical Block", size),
			block.Row("Number of Failed I/O Requests in the Process of the Test", failedRequests(first, p.Check)),
			block.Row("Shut Down and Power Cycled the Host Systems?", restarted),
			block.Row("Power Cycled the Storage, by the Sponsor's Account?", cycled),
			block.Row("Are the Host Systems Part of the Tested Storage?", hostsInTSC),
		),
		block.Note(note),
	)
}

// attempts numbers them all, if the test was run more than once.
func (r Report) attempts() []doc.Block {
	all := metrics.AttemptsOf(r.Run)
	if len(all) <= 1 {
		return nil
	}
	var rows []doc.Row
	for i, a := range all {
		var folders []string
		for _, p := range a.Parts {
			folders = append(folders, p.Folder())
		}
		rows = append(rows, block.Row(fmt.Sprint("Attempt ", i+1), "In "+human.List(folders, "and")+": "+a.Result))
	}
	return []doc.Block{
		block.Prose(fmt.Sprintf("The test was attempted %d times. The last attempt is judged, and its figures follow.",
			len(all))),
		block.Facts("Attempts at the Data Persistence Test", rows...),
	}
}

// failedRequests counts those of both persistence phases. The second may be nil.
func failedRequests(first *metrics.Phase, second *results.Part) string {
	if first.Failed == nil {
		return block.NotMeasured
	}
	failed := first.Whole.Failed
	if second != nil {
		failed += metrics.Sum(second.Samples, nil).Failed
	}
	return human.Int(failed)
}
