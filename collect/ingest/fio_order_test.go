package ingest

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/assay-storage/assay/internal/testkit"
	"github.com/assay-storage/assay/results"
)

func TestACellsOrderComesFromAllItsOptions(t *testing.T) {
	tests := []struct {
		jobs                     []string
		notRandom, notSequential string
	}{
		{[]string{`"rw": "randread"`}, "", "rw=randread"},
		{[]string{`"rw": "read"`}, "rw=read", ""},
		{[]string{`"rw": "read:4k"`}, "rw=read:4k", "rw=read:4k"},
		{[]string{`"rw": "randread:8"`}, "rw=randread:8", "rw=randread:8"},
		{[]string{`"rw": "randread", "percentage_random": "0"`}, "percentage_random=0", ""},
		{[]string{`"rw": "randread", "percentage_random": "99"`}, "percentage_random=99", "rw=randread"},
		{[]string{`"rw": "randread", "percentage_random": "100,0"`}, "", "rw=randread"},
		{[]string{`"rw": "randrw", "percentage_random": "100,0"`}, "percentage_random=100,0", "rw=randrw"},
		{[]string{`"rw": "randread", "random_distribution": "zipf:1.2"`}, "random_distribution=zipf:1.2", "rw=randread"},
		{[]string{`"rw": "randread", "random_distribution": "zoned:100/75:0/25"`}, "", "rw=randread"},
		{[]string{`"rw": "randread"`, `"rw": "read"`}, "rw=read", "rw=randread"},
	}
	for _, test := range tests {
		var jobs []string
		for _, options := range test.jobs {
			jobs = append(jobs, job("a", 0, 2000, `"job options": {`+options+`},`))
		}
		path := testkit.Write(t, t.TempDir(), "round1.json", document("jobs", append(jobs, trackedCell())...))
		m := testkit.Must(Read("pts-iops", []string{path}, Options{}))
		want := results.CellOrder{NotRandom: test.notRandom, NotSequential: test.notSequential}
		if got := *m.events[0].Reading.Job.Order; got != want {
			t.Errorf("%s: %+v, want %+v", test.jobs, got, want)
		}
	}
}

// trackedCell is a job of 4 KiB writes, which the IOPS test must have.
func trackedCell() string { return strings.Replace(job("b", 1, 2000, ""), `"read"`, `"write"`, 1) }

func TestACellIsDatedFromItsOutput(t *testing.T) {
	const stamp = 1_790_000_000
	for elapsed, before := range map[int]time.Duration{121: time.Minute, 61: 0} {
		extra := fmt.Sprintf(`"elapsed": %d,`, elapsed)
		writes := strings.Replace(job("b", 1, 2000, extra), `"read"`, `"write"`, 1)
		output := document("jobs", job("a", 0, 2000, extra), writes)
		output = strings.ReplaceAll(output, `"runtime": 2000`, `"runtime": 60000`)
		output = strings.Replace(output, `"jobs"`, fmt.Sprintf(`"timestamp": %d, "jobs"`, stamp), 1)
		m := testkit.Must(Read("pts-iops", []string{testkit.Write(t, t.TempDir(), "round1.json", output)}, Options{}))
		last := time.Unix(stamp, 0)
		first := last.Add(-before)
		if got := m.events[0].Reading.Job.Ended; !got.Equal(first) {
			t.Errorf("in %d s, the first cell ended at %v, want %v", elapsed, got, first)
		}
		if got := m.events[1].Reading.Job.Ended; !got.Equal(last) {
			t.Errorf("in %d s, the last cell ended at %v, want %v", elapsed, got, last)
		}
		if want := first.Add(-time.Minute); !m.header.Started.Equal(want) {
			t.Errorf("in %d s, the run began at %v, want %v", elapsed, m.header.Started, want)
		}
	}
}
