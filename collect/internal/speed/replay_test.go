//go:build linux

package speed

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/assay-storage/assay/internal/testkit"
)

// daysCapture has 86,400 steps, each with its own mix of nine streams.
func daysCapture() string {
	streams := []string{
		"RND 4K Read", "RND 8K Read", "SEQ 64K Write", "RND 4K Write", "RND 512B Write",
		"SEQ 128K Read", "RND 16K Read", "SEQ 4K Write", "RND 32K Write",
	}
	random := rand.New(rand.NewPCG(1, 1))
	var text strings.Builder
	text.WriteString("# capture: 1\nstep,seconds,stream,requests\n")
	for step := range 86_400 {
		for k, stream := range streams {
			fmt.Fprintf(&text, "%d,1,%s,%d\n", step+1, stream, 1+random.IntN(2000/(k+1)))
		}
	}
	return text.String()
}

// BenchmarkDaysReplay measures the report of a simulated PM replay: its memory, and the size of each document.
func BenchmarkDaysReplay(b *testing.B) {
	assay, dir := program(b), b.TempDir()
	capture, run, report := filepath.Join(dir, "day.csv"), filepath.Join(dir, "run"), filepath.Join(dir, "report")
	testkit.Write(b, dir, "day.csv", daysCapture())
	cost(b, assay, "collect", "pm", "replay", "--simulate", "--capacity", "64GiB", "--mode", "memcopy_clwb",
		"--capture", capture, "--out", run)
	var times, memory []float64
	for b.Loop() {
		seconds, mb := cost(b, assay, "report", run, "--out", report)
		times = append(times, seconds)
		memory = append(memory, mb)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(median(times), "seconds")
	b.ReportMetric(median(memory), "peak-MB")
	for _, name := range []string{"report.pdf", "report.html", "results.xlsx"} {
		size := testkit.Must(os.Stat(filepath.Join(report, name))).Size()
		b.ReportMetric(float64(size)/1e6, name+"-MB")
	}
}
