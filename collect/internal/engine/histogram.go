package engine

import (
	"math/bits"
	"time"

	"github.com/assay-storage/assay/results"
)

// Each doubling of the response time has 64 bins, so a bin is at most 1.6% wide.
const (
	subBits   = 6
	rowBins   = 1 << subBits
	doublings = 64 - subBits
)

// Histogram counts reads, then writes. It has a row for each doubling, but makes only those
// that it needs, so that hundreds of workers' histograms are quick to add up. It must not be copied.
type Histogram [2][doublings]*[rowBins]int64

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

func (h *Histogram) row(direction, doubling int) *[rowBins]int64 {
	if h[direction][doubling] == nil {
		h[direction][doubling] = new([rowBins]int64)
	}
	return h[direction][doubling]
}

// Reset empties the histogram and gives it every row, so that counting allocates nothing.
func (h *Histogram) Reset() {
	for direction := range h {
		for doubling := range doublings {
			clear(h.row(direction, doubling)[:])
		}
	}
}

// Add adds o's counts.
func (h *Histogram) Add(o *Histogram) {
	for direction := range o {
		for doubling, counts := range &o[direction] {
			if counts == nil || *counts == [rowBins]int64{} {
				continue
			}
			sums := h.row(direction, doubling)
			for i, n := range counts {
				sums[i] += n
			}
		}
	}
}

// Count counts a read, for a direction of 0, or a write.
func (h *Histogram) Count(direction int, response time.Duration) { h.CountMany(direction, response, 1) }

// CountMany counts n alike.
func (h *Histogram) CountMany(direction int, response time.Duration, n int64) {
	bin := binOf(response)
	h.row(direction, bin>>subBits)[bin&(rowBins-1)] += n
}

// BinStart is the least response time that shares a bin with d.
func BinStart(d time.Duration) time.Duration { return binStart(binOf(d)) }

// BinEnd is the start of the bin after that of d.
func BinEnd(d time.Duration) time.Duration { return binStart(binOf(d) + 1) }

// Bins lists the bins that are not empty.
func (h *Histogram) Bins() results.Histogram {
	var lists [2][]results.Bin
	for direction := range h {
		for doubling, counts := range &h[direction] {
			for i := 0; counts != nil && i < rowBins; i++ {
				if bin := doubling<<subBits + i; counts[i] > 0 {
					lists[direction] = append(lists[direction], results.Bin{From: binStart(bin), To: binStart(bin + 1), Count: counts[i]})
				}
			}
		}
	}
	return results.Histogram{Read: lists[0], Write: lists[1]}
}
