package spec

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// PMEdition is the version of the Persistent Memory PTS that these tables come from.
const PMEdition = "1.0"

// The tests, with their sections in PMClauses.
const (
	PMIndividual = "individual"
	PMComposite  = "composite"
	PMReplay     = "replay"
)

// PMClauses has the section of each test.
var PMClauses = map[string]string{PMIndividual: "6", PMComposite: "7", PMReplay: "8"}

// The access modes of 3.3.3.
const (
	BlockIO     = "blockio_sync"
	NoSync      = "memcopy_nosync"
	OSSync      = "memcopy_ossync"
	CLWB        = "memcopy_clwb"
	NonTemporal = "memcopy_nt"
)

// PMModes lists the access modes.
var PMModes = []string{BlockIO, NoSync, OSSync, CLWB, NonTemporal}

// The kinds of namespace, and what stands for one where the target is not persistent memory.
const (
	FSDAX       = "fsdax"
	DevDAX      = "devdax"
	SectorMode  = "sector"
	RawMode     = "raw"
	NoNamespace = "none"
)

// ModeSuits reports whether 3.3.3 allows an access mode on a namespace.
func ModeSuits(mode, namespace string) bool {
	if mode == BlockIO {
		return namespace != DevDAX
	}
	return namespace != SectorMode && namespace != RawMode
}

// The settings of sections 6 to 8.
const (
	PMInterval       = time.Second
	PMWarmUp         = 30 * time.Second
	PMWarmUpThreads  = 16
	PMPoint          = 5 * time.Second
	PMHistogram      = 20 * time.Second
	PMBin            = 100 * time.Nanosecond
	PMSegment        = time.Minute
	PMSegmentThreads = 16
	PMReplayStep     = time.Second
	PMMaxThreads     = 128
	PMStreams        = 9 // in a cumulative workload
	// FiveNinesNeeds is the fewest requests in which one in 100,000 can be told from the maximum.
	FiveNinesNeeds = 100_000
)

// PMThreads is the sweep.
var PMThreads = []int{1, 2, 4, 8, 16, 32, 64, 128}

// IOStream is an access pattern: random or sequential, a size and a direction (3.4.1).
type IOStream struct {
	Sequential bool
	Bytes      int64
	Write      bool
}

// MaxStreamBytes bounds a stream's transfer.
const MaxStreamBytes = GiB

// RecommendedStreams is Figure 6-1.
func RecommendedStreams() (streams []IOStream) {
	for _, bytes := range []int64{64, 4 * KiB, 16 * KiB, 64 * KiB} {
		streams = append(streams, IOStream{false, bytes, false}, IOStream{false, bytes, true}, IOStream{true, bytes, false}, IOStream{true, bytes, true})
	}
	return streams
}

func (s IOStream) String() string {
	pattern, size, direction := "RND", fmt.Sprint(s.Bytes, "B"), "Read"
	if s.Sequential {
		pattern = "SEQ"
	}
	if s.Bytes%KiB == 0 {
		size = fmt.Sprint(s.Bytes/KiB, "K")
	}
	if s.Write {
		direction = "Write"
	}
	return pattern + " " + size + " " + direction
}

// Compare orders streams as Figure 6-1 does.
func (s IOStream) Compare(o IOStream) int {
	return cmp.Or(cmp.Compare(s.Bytes, o.Bytes), strings.Compare(s.String(), o.String()))
}

// MarshalText implements encoding.TextMarshaler.
func (s IOStream) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

var streamName = regexp.MustCompile(`^(rnd|rand|random|seq|sequential)[\s_:-]*(\d{1,10})\s*(|k|m)(?:i?b)?[\s_:-]+(r|read|w|write)$`)

// UnmarshalText implements encoding.TextUnmarshaler. K and M are binary.
func (s *IOStream) UnmarshalText(text []byte) error {
	if m := streamName.FindStringSubmatch(strings.ToLower(strings.TrimSpace(string(text)))); m != nil {
		n, _ := strconv.ParseInt(m[2], 10, 64)
		*s = IOStream{m[1][0] == 's', n * map[string]int64{"": 1, "k": KiB, "m": MiB}[m[3]], m[4][0] == 'w'}
		if s.Bytes > 0 && s.Bytes <= MaxStreamBytes {
			return nil
		}
	}
	return fmt.Errorf("%q is not a stream; write it like \"RND 64B Read\" or seq-4k-write", text)
}
