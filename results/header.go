// Package results is the run format: its types, its writer and its reader.
//
// A run holds raw counts and never a figure; package metrics derives those.
// It is a folder of numbered parts, each sealed by package sign and chained
// to the one before. Open returns a run only after checking every seal, and
// parses the very bytes that it checked.
package results

import "time"

// The files of a part.
const (
	HeaderFile  = "run.json"
	SamplesFile = "samples.jsonl"
	EventsFile  = "events.jsonl"
)

// The kinds of the persistence test's own parts. A run's first part has its benchmark's name as its kind.
const (
	// KindPersist1 begins a further attempt at the test. The first attempt begins in the run's first part.
	KindPersist1 = "persist1"
	// KindPersist2 is added after the power cycle.
	KindPersist2 = "persist2"
)

// Origin says where a part's counts came from.
type Origin string

// The origins.
const (
	Measured  Origin = "measured"
	Imported  Origin = "imported"
	Simulated Origin = "simulated"
)

// Outcome says how a part ended.
type Outcome string

// The outcomes. A sealed part is never Running.
const (
	Running     Outcome = "running"
	Complete    Outcome = "complete"
	Interrupted Outcome = "interrupted"
	Failed      Outcome = "failed"
	Recovered   Outcome = "recovered"
)

// Header is a part's run.json.
type Header struct {
	Format    int       `json:"format"`
	RunID     string    `json:"run_id"`
	Part      int       `json:"part"`
	Kind      string    `json:"kind" vocabulary:"Kind"`
	Previous  string    `json:"previous,omitempty"` // the digest of the manifest of the part before
	Benchmark Benchmark `json:"benchmark"`
	Edition   string    `json:"edition,omitempty"`
	Program   string    `json:"program"`
	Origin    Origin    `json:"origin"`
	Challenge string    `json:"challenge,omitempty"`

	// Started is the part's one reading of the wall clock. Every other time
	// counts from it on a clock that never steps. It is zero for an imported
	// table without timestamps.
	Started time.Time `json:"started,omitzero"`
	Outcome Outcome   `json:"outcome"`
	Error   string    `json:"error,omitempty"`

	Seed    int64    `json:"seed"`
	Plan    Plan     `json:"plan"`
	Engine  Engine   `json:"engine,omitzero"`
	Hosts   []Host   `json:"hosts,omitempty"`
	Volumes []Volume `json:"volumes,omitempty"`
	Stacks  []Stack  `json:"stacks,omitempty" format:"2"`
	Source  *Source  `json:"source,omitempty"`
	Notes   []string `json:"notes,omitempty"`
}

// Plan is what the tester asked for. Rules judge by the samples, not by it.
type Plan struct {
	TimeScale        float64       `json:"time_scale,omitempty"`
	RequestTimeout   time.Duration `json:"request_timeout_ns,omitempty"`
	FreeSpaceCommand string        `json:"free_space_command,omitempty"`
	SPC1             *SPC1Plan     `json:"spc1,omitempty"`
	SPC2             *SPC2Plan     `json:"spc2,omitempty"`
	PTS              *PTSPlan      `json:"pts,omitempty"`
	PM               *PMPlan       `json:"pm,omitempty"`
	Custom           *CustomPlan   `json:"custom,omitempty"`
	SSD              *SSDPlan      `json:"ssd,omitempty" format:"2"`
}

// SPC1Plan gives its durations before the time scale is applied.
type SPC1Plan struct {
	IOPS              int64         `json:"iops"`
	Transition        time.Duration `json:"transition_ns"`
	SustainTransition time.Duration `json:"sustain_transition_ns"`
	Sustain           time.Duration `json:"sustain_ns"`
	Depth             int           `json:"depth"`
}

// CustomPlan is one plain step.
type CustomPlan struct {
	Pattern     string        `json:"pattern" vocabulary:"Pattern"`
	ReadPercent int           `json:"read_percent"`
	BlockBytes  int64         `json:"block_bytes"`
	Depth       int           `json:"depth"`
	IOPS        int64         `json:"iops,omitempty"` // zero in a closed loop
	Duration    time.Duration `json:"duration_ns"`
}

// FioEngine is the name of the engine that runs each step through fio.
const FioEngine = "fio"

// Engine is what issued the requests.
type Engine struct {
	Name       string `json:"name" vocabulary:"Engine"`
	Version    string `json:"version,omitempty"` // of an outside program
	Workers    int    `json:"workers,omitempty"`
	Unbuffered bool   `json:"unbuffered"`
	// Polls says that the workers never slept, and so each had a processor to itself.
	Polls bool `json:"polls,omitzero" format:"2"`
	// Fallbacks says what was tried first and why it could not be used.
	Fallbacks []string `json:"fallbacks,omitempty"`
	// Refused says what the system would not grant, and the engine did without.
	Refused []string `json:"refused,omitempty" format:"2"`
	// Departures says what the engine could not do as the plan asked.
	Departures []string `json:"departures,omitempty"`
	Memory     *Memory  `json:"memory,omitempty"`
}

// Host is a machine that generated load.
type Host struct {
	Name        string `json:"name"`
	Model       string `json:"model,omitempty"`
	Board       string `json:"board,omitempty"`
	BIOS        string `json:"bios,omitempty"`
	NUMANodes   int    `json:"numa_nodes,omitempty"`
	CPU         string `json:"cpu,omitempty"`
	CPUMHz      int    `json:"cpu_mhz,omitempty"`
	Sockets     int    `json:"sockets,omitempty"`
	LogicalCPUs int    `json:"logical_cpus,omitempty"`
	MemoryBytes int64  `json:"memory_bytes,omitempty"`
	OS          string `json:"os,omitempty"`
	Kernel      string `json:"kernel,omitempty"`
	// SystemDisk and FileSystem are those of the root folder.
	SystemDisk string `json:"system_disk,omitempty"`
	FileSystem string `json:"file_system,omitempty"`
	BootID     string `json:"boot_id,omitempty"` // changes when the host restarts
	Program    string `json:"program,omitempty"`
}

// VolumeKind says what a volume's path names.
type VolumeKind string

// The kinds of volume.
const (
	BlockDevice   VolumeKind = "block"
	LoopDevice    VolumeKind = "loop"
	RegularFile   VolumeKind = "file"
	DAXDevice     VolumeKind = "devdax"
	ModelledSpace VolumeKind = "model"
)

// Volume is a logical volume. Those of one ASU are listed in address order.
type Volume struct {
	ASU         int        `json:"asu"`
	Path        string     `json:"path"`
	Kind        VolumeKind `json:"kind"`
	Bytes       int64      `json:"bytes"`
	UsedBytes   int64      `json:"used_bytes"` // from its start; the rest is not touched
	SectorBytes int64      `json:"sector_bytes"`
	// HostCached marks a loop device whose file goes through the host's page cache.
	HostCached bool `json:"host_cached,omitempty"`
	// Partial marks a partition, or a device that is built on others.
	Partial bool `json:"partial,omitempty"`
	// ID names the volume in a way that outlives its path, where the system knows one.
	ID        string `json:"id,omitempty"`
	Vendor    string `json:"vendor,omitempty"`
	Interface string `json:"interface,omitempty"`
	Adapter   string `json:"adapter,omitempty"`
	Model     string `json:"model,omitempty"`
	Serial    string `json:"serial,omitempty"`
	Firmware  string `json:"firmware,omitempty"`
}

// OnHost reports whether the volume is kept in a file of the host's.
func (v Volume) OnHost() bool { return v.Kind == RegularFile || v.Kind == LoopDevice }

// Source describes an imported part.
type Source struct {
	Format string   `json:"format" vocabulary:"SourceFormat"`
	Files  []string `json:"files"` // the originals, by their names within the part
	// Has says which of the optional counts the source gives. The others
	// are zero in the samples, and mean nothing.
	Has Known `json:"has"`
}

// Known says which of the optional counts a part's samples really hold.
type Known struct {
	Failed      bool `json:"failed"`
	MaxResponse bool `json:"max_response"`
	Over30ms    bool `json:"over_30ms"`
	Starved     bool `json:"starved"`
	// Writes is set for an imported interval table that gives them. Every collected part has them.
	Writes bool `json:"writes,omitempty" format:"2"`
}

// Known says which of the optional counts the part holds.
func (h *Header) Known() Known {
	switch {
	case h.Source != nil:
		return h.Source.Has
	case h.Origin == Imported:
		return Known{}
	case h.Engine.Name == FioEngine:
		return Known{Failed: true, MaxResponse: true, Writes: true}
	}
	return Known{Failed: true, MaxResponse: true, Over30ms: true, Starved: true, Writes: true}
}

// ASUBytes is the capacity of one ASU, counted from 1.
func (h *Header) ASUBytes(asu int) (total int64) {
	for _, v := range h.Volumes {
		if v.ASU == asu {
			total += v.UsedBytes
		}
	}
	return total
}
