package device

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/assay-storage/assay/results"
)

const (
	// mostAlike is how many layers of one kind and driver a stack lists. A pool
	// of many drives would otherwise be spelled out under each of its volumes.
	mostAlike = 4
	// maxOverlays bounds how many overlay file systems are followed down.
	maxOverlays = 4
	// unknownDriver is that of storage about which the system says nothing.
	unknownDriver = "unknown"
)

// Survey finds what lies under volumes. It looks at each device once, however many volumes share it.
type Survey struct {
	system
	mounts  []mountEntry
	drivers map[string]string // of block devices, by major number
	// targetsOf lists the types in a device-mapper table.
	targetsOf func(block) ([]string, error)

	layers map[string][]results.Layer // by a device's folder in sysfs
	holes  map[string]int64           // likewise, of the whole device
}

// NewSurvey begins a survey of this machine as it is now.
func NewSurvey() *Survey { return newSurvey(machine) }

func newSurvey(s system) *Survey {
	return &Survey{
		system:    s,
		mounts:    s.mountTable(),
		drivers:   s.blockDrivers(),
		targetsOf: mapperTargets,
		layers:    map[string][]results.Layer{},
		holes:     map[string]int64{},
	}
}

// Stack describes an open volume, of which the first bytes are used. Its places in a header are the caller's to set.
func (s *Survey) Stack(d *Device, usedBytes int64) results.Stack {
	switch d.Kind {
	case results.DAXDevice:
		return results.Stack{Layers: layer(filepath.Base(d.Path), results.InternalLayer, "devdax")}
	case results.RegularFile:
		return results.Stack{
			Layers:    s.underFile(fileAt(d.Path), 0),
			HoleBytes: fileHoles(d.File, 0, usedBytes),
		}
	}
	b := block{s.system, d.Sysfs}
	return results.Stack{Layers: s.underBlock(b), HoleBytes: s.blockHoles(b, 0, usedBytes)}
}

func layer(name string, kind results.LayerKind, driver string) []results.Layer {
	return []results.Layer{{Name: name, Kind: kind, Driver: driver}}
}

// stacked adds the layers that the stack lacks, up to a few of each sort.
func stacked(stack, lower []results.Layer) []results.Layer {
	for _, next := range lower {
		alike := 0
		for _, l := range stack {
			if l.Kind == next.Kind && l.Driver == next.Driver {
				alike++
			}
		}
		if alike < mostAlike && !slices.Contains(stack, next) {
			stack = append(stack, next)
		}
	}
	return stack
}

func (b block) kernelName() string { return filepath.Base(b.dir) }

// builtOn lists the devices that b passes its requests to.
func (b block) builtOn() []block { return b.list(filepath.Join(b.dir, "slaves")) }

// underBlock lists a device, and all that it is built on.
func (s *Survey) underBlock(b block) []results.Layer {
	if known, seen := s.layers[b.dir]; seen {
		return known
	}
	s.layers[b.dir] = nil // which ends a circle
	stack := s.ownLayers(b)
	switch {
	case b.isPartition():
		stack = stacked(stack, s.underBlock(b.disk()))
	case b.isLoop():
		stack = stacked(stack, s.underLoop(b))
	default:
		stack = s.withMembers(stack, b.builtOn())
	}
	s.layers[b.dir] = stack
	return stack
}

func (s *Survey) withMembers(stack []results.Layer, members []block) []results.Layer {
	for _, member := range members {
		stack = stacked(stack, s.underBlock(member))
	}
	return stack
}

func (s *Survey) underLoop(b block) []results.Layer {
	file := b.loopFile()
	if file.node == 0 {
		return s.underFile(file, 0)
	}
	lower, err := s.block(file.node)
	if err != nil {
		return layer(file.path, results.AttachedLayer, unknownDriver)
	}
	return s.underBlock(lower)
}

// ownLayers classifies one device, without those under it.
func (s *Survey) ownLayers(b block) []results.Layer {
	name := b.kernelName()
	switch {
	case b.isPartition():
		return layer(name, results.MappingLayer, "partition")
	case b.isLoop() && b.read("loop/dio") != "1":
		return layer(name, results.CacheLayer, "loop")
	case b.isLoop():
		return layer(name, results.MappingLayer, "loop")
	}
	driver := s.driverOf(b)
	switch driver {
	case "zram", "brd", "null_blk":
		return layer(name, results.MemoryLayer, driver)
	case "bcache":
		return layer(name, results.CacheLayer, driver)
	case "zvol": // it goes through the ARC, to a pool that sysfs does not show
		return layer(name, results.CacheLayer, driver)
	case "dm":
		return s.mapperLayers(b)
	case "nvme":
		return nvmeLayers(b)
	case "scsi":
		return scsiLayer(b)
	case "pmem", "mmc":
		if !b.hangsOn(virtioBus) {
			return layer(name, results.InternalLayer, driver)
		}
	}
	switch {
	case len(b.builtOn()) == 0:
		return layer(name, results.AttachedLayer, driver)
	case strings.Contains(b.read("md/journal_mode"), "[write-back]"):
		return layer(name, results.CacheLayer, "md-journal")
	case b.read("md/level") != "":
		return layer(name, results.MappingLayer, "md-"+b.read("md/level"))
	}
	return layer(name, results.MappingLayer, driver)
}
