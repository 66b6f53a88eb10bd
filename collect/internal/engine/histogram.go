package engine

import (
	"math/bits"
	"time"

	"github.com/assay-storage/assay/results"
)

// Each doubling of the response time has 64 bins, so a bin is at most 1.6% wide.
const (
	subBits  = 6
	binCount = (64 - subBits) << subBits
)

// Histogram counts reads, then writes.
type Histogram [2][binCount]int64

func binOf(d time.Duration) int {
	shift := max(bits.Len64(uint64(d))-subBits-1, 0)
	return shift<<subBits + int(d>>shift)
}

func binStart(bin int) time.Duration {
	shift := max(bin>>subBits-1, 0)
	return time.Duration(bin-shift<<subBits) << shift
}

// plus adds o to h and returns the sum. Either may be nil.
func (h *Histogram) plus(o *Histogram) *Histogram {
	if h == nil {
		return o
	}
	if o != nil {
		h.Add(o)
	}
	return h
}

// Add adds o's counts.
func (h *Histogram) Add(o *Histogram) {
	for direction := range h {
		for bin := range h[direction] {
			h[direction][bin] += o[direction][bin]
		}
	}
}

// Count counts a read, for a direction of 0, or a write.
func (h *Histogram) Count(direction int, response time.Duration) { h[direction][binOf(response)]++ }

// CountMany counts n alike.
func (h *Histogram) CountMany(direction int, response time.Duration, n int64) {
	h[direction][binOf(response)] += n
}

// BinStart is the least response time that shares a bin with d.
func BinStart(d time.Duration) time.Duration { return binStart(binOf(d)) }

// Bins lists the bins that are not empty.
func (h *Histogram) Bins() results.Histogram {
	var lists [2][]results.Bin
	for direction := range h {
		for bin, n := range &h[direction] {
			if n > 0 {
				lists[direction] = append(lists[direction], results.Bin{From: binStart(bin), To: binStart(bin + 1), Count: n})
			}
		}
	}
	return results.Histogram{Read: lists[0], Write: lists[1]}
}
