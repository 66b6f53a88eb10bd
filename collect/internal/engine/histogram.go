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

// histogram counts reads, then writes.
type histogram [2][binCount]int64

func binOf(d time.Duration) int {
	shift := max(bits.Len64(uint64(d))-subBits-1, 0)
	return shift<<subBits + int(d>>shift)
}

func binStart(bin int) time.Duration {
	shift := max(bin>>subBits-1, 0)
	return time.Duration(bin-shift<<subBits) << shift
}

// plus adds o to h and returns the sum. Either may be nil.
func (h *histogram) plus(o *histogram) *histogram {
	if h == nil {
		return o
	}
	if o != nil {
		for direction := range h {
			for bin := range h[direction] {
				h[direction][bin] += o[direction][bin]
			}
		}
	}
	return h
}

func (h *histogram) bins() results.Histogram {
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
