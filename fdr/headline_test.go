package fdr

import (
	"math"
	"slices"
	"testing"

	"github.com/assay-storage/assay/fdr/internal/render/chart"
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/render/sheet"
	"github.com/assay-storage/assay/internal/testkit/fixture"
)

// These tests owe nothing to the golden files. Each figure is worked out from the fixtures' tables.

// reader looks figures up in one file of a report, as a person would.
type reader struct {
	*testing.T
	model
}

func read(t *testing.T, example, file string) reader {
	return reader{t, reportOf(t, example).named(t, file)}
}

func (r reader) tile(label, want string) {
	r.Helper()
	for _, tiles := range blocksOf[doc.Tiles](r.document) {
		if slices.Contains(tiles, doc.Tile{Label: label, Value: want}) {
			return
		}
	}
	r.Errorf("%s has no tile %q of %s", r.name, label, want)
}

// cell checks the first row that begins with the label, in a table with the title, under a heading.
// Without a heading, it checks the row's last cell.
func (r reader) cell(title, label, heading, want string) {
	r.Helper()
	for _, table := range blocksOf[doc.Table](r.document) {
		for _, row := range table.Rows {
			if table.Title != title || row.Cells[0].Text != label {
				continue
			}
			got, column := "", 0
			for _, c := range row.Cells {
				if heading == "" || table.Columns[column].Title == heading {
					got = c.Text
				}
				column += max(c.Span, 1)
			}
			if got != want {
				r.Errorf("%s, %q: %s of %s is %q, want %s", r.name, title, heading, label, got, want)
			}
			return
		}
	}
	r.Errorf("%s has no table %q with the row %q", r.name, title, label)
}

func near(got, want float64) bool { return math.Abs(got-want) <= 1e-4*math.Abs(want) }

// number checks the first row of a sheet that has the label, under a heading.
func (r reader) number(sheetName, label, heading string, want float64) {
	r.Helper()
	holds := func(text string) func(sheet.Cell) bool { return func(c sheet.Cell) bool { return c.Text == text } }
	for _, s := range r.sheets {
		row := slices.IndexFunc(s.Rows, func(cells []sheet.Cell) bool { return slices.ContainsFunc(cells, holds(label)) })
		if s.Name != sheetName || row < 0 {
			continue
		}
		got := s.Rows[row][slices.IndexFunc(s.Rows[s.Frozen-1], holds(heading))]
		if got.Number == nil || !near(*got.Number, want) {
			r.Errorf("%s, %s: %s of %s is %s, want %g", r.name, sheetName, heading, label, dumpCell(got), want)
		}
		return
	}
	r.Errorf("%s has no sheet %s with the row %q", r.name, sheetName, label)
}

// point checks a value of a named series, and the label of the axis that it is read against.
func (r reader) point(title, series string, index int, axis string, want float64) {
	r.Helper()
	c := chartTitled(r.document, title)
	at := slices.IndexFunc(c.Series, func(s chart.Series) bool { return s.Name == series })
	if at < 0 {
		r.Fatalf("%s has no chart %q with the series %q", r.name, title, series)
	}
	label := c.Y.Label
	if c.Series[at].Right {
		label = c.Right.Label
	}
	if got := c.Series[at].Y[index]; label != axis || !near(got, want) {
		r.Errorf("%q, %q: value %d is %g in %s, want %g in %s", title, series, index, got, label, want, axis)
	}
}

// The price list comes to 18,119.50. Its lines' discounts leave 6,370 + 1,612 + 1,280 + 1,200 + 9.50 + 1,720 = 12,191.50,
// and the package takes a further 5% of 6,370 + 1,612 + 1,200, which is 459.10.
const totalPrice = "$11,732.40"

// spc1Bytes is the mean request: 38.6% are of 14,746 bytes, and the rest of 8,192.
const spc1Bytes = 0.386*14_746 + 0.614*8192

func TestSPC1Headlines(t *testing.T) {
	t.Parallel()
	for _, file := range []string{"executive-summary.pdf", "fdr.pdf", "report.html"} {
		r := read(t, "spc1", file)
		r.tile("SPC-1 IOPS™", "12,007") // RAMPD_100 has 7 more than its load
		r.tile("SPC-1 IOPS™ Response Time", "1.600 ms")
		// (605×1.5 + 605×1.325 + 1,193×1.15 + 3,606×0.875 + 4,797×0.575) / (12,007 − 1,201) = 8,994.6 / 10,806
		r.tile("SPC-1™ Overall Response Time", "0.832 ms")
		r.tile("SPC-1 Price-Performance™", "$977.14/SPC-1 KIOPS™") // 11,732.40 / 12.007 = 977.13001, rounded up
		r.tile("SPC-1 Total System Price", totalPrice)
		r.tile("SPC-1 Overall Discount", "35.25%")                                   // 1 − 11,732.40 / 18,119.50
		r.cell("Storage Metrics", "SPC-1 ASU Capacity", "", "2,003 GB")              // 900.9 + 902.1 + 200.4
		r.cell("Storage Metrics", "SPC-1 Physical Storage Capacity", "", "3,840 GB") // 8 × 480
		r.cell("Storage Metrics", "SPC-1 ASU Price", "", "$5.86/GB")                 // 11,732.40 / 2,003 = 5.857
		r.point("RAMPD Average Response Time (ms) vs. IOPS", "Average response time", 3, "Response time (ms)", 1.05)
	}

	r := read(t, "spc1", "fdr.pdf")
	const averages = "Averages over each measurement interval"
	r.cell(averages, "SUSTAIN", "IOPS", "12,001.00")
	r.cell(averages, "SUSTAIN", "Response (ms)", "1.630")
	r.cell("Repeatability Test Results", "REPEAT_2", "100% IOPS", "11,992.00")
	r.cell("Repeatability Test Results", "REPEAT_1", "10% Response Time (ms)", "0.460")
	r.cell("", "Physical Capacity Utilization", "", "52.17%")                                // 2,003.4 / 3,840
	r.cell("RAMPD_100 I/O Request Summary", "With a response time above 30.00 ms", "", "16") // 17 in the phase before
	// The first measured minute follows three of transition, and has a thousandth more than 12,001 a second.
	r.point("SUSTAIN Throughput Graph", "All ASUs", 3, "Throughput (IOPS)", 12_013)
	r.point("Average Throughput Graph", "", 4, "Throughput (IOPS)", 5998) // RAMPD_50
	r.point("Average Response Time Graph", "", 4, "Response time (ms)", 0.7)
	// The streams' shares swing a little from minute to minute, so this is only near 128.8 MB/s.
	if got := chartTitled(r.document, "SUSTAIN Data Rate Graph").Series[0].Y[3]; math.Abs(got-12_013*spc1Bytes/1e6) > 0.2 {
		t.Errorf("the data rate of SUSTAIN starts at %g", got)
	}

	r = read(t, "spc1", "results.xlsx")
	r.number("Summary", "RAMPD_100", "IOPS", 12_007)
	r.number("Summary", "RAMPD_100", "MB/s", 12_007*spc1Bytes/1e6)
	r.number("Summary", "RAMPD_100", "Response (ms)", 1.6)
	r.number("SUSTAIN", "measurement", "IOPS", 12_013)
	r.number("PREFILL", "measurement", "MB/s", 2_003_400.0/1500) // every byte, in 25 minutes

	r = read(t, "spc1", "pricing.xlsx")
	r.number("Pricing", "Total System Price", "Extended Price", 11_732.40)
	r.number("Pricing", "SPC-1 Price-Performance™, per SPC-1 KIOPS™", "Extended Price", 977.14)
	r.number("Pricing", "SPC-1 ASU Price, per GB", "Extended Price", 5.86)
}

func TestReplicationHeadlines(t *testing.T) {
	t.Parallel()
	r := read(t, "spc1-replication", "fdr.pdf")
	// Only a compliant run can have it enabled, and a simulated one is not.
	r.cell("Extensions", "SPC-1 Synchronous Replication", "", "Not enabled")
	compliant := modelsOf(t, fixture.AsMeasured(fixture.Replicated(t)), fixture.Disclosure(t, fixture.SPC1Disclosure))
	reader{t, compliant.named(t, "fdr.pdf")}.cell("Extensions", "SPC-1 Synchronous Replication", "", "Enabled")
	r.cell("", "Baseline transfer", "Duration", "47 min")
	r.cell("", "Resync", "IOPS", "3,003.00")
	r.cell("", "Resync", "Response (ms)", "1.900")
	read(t, "spc1-replication", "pricing.xlsx").number("Replication", "Total Price of the Extension", "Extended Price", 900)
}

// mib is a MiB in MB.
const mib = 1.048576

func TestSPC2Headlines(t *testing.T) {
	t.Parallel()
	// The best runs, in MiB/s. LFP: (1,000 + 900 + 1,300 + 1,200 + 1,700 + 1,600) / 6 = 1,283.33.
	// LDQ: (1,800 + 1,440 + 1,500 + 500) / 4 = 1,310. Video: 120 / 4 = 30. Their mean is 874.44.
	for _, file := range []string{"executive-summary.pdf", "fdr.pdf", "report.html"} {
		r := read(t, "spc2", file)
		r.tile("SPC-2 MBPS™", "916.92")
		r.tile("SPC-2 Price-Performance", "$12.80") // 11,732.40 / 916.92 = 12.795
		r.tile("ASU Capacity (GB)", "20.123")
		r.tile("Total Price", totalPrice)
		r.cell("", "SPC-2 Price-Performance", "", "$12.80")
		const tests = "Reported data of each test"
		r.cell(tests, "Large File Processing", "Data Rate (MB/s)", "1,345.67")
		r.cell(tests, "Large File Processing", "Price-Performance", "$8.72") // 11,732.40 / 1,345.67 = 8.719
		r.cell(tests, "Large Database Query", "Data Rate (MB/s)", "1,373.63")
		r.cell(tests, "Video on Demand Delivery", "Data Rate (MB/s)", "31.46")
		r.cell(tests, "Video on Demand Delivery", "Streams", "40")
	}

	r := read(t, "spc2", "fdr.pdf")
	r.cell("", "Measurement interval (s)", "", "7,200")
	r.cell("", "Average response time (ms)", "", "2.34")
	r.cell("", "Maximum response time (ms)", "", "7.02") // three times the mean
	r.cell("", "Application Utilization", "", "50.31%")  // 20.123 / 40
	r.point("LDQ Average Data Rate, MB/s", "LDQ, 1024 KiB, 4 I/Os", 0, "Data rate (MB/s)", 820*mib)
	r.point("Average Data Rate by Interval", "", 0, "Data rate (MB/s)", 900*mib) // the ramp-up is at 90%
	r.point("Average Data Rate per Stream by Interval", "", 0, "Data rate per stream (MB/s)", 900*mib/20)

	read(t, "spc2", "results.xlsx").number("Summary", "LFP_7", "IOPS", 3600)
	read(t, "spc2", "results.xlsx").number("Summary", "LFP_7", "MB/s", 900*mib)
	read(t, "spc2", "pricing.xlsx").number("Pricing", "SPC-2 Price-Performance, per SPC-2 MBPS™", "Extended Price", 12.80)
}

func TestEnergyHeadlines(t *testing.T) {
	t.Parallel()
	// Heavy work draws (461.5 + 589 + 350) / 3 W, moderate work (456.5 + 582 + 350) / 3 W, and idling 280 W.
	// The three profiles spend 22, 28 and 22 of their 72 hours so.
	r := read(t, "spc2-energy", "executive-summary.pdf")
	r.cell("Composite Power Profile", "Nominal", "Power (W)", "408.19")
	r.cell("Composite Power Profile", "Annual Energy Use: 3,575.74 kWh", "", "Annual Energy Use: 3,575.74 kWh") // × 8.76
	// The first interval is of a ramp-up, which draws 5 W less than its run's 472, and its reading, the eighth, is 1 W high.
	read(t, "spc2-energy", "fdr.pdf").point("Idle Test", "Power (right)", 0, "Power (W)", 468)
	read(t, "spc2-energy", "results.xlsx").number("Power", "LDQ_2", "Watts", 616)
}

func TestPTSHeadlines(t *testing.T) {
	t.Parallel()
	r := read(t, "pts", "report.pdf")
	r.cell("Results", "IOPS", "All writes (tracked)", "20,000.0 IOPS")
	r.cell("Results", "IOPS", "All reads", "60,000.0 IOPS")
	r.cell("Results", "Throughput", "All writes (tracked)", "419.4 MB/s") // 400 MiB/s
	r.cell("Results", "Latency", "All writes (tracked)", "0.0600 ms")
	r.cell("Results", "Latency", "All reads", "0.1600 ms")
	r.cell("Conditions", "Latency", "Write cache", "disabled")
	const by = ", by block size and read/write mix"
	r.cell("Average IOPS"+by, "4", "95/5", "58,000.0") // 20,000 × (1 + 0.02 × 95)
	r.cell("Average IOPS"+by, "4", "5/95", "22,000.0")
	r.cell("Average MB/s"+by, "1,024", "100/0", "1,258.3")    // 1,200 MiB/s
	r.cell("Average latency (ms)"+by, "8", "65/35", "0.1550") // 90 + 65 µs
	r.cell("Maximum latency (ms)"+by, "8", "65/35", "0.474")  // three times the mean of the round at 102%
	r.cell("Dependent variable: average 4 KiB random write IOPS", "Range, as a share of the average", "Value", "4.00%")
	r.point("Average IOPS of writes, by round", "4 KiB", 0, "Average IOPS", 36_000) // the first round is at 180%
	r.point("Average latency (ms) by block size and mix", "R/W 100/0", 0, "Average latency (ms)", 0.140)

	r = read(t, "pts", "results.xlsx")
	r.number("Summary", "4 KiB random write IOPS", "Average", 20_000)
	// The first cell reads 1 MiB, at three times the base figure of 200.
	r.number(r.sheets[2].Name, "measurement window", "IOPS", 600)
	r.number(r.sheets[2].Name, "measurement window", "MB/s", 600*mib)
	r.number(r.sheets[2].Name, "measurement window", "Average latency (ms)", 50.677) // the mean of 32 × 950 / (600 × 1.02), and so on
}

func TestPMHeadlines(t *testing.T) {
	t.Parallel()
	// 16 threads are within 1% of the best. Each spends 0.9 s of a second in requests.
	r := read(t, "pm-individual", "report.pdf")
	const individual = "Individual Streams Test: the MaxIOPS points"
	r.cell(individual, "RND 64B Read", "Threads", "16")
	r.cell(individual, "RND 64B Read", "IOPS", "7,960,000")
	r.cell(individual, "RND 64B Read", "MB/s", "509.4")
	r.cell(individual, "SEQ 4K Write", "Mean (µs)", "7.24")    // 16 × 0.9 / 1.99
	r.cell(individual, "SEQ 4K Write", "Maximum (µs)", "21.7") // three times that

	// The mean request is 0.55 × 4,096 + 0.25 × 65,536 + 0.2 × 512 = 18,739.2 bytes.
	r = read(t, "pm-composite", "report.pdf")
	r.cell("Composite Streams Test: the MaxIOPS points", "Cumulative workload", "IOPS", "3,980,000")
	r.point("P4  Demand Variation: Throughput vs Threads", "", 5, "Throughput (MB/s)", 4*18_739.2)
	r.point("P5  Demand Intensity", "", 5, "Average time (µs)", 7.2) // 32 × 0.9 / 4
	r = read(t, "pm-composite", "results.xlsx")
	r.number("Summary", "Cumulative workload, sweep T8", "IOPS", 3_300_000)
	r.number("Summary", "Cumulative workload, sweep T8", "MB/s", 3.3*18_739.2)

	r = read(t, "pm-replay", "report.pdf")
	r.cell("Replay-Individual Streams Test", "Replay", "IOPS", "2,400,000") // (2.0 + 2.3 + 2.9) / 3 million
	r.point("P8  IOPS and Response Times vs Segments", "IOPS", 2, "IOPS", 1_300_000)
}

func TestGeneralHeadlines(t *testing.T) {
	t.Parallel()
	r := read(t, "custom", "report.pdf")
	r.cell("Figures", "randrw", "IOPS", "5,004.00")
	r.cell("Figures", "randrw", "MB/s", "81.99") // × 16,384 bytes
	r.cell("Figures", "randrw", "Response (ms)", "0.620")
	r.point("Throughput", "", 0, "Throughput (IOPS)", 5009) // a thousandth more
	r.point("Data Rate", "", 0, "Data rate (MB/s)", 5009*0.016384)
	read(t, "custom", "results.xlsx").number("Summary", "randrw", "IOPS", 5004)
	read(t, "custom", "results.xlsx").number("randrw", "measurement", "MB/s", 5009*0.016384)

	// An import shows the other program's own figures.
	r = read(t, "fio", "report.pdf")
	r.cell("Figures", "mixed", "IOPS", "8,001.50")
	r.cell("Figures", "mixed", "MB/s", "32.77")
	r.cell("Jobs, as fio reported them", "mixed, write", "99th percentile (ms)", "1.120")
	r.point("Data Rate by Job", "mixed, read", 0, "Data rate (MB/s)", 24.5*1.003)
	read(t, "vdbench", "report.pdf").cell("Figures", "heavy", "IOPS", "2,700.50")
	read(t, "vdbench", "report.pdf").cell("Figures", "light", "Response (ms)", "2.101")
}

func TestComparisonHeadlines(t *testing.T) {
	t.Parallel()
	all := comparisonOf(t, entrant(t, "whole", "spc1"), entrant(t, "cheap", "spc1", undiscounted))
	r := reader{t, all.named(t, "report.pdf")}
	r.cell("Figures", "SPC-1 IOPS", "whole", "12,007")
	r.cell("Figures", "Total price", "whole", totalPrice)
	r.cell("Figures", "Total price", "cheap", "$1,280.00") // the two adapters alone
}
