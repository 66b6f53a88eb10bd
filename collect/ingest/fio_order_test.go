package ingest

import (
	"strings"
	"testing"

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
