package load

import (
	"fmt"
	"testing"

	"github.com/assay-storage/assay/results"
)

func TestStreamsGoRoundRobinWithinEachHostsLimit(t *testing.T) {
	hosts := []Host{{Workers: 2}, {Workers: 2, MaxStreams: 1}, {Workers: 8}}
	for streams, want := range map[int]string{1: "1:4 0:0 0:0 ", 3: "1:4 1:4 1:4 ", 8: "4:16 1:4 3:12 "} {
		job, got := Job{Depth: 4 * streams, Group: 4, Steps: []Step{{Active: streams, Streams: &Streams{results.TestRun{Outstanding: 4}}}}}, ""
		for i := range hosts {
			share := job.ShareOf(hosts, i)
			got += fmt.Sprintf("%d:%d ", share.Steps[0].Active, share.Depth)
		}
		if got != want {
			t.Errorf("%d streams: %s", streams, got)
		}
	}
	if _, left := DealStreams(3, hosts[1:2]); left != 2 {
		t.Errorf("%d streams are left over", left)
	}
}

func TestTheSharesOfAnSPC1LoadAddUp(t *testing.T) {
	hosts, got := []Host{{Workers: 2}, {Workers: 3}, {Workers: 1}}, ""
	for i := range hosts {
		share := Job{Depth: 64, Steps: []Step{{Load: 2002, SPC1: &SPC1{}}}}.ShareOf(hosts, i)
		got += fmt.Sprintln(share.Steps[0].Load, share.Steps[0].SPC1.SSUs, share.First, share.Of)
	}
	if got != "668 2 0 6\n667 2 2 6\n667 1 5 6\n" {
		t.Error(got)
	}
}
