package results

import (
	"cmp"
	"slices"
	"time"
)

// Event is one line of events.jsonl. Exactly one of its pointers is set.
type Event struct {
	At    time.Duration `json:"at_ns"` // from Header.Started
	Phase string        `json:"phase,omitempty"`

	Sequence  *Sequence  `json:"sequence,omitempty"`
	Histogram *Histogram `json:"histogram,omitempty"`
	Content   *Content   `json:"content,omitempty"`
	FreeSpace *FreeSpace `json:"free_space,omitempty"`
	Written   *Written   `json:"written,omitempty"`
	Verified  *Verified  `json:"verified,omitempty"`
	Probe     *Probe     `json:"probe,omitempty"`
	Failure   *Failure   `json:"failure,omitempty"`
	Pass      *Pass      `json:"pass,omitempty"`
	Finished  *PassID    `json:"pass_finished,omitempty"`
	Reading   *Reading   `json:"reading,omitempty"`
	TestRun   *TestRun   `json:"test_run,omitempty"`
	Power     *Power     `json:"power,omitempty"`
	Step      *PMStep    `json:"step,omitempty"`
	Fleet     *Fleet     `json:"fleet,omitempty"`
	Link      *Link      `json:"link,omitempty"`
	Reported  *Reported  `json:"reported,omitempty"`
	Series    *Series    `json:"series,omitempty"`
	Processor *Processor `json:"processor,omitempty" format:"2"`
	Kernel    *Kernel    `json:"kernel,omitempty" format:"2"`
	Health    *Health    `json:"health,omitempty" format:"2"`

	CellHistogram *CellHistogram `json:"cell_histogram,omitempty" format:"2"`
}

// Sequence identifies the series of requests that a phase drew from.
type Sequence struct {
	Seed string `json:"seed"`
}

// Histogram counts the response times of a phase's measurement interval.
type Histogram struct {
	Read  []Bin `json:"read,omitempty"`
	Write []Bin `json:"write,omitempty"`
}

// Quantile is the end of the bin by which the given share of the requests had ended, or zero if there were none.
func (h *Histogram) Quantile(share float64) time.Duration {
	bins := slices.Concat(h.Read, h.Write)
	slices.SortFunc(bins, func(a, b Bin) int { return cmp.Compare(a.To, b.To) })
	var total int64
	for _, b := range bins {
		total += b.Count
	}
	slower := int64(float64(total)*(1-share) + 1e-6) // that may lie beyond it
	for _, b := range slices.Backward(bins) {
		slower -= b.Count
		if slower < 0 {
			return b.To
		}
	}
	return 0
}

// Bin counts the response times from From up to, but not including, To.
// Bins are in order, and empty ones are left out.
type Bin struct {
	From  time.Duration `json:"from_ns"`
	To    time.Duration `json:"to_ns"`
	Count int64         `json:"count"`
}

// Content counts the 4 KiB blocks that were read back, by what their bytes look like.
type Content struct {
	Text   int64 `json:"text"`
	Binary int64 `json:"binary"`
	Sparse int64 `json:"sparse"`
	Other  int64 `json:"other"`
	// Zeroed counts the blocks among those that are nothing but zeros, which no run writes.
	Zeroed int64 `json:"zeroed,omitempty"`
}

// Moment is one of the three times at which SPC-1 10.8.5.2 asks for the physical free space.
type Moment string

// The moments.
const (
	AfterVolumeCreation Moment = "after_volume_creation"
	AfterPrefill        Moment = "after_prefill"
	AfterRepeatability  Moment = "after_repeatability"
)

// FreeSpace is the answer of the tester's free-space command.
type FreeSpace struct {
	Moment  Moment  `json:"moment"`
	Bytes   *int64  `json:"bytes,omitempty"` // nil if the command gave no answer
	Command Command `json:"command"`
}

// Command records one execution of a tester's command. Reading a run never executes it.
type Command struct {
	Line   string        `json:"line"`
	Start  time.Duration `json:"start_ns"`
	Length time.Duration `json:"length_ns"`
	Exit   int           `json:"exit"` // -1 if it did not start or was stopped
	Output string        `json:"output,omitempty"`
	Error  string        `json:"error,omitempty"`
}

// Written is all that the first persistence phase leaves for the second. The
// key gives the place and content of every write, so it has a count per
// worker and nothing per write.
type Written struct {
	Key        string  `json:"key"`
	BlockBytes int64   `json:"block_bytes"`
	Writes     []int64 `json:"writes"`
	Blocks     int64   `json:"blocks"` // distinct blocks: fewer than the writes once they wrap around
}

// Verified counts the blocks that the second persistence phase read, by what it found.
type Verified struct {
	Good       int64      `json:"good"`
	Corrupt    int64      `json:"corrupt"`
	Zeroed     int64      `json:"zeroed"`
	Stale      int64      `json:"stale"`
	Misplaced  int64      `json:"misplaced"`
	Unreadable int64      `json:"unreadable"`
	Examples   []BadBlock `json:"examples,omitempty"`
}

// Bad is the number of blocks that failed.
func (v *Verified) Bad() int64 { return v.Corrupt + v.Zeroed + v.Stale + v.Misplaced + v.Unreadable }

// BadBlock locates a block that failed verification.
type BadBlock struct {
	Volume  string `json:"volume"`
	Offset  int64  `json:"offset"`
	Problem string `json:"problem"`
}

// Probe counts the reads made outside any phase, to guard and identify the volumes.
type Probe struct {
	Requests int64 `json:"requests"`
	Bytes    int64 `json:"bytes"`
	// Writes are the markers of a PTS's purges. They are not among Requests and Bytes.
	Writes       int64 `json:"writes,omitzero" format:"2"`
	BytesWritten int64 `json:"bytes_written,omitzero" format:"2"`
}

// Failure describes a request that failed or never returned.
type Failure struct {
	Message string `json:"message"`
}
