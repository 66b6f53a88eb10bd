package workload

import (
	"slices"
	"time"

	"github.com/assay-storage/assay/collect/internal/random"
	"github.com/assay-storage/assay/collect/internal/request"
)

// Area is the set of addresses that a plain workload may touch: segments of
// one size, in address order. A whole volume is one segment.
type Area struct {
	Starts       []int64
	SegmentBytes int64
}

// Whole is the area from zero to size.
func Whole(size int64) Area { return Area{Starts: []int64{0}, SegmentBytes: size} }

// End is the address after the last.
func (a Area) End() int64 { return a.Starts[len(a.Starts)-1] + a.SegmentBytes }

// SegmentUnit is the alignment of scattered segments, and the least gap between two.
const SegmentUnit = 4096

// SegmentRoom is the least range that holds so many segments without their touching.
func SegmentRoom(count int, segmentBytes int64) int64 {
	return int64(count)*(segmentBytes+SegmentUnit) - SegmentUnit
}

// Scatter places segments at random within a range, so that none touches another (client PTS 2.1.3).
func Scatter(seed uint64, rangeBytes int64, count int, segmentBytes int64) Area {
	rng, a := random.Rand(seed), Area{Starts: make([]int64, count), SegmentBytes: segmentBytes}
	// Each segment draws how much of the spare room lies before it.
	for i := range a.Starts {
		a.Starts[i] = rng.Below((rangeBytes-SegmentRoom(count, segmentBytes))/SegmentUnit+1) * SegmentUnit
	}
	slices.Sort(a.Starts)
	for i := range a.Starts {
		a.Starts[i] += int64(i) * (segmentBytes + SegmentUnit)
	}
	return a
}

// Limit ends a source after a number of requests.
func Limit(source request.Source, requests int64) request.Source { return &limited{source, requests} }

type limited struct {
	source request.Source
	left   int64
}

func (l *limited) Next(now time.Duration, r *request.Request) (bool, time.Duration) {
	if l.left == 0 {
		return false, request.Finished
	}
	ok, again := l.source.Next(now, r)
	if ok {
		l.left--
	}
	return ok, again
}

// Plain is one worker's endless series of requests of one size.
type Plain struct {
	Area        Area
	Bytes       int64
	Align       int64 // of random requests, within their segment
	ReadPercent int
	Rand        random.Rand
	// Cursor makes the requests sequential. It keeps its place for the next step that uses it.
	Cursor *Cursor
}

// Next implements request.Source. Reads count as stream 0 and writes as stream 1.
func (p *Plain) Next(now time.Duration, r *request.Request) (bool, time.Duration) {
	*r = request.Request{Due: now, Bytes: int32(p.Bytes)}
	if p.ReadPercent < 100 && (p.ReadPercent == 0 || p.Rand.Below(100) >= int64(p.ReadPercent)) {
		r.Write, r.Stream = true, 1
	}
	if p.Cursor != nil {
		r.Offset = p.Cursor.advance(&p.Area, p.Bytes)
		return true, 0
	}
	segment := int64(0)
	if len(p.Area.Starts) > 1 {
		segment = p.Rand.Below(int64(len(p.Area.Starts)))
	}
	r.Offset = p.Area.Starts[segment] + p.Rand.Below((p.Area.SegmentBytes-p.Bytes)/p.Align+1)*p.Align
	return true, 0
}

// PlainStreams names the streams of a Plain workload.
var PlainStreams = []string{"read", "write"}

// Cursor is a sequential position in one worker's own stretch of an area,
// counted as if the segments lay end to end.
type Cursor struct{ from, to, at int64 }

// NewCursor gives a worker its stretch, in whole units. The area must hold a unit for each worker.
func NewCursor(a Area, unit int64, share request.Share) *Cursor {
	units := int64(len(a.Starts)) * a.SegmentBytes / unit
	from := units * int64(share.Index) / int64(share.Of) * unit
	return &Cursor{from: from, at: from, to: units * int64(share.Index+1) / int64(share.Of) * unit}
}

func (c *Cursor) advance(a *Area, bytes int64) int64 {
	if within := c.at % a.SegmentBytes; within+bytes > a.SegmentBytes {
		c.at += a.SegmentBytes - within
	}
	if c.at+bytes > c.to {
		c.at = c.from
	}
	offset := a.Starts[c.at/a.SegmentBytes] + c.at%a.SegmentBytes
	c.at += bytes
	return offset
}
