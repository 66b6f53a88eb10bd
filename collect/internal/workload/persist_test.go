package workload

import (
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/assay-storage/assay/collect/internal/request"
	"github.com/assay-storage/assay/internal/testkit"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/sign"
)

type disk map[[2]int64][]byte

func at(r request.Request) [2]int64 { return [2]int64{int64(r.Space), r.Offset} }

// write returns the disk, and each block's content before its last write.
func write(p Persistence, writes []int64) (now, before disk) {
	now, before = disk{}, disk{}
	for lane, n := range writes {
		w := p.Writer(lane)
		for range n {
			var r request.Request
			w.Next(0, &r)
			before[at(r)], now[at(r)] = now[at(r)], make([]byte, r.Bytes)
			p.Fill(&r, now[at(r)])
			w.Done(&r, 0, nil, true)
		}
	}
	return now, before
}

func check(p Persistence, writes []int64, d disk, share request.Share) results.Verified {
	c := p.Checker(writes, share)
	for _, r := range drain(c, 1e6) {
		c.Done(&r, 0, d[at(r)], d[at(r)] != nil)
	}
	c.Found.Examples = nil
	return c.Found
}

func TestCheckerFindsEveryBlockOnce(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		writes := rapid.SliceOfN(rapid.Int64Range(0, 90), 1, 4).Draw(t, "writes")
		p := Persistence{Key: rapid.Uint64().Draw(t, "key"), Spaces: Spaces{8192 * rapid.Int64Range(4, 60).Draw(t, "blocks"), 8192 * 7}, BlockBytes: 8192, Lanes: len(writes)}
		d, _ := write(p, writes)
		var good int64
		for workers, i := rapid.IntRange(1, 3).Draw(t, "workers"), 0; i < workers; i++ {
			good += check(p, writes, d, request.Share{Index: i, Of: workers}).Good
		}
		if good != int64(len(d)) || good != p.Blocks(writes) {
			t.Fatalf("%d good, of %d on the disk and %d expected", good, len(d), p.Blocks(writes))
		}
	})
}

func TestCheckerNamesEachFault(t *testing.T) {
	p, writes := Persistence{Key: 99, Spaces: Spaces{20 * 8192}, BlockBytes: 8192, Lanes: 1}, []int64{50}
	for block := range int64(20) {
		target, other := [2]int64{0, block * 8192}, [2]int64{0, (block + 1) % 20 * 8192}
		earlierRun := p
		earlierRun.Key = 0x1234567890abcdef
		foreign, _ := write(earlierRun, writes)
		for name, c := range map[string]struct {
			damage func(now, before disk)
			want   results.Verified
		}{
			"first byte":  {func(d, _ disk) { d[target][0] ^= 1 }, results.Verified{Corrupt: 1}},
			"last byte":   {func(d, _ disk) { d[target][8191] ^= 1 }, results.Verified{Corrupt: 1}},
			"torn":        {func(d, old disk) { copy(d[target][4096:], old[target][4096:]) }, results.Verified{Corrupt: 1}},
			"zeroed":      {func(d, _ disk) { clear(d[target]) }, results.Verified{Zeroed: 1}},
			"earlier lap": {func(d, old disk) { d[target] = old[target] }, results.Verified{Stale: 1}},
			"earlier run": {func(d, _ disk) { d[target] = foreign[target] }, results.Verified{Stale: 1}},
			"misplaced":   {func(d, _ disk) { d[target] = d[other] }, results.Verified{Misplaced: 1}},
			"unreadable":  {func(d, _ disk) { d[target] = nil }, results.Verified{Unreadable: 1}},
		} {
			now, before := write(p, writes)
			c.damage(now, before)
			if c.want.Good = 19; fmt.Sprint(check(p, writes, now, alone)) != fmt.Sprint(c.want) {
				t.Errorf("block %d, %s: found %+v", block, name, check(p, writes, now, alone))
			}
		}
	}
}

func TestALapWaitsForTheOneBefore(t *testing.T) {
	w := Persistence{Key: 1, Spaces: Spaces{3 * 8192}, BlockBytes: 8192, Lanes: 1}.Writer(0)
	lap := drain(w, 10)
	if len(lap) != 3 {
		t.Fatalf("%d writes were in flight to 3 blocks", len(lap))
	}
	for _, r := range lap {
		w.Done(&r, 0, nil, true)
	}
	if len(drain(w, 10)) != 3 {
		t.Error("the second lap did not start")
	}
}

// A run may be checked by a later version than wrote it, so these bytes must never change.
func TestPatternIsFrozen(t *testing.T) {
	p := Persistence{Key: 0xfeedface, Spaces: Spaces{1 << 30, 1 << 20}, BlockBytes: 8192, Lanes: 3}
	var all []byte
	for _, r := range drain(p.Writer(2), 200) {
		buf := make([]byte, r.Bytes)
		p.Fill(&r, buf)
		all = append(fmt.Append(all, r.Space, r.Offset), buf...)
	}
	if got := sign.Sum(all).String()[:16]; got != "e56d7c357ac0ac2d" {
		t.Errorf("the pattern's digest is %s", got)
	}
}

func TestSweepWritesEachByteOnce(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		a, b := rapid.Int64Range(1, 300).Draw(t, "a"), rapid.Int64Range(1, 300).Draw(t, "b")
		workers, seen := rapid.IntRange(1, 9).Draw(t, "workers"), make([]int, a+b)
		for i := range workers {
			for _, r := range drain(Sweep([]Extent{{0, 0, a}, {0, a, b}}, 16, request.Share{Index: i, Of: workers}), 1e6) {
				for k := range int64(r.Bytes) {
					seen[r.Offset+k]++
				}
			}
		}
		for offset, n := range seen {
			if n != 1 {
				t.Fatalf("byte %d was written %d times", offset, n)
			}
		}
	})
}
