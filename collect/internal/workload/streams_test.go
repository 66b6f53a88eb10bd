package workload

import (
	"testing"
	"time"

	"github.com/assay-storage/assay/collect/internal/request"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
)

func TestStreamsWalkAlignedSegmentsAndKeepTheirMix(t *testing.T) {
	const capacity, streams, requests = 100*spec.GiB + 64*spec.KiB, 3, 60_000
	for _, q := range spec.SPC2Sequences {
		s := NewStreams(results.TestRun{TransferBytes: q.TransferBytes, SegmentBytes: spec.SPC2Segment, ReadPercent: q.ReadPercent, Outstanding: q.Outstanding}, streams, capacity, 1)
		var flying []request.Request
		var next, moved [streams][2]int64
		var outstanding [streams]int
		writes := 0
		for n := 0; n < requests; {
			var r request.Request
			if ok, _ := s.Next(0, &r); !ok {
				if len(flying) != streams*q.Outstanding {
					t.Fatalf("%s: blocked with %d in flight", q.Annotation, len(flying))
				}
				outstanding[flying[0].Tag]--
				s.Done(&flying[0], 0, nil, true)
				flying = flying[1:]
				continue
			}
			n, flying, writes = n+1, append(flying, r), writes+int(r.Stream)
			outstanding[r.Tag]++
			begins, own := moved[r.Tag][r.Stream]%spec.SPC2Segment == 0, &moved[r.Tag]
			if r.Offset%q.TransferBytes != 0 || r.Offset+q.TransferBytes > capacity || begins == (r.Offset == next[r.Tag][r.Stream]) || outstanding[r.Tag] > q.Outstanding {
				t.Fatalf("%s: request %d is %+v", q.Annotation, n, r)
			}
			if q.ReadPercent == 50 && r.Write != (own[0] > own[1]) {
				t.Fatalf("%s: request %d does not alternate", q.Annotation, n)
			}
			next[r.Tag][r.Stream], own[r.Stream] = r.Offset+q.TransferBytes, own[r.Stream]+q.TransferBytes
		}
		if off := writes - requests*(100-q.ReadPercent)/100; max(off, -off) > 100 {
			t.Errorf("%s: %d writes", q.Annotation, writes)
		}
	}
}

// A viewer with eight full buffers rides out a stall of eight turns, and no more.
func TestVideoStarvesOnceItsBuffersAreEmpty(t *testing.T) {
	run := results.TestRun{TransferBytes: spec.VODTransfer, SegmentBytes: spec.VODSegment, ReadPercent: 100, Buffers: 8, ReadsPerSecond: 3}
	for stall, want := range map[time.Duration]int64{2600 * time.Millisecond: 0, 2700 * time.Millisecond: 1} {
		v := NewVideo(run, 1, 100*spec.GiB, 1, 10*time.Second, time.Minute)
		reads := 0
		for now := time.Duration(0); now < 70*time.Second; now += time.Millisecond {
			var r request.Request
			for stalled := now >= 20*time.Second && now < 20*time.Second+stall; !stalled; reads++ {
				if ok, _ := v.Next(now, &r); !ok {
					break
				}
				v.Done(&r, now, nil, true)
			}
		}
		if got := v.Starved(time.Hour); got != want || int64(reads) != 180-want {
			t.Errorf("a stall of %v: %d unserved, %d reads", stall, got, reads)
		}
	}
}
