package workload

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"testing"
	"time"

	"github.com/assay-storage/assay/collect/internal/random"
	"github.com/assay-storage/assay/collect/internal/request"
	"github.com/assay-storage/assay/internal/spec"
)

var (
	alone = request.Share{Of: 1}
	asus  = [3]int64{450e9, 450e9, 100e9}
)

func drain(s request.Source, limit int) []request.Request {
	var all []request.Request
	var r request.Request
	for len(all) < limit {
		if ok, _ := s.Next(1000*time.Hour, &r); !ok {
			break
		}
		all = append(all, r)
	}
	return all
}

// near allows five standard deviations.
func near(t *testing.T, what string, hits, n int, p float64) {
	t.Helper()
	if got := float64(hits) / float64(n); n == 0 || math.Abs(got-p) > 5*math.Sqrt(p*(1-p)/float64(n)) {
		t.Errorf("%s: %.5f of %d, want %.5f", what, got, n, p)
	}
}

func ofStream(all []request.Request, stream uint8) []request.Request {
	return slices.DeleteFunc(slices.Clone(all), func(r request.Request) bool { return r.Stream != stream })
}

// The figures are typed again from Tables 3-1 to 3-4, so that a slip in package spec shows.
func TestMillionRequestsFollowTheTables(t *testing.T) {
	const n, iops = 1_000_000, 120_000
	all := drain(NewSPC1(1, asus).Phase("SUSTAIN", iops, time.Hour, alone), n)
	tables := []struct {
		asu                   uint8
		share, read, from, to float64
		smix                  bool
	}{
		{0, 0.035, 0.5, 0, 1, false}, {0, 0.281, 0.5, 0.15, 0.2, false}, {0, 0.070, 1, 0.2, 0.7, true}, {0, 0.210, 0.5, 0.7, 0.75, false},
		{1, 0.018, 0.3, 0, 1, false}, {1, 0.070, 0.3, 0.47, 0.52, false}, {1, 0.035, 1, 0.2, 0.7, true}, {2, 0.281, 0, 0, 1, true},
	}
	for i, want := range tables {
		name, own := spec.SPC1Streams[i].Name, ofStream(all, uint8(i))
		near(t, name+" share", len(own), n, want.share)
		reads, lowerHalf, sizes := 0, 0, map[int32]int{}
		for _, r := range own {
			size := float64(asus[r.Space])
			if r.Space != want.asu || r.Offset%8192 != 0 || float64(r.Offset) < want.from*size || float64(r.Offset)+float64(r.Bytes) > want.to*size {
				t.Fatalf("%s: %+v is out of place", name, r)
			}
			sizes[r.Bytes/512]++
			reads += map[bool]int{false: 1}[r.Write]
			lowerHalf += map[bool]int{true: 1}[float64(r.Offset) < size/2]
		}
		near(t, name+" reads", reads, len(own), want.read)
		mix := map[int32]float64{16: 1}
		if want.smix {
			mix = map[int32]float64{8: 0.4, 16: 0.24, 32: 0.2, 64: 0.08, 128: 0.08}
		} else if want.to == 1 {
			near(t, name+" lower half", lowerHalf, len(own), 0.5)
		}
		for blocks, p := range mix {
			near(t, name+" size", sizes[blocks], len(own), p)
		}
	}
	if rate := n / all[n-1].Due.Seconds(); math.Abs(rate/iops-1) > 0.005 {
		t.Errorf("the rate is %.0f", rate)
	}
	long := 0
	for i := 1; i < n; i++ {
		long += map[bool]int{true: 1}[(all[i].Due-all[i-1].Due).Seconds() > 2.0/iops]
	}
	near(t, "gaps above twice the mean", long, n, math.Exp(-2))
}

// A step of height H changes bit b, and none above it, with probability 2^(b-H), for b below H.
func TestWalkClimbs(t *testing.T) {
	const n, height = 1_000_000, 20
	g, rng := &region{leaves: 1 << height, height: height}, random.Rand(1)
	var changed [height + 1]int
	for leaf, i := int64(0), 0; i < n; i++ {
		next := g.step(&rng, leaf)
		changed[bits.Len64(uint64(leaf^next))]++
		leaf = next
	}
	for length := range 14 {
		var p float64
		for h := max(6, length); h <= height; h++ {
			p += math.Pow(0.44, float64(h-6)) * 0.56 * math.Exp2(float64(max(length-1, 0)-h))
		}
		near(t, "steps that change so many bits", changed[length], n, p)
	}
}

func TestWalkCoversARegionThatIsNoPowerOfTwo(t *testing.T) {
	g, rng, seen := newRegion(300*spec.LeafBytes, 0, 1), random.Rand(2), map[int64]bool{}
	for leaf, i := int64(0), 0; i < 100_000; i++ {
		leaf = g.step(&rng, leaf)
		seen[leaf] = true
	}
	if len(seen) != 300 || seen[300] {
		t.Errorf("the walk visited %d leaves of 300", len(seen))
	}
}

func TestReusePatterns(t *testing.T) {
	w := NewSPC1(3, asus)
	// Two phases, because the cursors must carry over.
	all := slices.Concat(drain(w.Phase("A", 40_000, 10*time.Second, alone), 1e7), drain(w.Phase("B", 40_000, 10*time.Second, alone), 1e7))
	reads := map[int64]int64{}
	var writes, repeats, fresh, followed int
	lastWrite := int64(-1)
	for _, r := range ofStream(all, 1) {
		at := r.Offset - w.regions[1].start
		leaf, block := at/65536, at%65536/8192
		if !r.Write {
			if block != reads[leaf]%8 {
				t.Fatalf("read %d of leaf %d went to block %d", reads[leaf]+1, leaf, block)
			}
			reads[leaf]++
			continue
		}
		if writes++; leaf%8 != 0 {
			t.Fatalf("a write went to leaf %d", leaf)
		}
		if at == lastWrite {
			repeats++
		} else if reads[leaf] > 0 && leaf != lastWrite/65536 {
			fresh++
			followed += map[bool]int{true: 1}[block == (reads[leaf]-1)%8]
		}
		lastWrite = at
	}
	near(t, "writes to the block last read", followed, fresh, 0.5+0.5/8)
	// 0.15 of 1.15 writes are repeats, and the walk meets a few more by chance.
	if share := float64(repeats) / float64(writes); share < 0.15/1.15 || share > 0.16 {
		t.Errorf("%.3f of the writes repeat the last", share)
	}
}

func TestRepeatIsTheNextWrite(t *testing.T) {
	g, rng, w, repeats := newRegion(1<<40, 0, 1), random.Rand(4), walk{}, 0
	for range 100_000 {
		first, read, second := request.Request{Write: true}, request.Request{}, request.Request{Write: true}
		if w.visit(&rng, g, alone, &first); w.repeat {
			repeats++
			w.visit(&rng, g, alone, &read)
			if w.visit(&rng, g, alone, &second); second.Offset != first.Offset || w.repeat {
				t.Fatalf("the repeat of %d went to %d", first.Offset, second.Offset)
			}
		}
	}
	near(t, "repeats", repeats, 100_000, 0.15)
}

func TestIncrementalRunsAndRestarts(t *testing.T) {
	const size = 64 << 20
	own := ofStream(drain(NewSPC1(5, [3]int64{1 << 30, 1 << 30, size}).Phase("A", 500, time.Hour, alone), 400_000), 7)
	start, runs := own[0].Offset, 0
	for i := 1; i < len(own); i++ {
		end := own[i-1].Offset + int64(own[i-1].Bytes)
		if own[i].Offset == (end+8191)/8192*8192 {
			continue
		}
		if length := float64(end - start); length > 0.3*size || length < 0.3*size-72<<10 || float64(own[i].Offset) > 0.7*size {
			t.Fatalf("a run of %.0f bytes was followed by one at %d", length, own[i].Offset)
		}
		start, runs = own[i].Offset, runs+1
	}
	if runs < 50 {
		t.Errorf("only %d runs", runs)
	}
}

func TestStimulusGroups(t *testing.T) {
	for iops, want := range map[int64][2]int{500: {1, 1}, 501: {2, 1}, 50_000: {100, 1}, 50_001: {101, 2}} {
		p, _ := NewSPC1(1, asus).Phase("A", iops, time.Second, alone).(*spc1Phase)
		if got := [2]int{len(p.scans[7]), len(p.walks[1])}; got != want {
			t.Errorf("%d IOPS has %v SSUs and walks, want %v", iops, got, want)
		}
	}
}

func TestWorkersDivideOneSequence(t *testing.T) {
	order := func(a, b request.Request) int {
		return cmp.Or(cmp.Compare(a.Due, b.Due), cmp.Compare(a.Offset, b.Offset))
	}
	want := drain(NewSPC1(6, asus).Phase("A", 60_000, time.Second, alone), 1e6)
	w := NewSPC1(6, asus)
	var got []request.Request
	for i := range 5 {
		own := drain(w.Phase("A", 60_000, time.Second, request.Share{Index: i, Of: 5}), 1e6)
		if len(own) < len(want)/7 {
			t.Errorf("worker %d has only %d of %d requests", i, len(own), len(want))
		}
		got = append(got, own...)
	}
	slices.SortFunc(got, order)
	if slices.SortFunc(want, order); !slices.Equal(got, want) {
		t.Error("five workers do not issue the requests of one")
	}
}

func TestSeedsAndPhasesDecideTheSequence(t *testing.T) {
	first := func(seed uint64, phase string) []request.Request {
		return drain(NewSPC1(seed, asus).Phase(phase, 1000, time.Hour, alone), 50)
	}
	base := first(1, "REPEAT_1_10")
	if !slices.Equal(base, first(1, "REPEAT_1_10")) || slices.Equal(base, first(2, "REPEAT_1_10")) || slices.Equal(base, first(1, "REPEAT_2_10")) {
		t.Error("the sequence must follow from the seed and the phase, and from both")
	}
	if got := drain(NewSPC1(1, asus).Phase("RAMP_0", 0, time.Hour, alone), 1); len(got) > 0 {
		t.Error("an idle phase made a request")
	}
}

func BenchmarkSPC1(b *testing.B) {
	s := NewSPC1(1, asus).Phase("A", 1_000_000, 100*time.Hour, alone)
	var r request.Request
	for b.Loop() {
		s.Next(1000*time.Hour, &r)
	}
}
