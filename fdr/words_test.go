package fdr

import (
	"slices"
	"testing"
	"time"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section"
	"github.com/assay-storage/assay/internal/testkit/fixture"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

// This file checks what the SPC reports say beside their figures.

func TestTheSponsorIsNamedOnce(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ sponsor, product, want string }{
		{"Example Storage", "Model 24", "Example Storage Model 24"},
		{"Example Storage", "Example Storage 24", "Example Storage 24"},
		{"Example Technologies Co., Ltd.", "EXAMPLE Array 24", "EXAMPLE Array 24"},
		{"Northern Example, Inc.", "Example Array", "Example Array"},
		{"Example, Inc.", "ExampleStore 5", "ExampleStore 5"},
		{"Exa Ltd", "ExaStore 5", "ExaStore 5"},
		{"Ex Ltd", "Extent 5", "Ex Ltd Extent 5"},
		{"Example Storage", "Storage Server 5", "Example Storage Storage Server 5"},
		{"Example Data Systems", "Data Vault", "Example Data Systems Data Vault"},
		{"北京示例科技有限公司", "示例存储 5", "示例存储 5"},
		{"", "Model 24", "Model 24"},
	} {
		r := section.Report{Disclosure: &disclosure.Disclosure{}}
		r.Disclosure.Sponsor.Name = c.sponsor
		r.Disclosure.Product.Name = c.product
		if got := r.ProductName(); got != c.want {
			t.Errorf("%q by %q is %q, want %q", c.product, c.sponsor, got, c.want)
		}
	}
}

func TestReplicationGraphsLeaveOutTheLastSliver(t *testing.T) {
	t.Parallel()
	run, d := load(t, "spc1-replication")
	p := run.Parts[2]
	sliver := p.Samples[len(p.Samples)-1]
	sliver.Start = sliver.End()
	sliver.Length = time.Microsecond
	sliver.Streams = []results.StreamCounts{{Stream: "ASU1-1"}}
	p.Samples = append(p.Samples, sliver)
	full := modelsOf(t, run, d).named(t, section.FDRFile).document
	if least := slices.Min(chartTitled(full, "Throughput during the replication phase").Series[0].Y); least < 2900 {
		t.Errorf("a steady 3,000 IOPS is drawn down to %g", least)
	}
}

func TestSPC2Parameters(t *testing.T) {
	t.Parallel()
	r := read(t, "spc2-energy", section.FDRFile)
	r.cell("", "Ramp-up of a sequence's first run", "", "3 min, but 10 min for LDQ_11 and LDQ_16")
	r.cell("", "IDLE_L", "Power (W)", "280.00")
	r.cell("Workload generator parameters", "1, which writes", "Streams", "24")
	// 990 writes a second for 180 s and 1,100 for 300 s make 508,200, each of 64 blocks.
	const persistence = "Data Persistence Test Phase: Persist1"
	r.cell(persistence, "Size in Bytes of each Logical Block", "", "512")
	r.cell(persistence, "Total Number of Logical Blocks Verified", "", "32,524,800")
}

func TestTheStreamAxisServesEverySequence(t *testing.T) {
	t.Parallel()
	// The first sequence has 1 to 20 streams, and the fourth 1 to 32.
	c := chartTitled(read(t, "spc2", section.FDRFile).document, "LFP Average Data Rate, MB/s")
	var labels []string
	for _, tick := range c.X.Ticks {
		labels = append(labels, tick.Label)
	}
	if want := []string{"1", "2", "5", "10", "20", "32"}; !slices.Equal(labels, want) {
		t.Errorf("the ticks are %v, want %v", labels, want)
	}
}

func TestOnlySPC1AsksForTheSourcesDiagrams(t *testing.T) {
	t.Parallel()
	gap := doc.Paragraph{Text: "This item is not disclosed (submission.derived_from.diagram).", Style: doc.Absent}
	for example, want := range map[string]bool{"spc1": true, "spc2": false} {
		run, _ := load(t, example)
		cutAfter(3)(t, run, nil)
		d := fixture.Disclosure(t, "")
		d.Submission.DerivedFrom.Identifier = "A00001"
		full := modelsOf(t, run, d).named(t, section.FDRFile).document
		if got := slices.Contains(blocksOf[doc.Paragraph](full), gap); got != want {
			t.Errorf("%s misses the diagram: %t", example, got)
		}
	}
}

func TestOnlyWhatIsAskedForIsCalledUndisclosed(t *testing.T) {
	t.Parallel()
	terse := func(_ *testing.T, _ *results.Run, d *disclosure.Disclosure) {
		d.Sponsor.Trademarks = ""
		d.Submission.Revisions = []disclosure.Revision{{Date: d.Submission.Date, Details: "New prices"}}
	}
	spc1 := readChanged(t, "spc1", section.FDRFile, terse)
	spc1.has("sponsor.trademarks", "not disclosed")
	spc2 := readChanged(t, "spc2", section.FDRFile, terse)
	spc2.lacks("sponsor.trademarks")
	spc2.lacks("not disclosed")
}

func TestEachHostsDepthStandsBesideTheirSum(t *testing.T) {
	t.Parallel()
	sized := func(_ *testing.T, run *results.Run, _ *disclosure.Disclosure) {
		shares := run.First().Fleet().Shares
		shares[0].Depth = 1024
		shares[1].Depth = 4096
	}
	r := readChanged(t, "spc1", section.FDRFile, twoHosts, sized)
	r.has("1,024 to 4,096 on each host, and 5,120 in all")
	r.lacks("--depth")
}
