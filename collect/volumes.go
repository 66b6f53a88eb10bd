package collect

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/assay-storage/assay/collect/internal/device"
	"github.com/assay-storage/assay/collect/internal/engine"
	"github.com/assay-storage/assay/results"
)

// volume is a target and, once it exists and unless it is modelled, its open device.
type volume struct {
	results.Volume
	device  *device.Device
	scratch bool
	created bool
	// A remote volume is held by the hosts' workers, and holds is what their guards saw on it.
	remote bool
	holds  string
}

func (o *Options) access() device.Access {
	if o.Overwrite {
		return device.Overwrite
	}
	return device.Write
}

// checkOut refuses a results folder that cannot take a new run.
func (j *Job) checkOut() error {
	o := &j.options
	if o.Out == "" {
		return nil
	}
	if o.Scratch != "" {
		out, err := filepath.Abs(o.Out)
		scratch, err2 := filepath.Abs(o.Scratch)
		if rel, err3 := filepath.Rel(out, scratch); errors.Join(err, err2, err3) == nil && filepath.IsLocal(rel) {
			return fmt.Errorf("--scratch %s is inside --out %s, and a run holds nothing but its own files; keep them apart", o.Scratch, o.Out)
		}
	}
	return results.CheckNew(o.Out)
}

// openNamed passes the volumes of each ASU through the guard. They are used whole until the caller says otherwise.
func (j *Job) openNamed(asus [][]string, access device.Access) error {
	var paths []string
	for i, names := range asus {
		paths = append(paths, names...)
		for range names {
			j.volumes = append(j.volumes, volume{Volume: results.Volume{ASU: i + 1}})
		}
	}
	if j.options.Scratch != "" || j.options.Simulate {
		return errors.New("name volumes, or use --scratch, or use --simulate: only one of them")
	}
	if j.fleet != nil {
		return j.openOnHosts(paths, access, nil)
	}
	devices, err := device.OpenAll(paths, access)
	for i, d := range devices {
		d.ASU, d.UsedBytes = j.volumes[i].ASU, d.Bytes
		j.volumes[i] = volume{Volume: d.Volume, device: d}
	}
	return err
}

func scratchPath(dir string, i int) string { return filepath.Join(dir, fmt.Sprintf("asu%d.dat", i+1)) }

// planMade plans one volume for each ASU that the job itself provides: a
// scratch file or a modelled one. Scratch files that exist go through the guard now.
func (j *Job) planMade(sizes []int64) error {
	o := &j.options
	var growth int64
	var existing []string
	for i, size := range sizes {
		v := volume{Volume: results.Volume{ASU: i + 1, Path: fmt.Sprintf("model-%d", i+1), Kind: results.ModelledSpace, Bytes: size, UsedBytes: size, SectorBytes: 512}}
		if !o.Simulate {
			path, err := filepath.Abs(scratchPath(o.Scratch, i))
			if err != nil {
				return err
			}
			v.Path, v.Kind, v.scratch = path, results.RegularFile, true
			growth += size
			if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
				return &device.Refusal{Path: path, Reason: "it is not an ordinary file", Cure: "give --scratch another folder"}
			} else if err == nil {
				existing, growth = append(existing, path), growth-info.Size()
			}
		}
		j.volumes = append(j.volumes, v)
	}
	if o.Simulate {
		return nil
	}
	if err := device.CheckScratch(o.Scratch, growth); err != nil {
		return err
	}
	devices, err := device.OpenAll(existing, o.access())
	for _, d := range devices {
		for i := range j.volumes {
			if v := &j.volumes[i]; v.Path == d.Path {
				v.device = d
			}
		}
	}
	return err
}

// ready completes the preview, or releases the volumes if preparing failed.
func (j *Job) ready(writes bool, err error) (*Job, error) {
	if j.writes = writes; err == nil && j.fleet != nil {
		_, err = j.streamLimits()
	} else if err == nil {
		err = j.useFio()
	}
	if err != nil {
		j.Close()
		return nil, err
	}
	for _, v := range j.volumes {
		t := Target{Volume: v.Volume, Created: v.scratch && v.device == nil}
		if v.device != nil {
			t.Overwritten, t.Holds = writes || v.scratch, v.device.Holds
		} else if v.remote {
			t.Overwritten, t.Holds = writes, v.holds
		}
		j.Targets = append(j.Targets, t)
	}
	return j, nil
}

func (j *Job) makeScratch() (err error) {
	for i := range j.volumes {
		switch v := &j.volumes[i]; {
		case !v.scratch:
			continue
		case v.device == nil:
			v.device, err = device.Create(v.Path, v.Bytes)
			v.created = err == nil
		default:
			err = v.device.Resize(v.Bytes)
		}
		if err != nil {
			return err
		}
		j.volumes[i].SectorBytes = j.volumes[i].device.SectorBytes
	}
	return nil
}

// removeCreated takes back the scratch files of a job that could not start.
func (j *Job) removeCreated() {
	for _, v := range j.volumes {
		if v.created {
			os.Remove(v.Path)
		}
	}
}

func (j *Job) spaces() [][]engine.Volume {
	spaces := make([][]engine.Volume, len(j.sizes()))
	for _, v := range j.volumes {
		next := engine.Volume{Name: v.Path, Bytes: v.UsedBytes}
		if v.device != nil {
			next.File = v.device.File
		}
		spaces[v.ASU-1] = append(spaces[v.ASU-1], next)
	}
	return spaces
}

// sizes is the capacity of each ASU.
func (j *Job) sizes() []int64 {
	sizes := make([]int64, j.volumes[len(j.volumes)-1].ASU)
	for _, v := range j.volumes {
		sizes[v.ASU-1] += v.UsedBytes
	}
	return sizes
}

func (j *Job) capacity() (total int64) {
	for _, size := range j.sizes() {
		total += size
	}
	return total
}

// settleFiles commits the block maps that filling has changed, so that the
// file system does not do it during a measurement. Devices are never flushed:
// an acknowledged write must last without that.
func (j *Job) settleFiles() error {
	for _, v := range j.volumes {
		if v.Kind == results.RegularFile && v.device != nil {
			if err := v.device.File.Sync(); err != nil {
				return err
			}
		}
	}
	return nil
}
