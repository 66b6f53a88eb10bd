package collect

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/assay-storage/assay/collect/internal/device"
	"github.com/assay-storage/assay/collect/internal/fleet"
	"github.com/assay-storage/assay/collect/internal/request"
	"github.com/assay-storage/assay/collect/internal/workload"
	"github.com/assay-storage/assay/results"
)

// landmarksEach is how many persistence blocks are tried in recognizing a volume.
const landmarksEach = 4

// finder recognizes a run's volumes under whatever names they have now: by
// the persistence blocks on them, and failing that by their identifiers.
type finder struct {
	guard   device.Guard
	volumes []results.Volume
	pattern workload.Persistence
	// landmarks holds, for each volume, offsets within it where a block was written.
	landmarks [][]int64
}

// place turns an address in an ASU into one on a volume.
func (f *finder) place(r request.Request) (index int, offset int64) {
	offset = r.Offset
	for index = range f.volumes {
		if v := f.volumes[index]; v.ASU == int(r.Space)+1 {
			if offset < v.UsedBytes {
				break
			}
			offset -= v.UsedBytes
		}
	}
	return index, offset
}

func newFinder(volumes []results.Volume, pattern workload.Persistence, writes []int64) *finder {
	f := &finder{volumes: volumes, pattern: pattern, landmarks: make([][]int64, len(volumes))}
	blocks := pattern.Checker(writes, request.Share{Of: 1})
	var r request.Request
	for wanted := landmarksEach * len(volumes); wanted > 0; {
		if ok, _ := blocks.Next(0, &r); !ok {
			break
		}
		if i, offset := f.place(r); len(f.landmarks[i]) < landmarksEach {
			f.landmarks[i], wanted = append(f.landmarks[i], offset), wanted-1
		}
	}
	return f
}

// shows reports whether d holds one of volume i's blocks in its place.
func (f *finder) shows(d *device.Device, i int) bool {
	for _, offset := range f.landmarks[i] {
		data, err := d.ReadAt(offset, int(f.pattern.BlockBytes))
		if err != nil {
			continue
		}
		if r, ok := f.pattern.Identify(data); ok {
			if index, at := f.place(r); index == i && at == offset {
				return true
			}
		}
	}
	return false
}

// other names another of the run's volumes that d proves to be, or returns "".
func (f *finder) other(d *device.Device, i int) string {
	for k, v := range f.volumes {
		if k != i && v.Bytes == d.Bytes && f.shows(d, k) {
			return fmt.Sprintf("the volume of ASU %d that was %s", v.ASU, v.Path)
		}
	}
	return ""
}

// named checks a path that the tester gave. Unless it is provably another
// volume it is accepted, so that one that lost all its data fails the test.
func (f *finder) named(d *device.Device, i int) error {
	want := f.volumes[i]
	refuse := func(reason string) error {
		return &device.Refusal{Path: d.Path, Reason: reason, Cure: "name each ASU's volumes in their first order"}
	}
	if d.Bytes != want.Bytes {
		return refuse(fmt.Sprintf("it has %d bytes, and %s had %d", d.Bytes, want.Path, want.Bytes))
	}
	if f.shows(d, i) {
		return nil
	}
	if other := f.other(d, i); other != "" {
		return refuse("it is " + other)
	}
	if d.Kind == results.BlockDevice && d.ID != "" && want.ID != "" && d.ID != want.ID {
		return refuse(fmt.Sprintf("it has none of the run's blocks, and it is %s where %s was %s", d.ID, want.Path, want.ID))
	}
	return nil
}

// search looks for volume i. It reads only unused devices of the same size and kind.
func (f *finder) search(i int) (*device.Device, error) {
	want := f.volumes[i]
	candidates := []results.Volume{want}
	if want.Kind != results.RegularFile {
		candidates = device.Candidates(want)
	}
	sameID := func(v results.Volume) bool { return v.ID == want.ID && (v.ID != "" || v.Kind == results.RegularFile) }
	rank := func(v results.Volume) int { return slices.Index([]bool{sameID(v), v.Path == want.Path, true}, true) }
	slices.SortStableFunc(candidates, func(a, b results.Volume) int { return cmp.Compare(rank(a), rank(b)) })
	var refusal error
	for _, c := range candidates {
		opened, err := f.guard.OpenAll([]string{c.Path})
		if err != nil {
			if rank(c) < 2 {
				refusal = cmp.Or(refusal, err)
			}
			continue
		}
		d := opened[0]
		if d.Bytes == want.Bytes && (f.shows(d, i) || sameID(c) && f.other(d, i) == "") {
			return d, nil
		}
		device.CloseAll(opened)
	}
	flag := fmt.Sprintf("--asu%d", want.ASU)
	if f.volumes[len(f.volumes)-1].ASU == 1 {
		flag = "--asu"
	}
	return nil, errors.Join(fmt.Errorf("cannot find the volume of ASU %d that was %s; name that ASU's volumes with %s PATH", want.ASU, want.Path, flag), refusal)
}

// paths gives each of the run's volumes the path that the tester named, or "".
func (n RunVolumes) paths(volumes []volume) ([]string, error) {
	paths := make([]string, len(volumes))
	for asu, given := range [][]string{slices.Concat(n.ASU, n.ASU1), n.ASU2, n.ASU3} {
		var had []string
		for i, v := range volumes {
			if v.ASU == asu+1 {
				if len(had) < len(given) {
					paths[i] = given[len(had)]
				}
				had = append(had, v.Path)
			}
		}
		if len(given) > 0 && len(given) != len(had) {
			return nil, fmt.Errorf("ASU %d had %d volumes (%s), and %d are named; name them all, in order", asu+1, len(had), strings.Join(had, ", "), len(given))
		}
	}
	return paths, nil
}

// findVolumes opens the volumes of the earlier run, here or on each host.
func (j *Job) findVolumes(names RunVolumes, access device.Access) error {
	paths, err := names.paths(j.volumes)
	if err != nil {
		return err
	}
	earlier := fleet.Earlier{Volumes: j.earlier.First().Volumes, Written: *j.earlier.First().Written()}
	if j.fleet != nil {
		err = j.openOnHosts(paths, access, &earlier)
	} else {
		var devices []*device.Device
		devices, err = findDevices(device.Guard{Access: access}, paths, earlier)
		for i, d := range devices {
			v := &j.volumes[i]
			d.ASU, d.UsedBytes = v.ASU, v.UsedBytes
			v.Volume, v.device = d.Volume, d
		}
	}
	for i, was := range earlier.Volumes {
		if now := j.volumes[i].Path; now != was.Path {
			j.note("%s of ASU %d is now %s.", was.Path, was.ASU, now)
		}
	}
	return err
}

// findDevices opens all of a run's volumes or none. It searches for those whose path is empty.
func findDevices(guard device.Guard, paths []string, earlier fleet.Earlier) ([]*device.Device, error) {
	pattern, err := patternOf(earlier.Volumes, &earlier.Written)
	if err != nil {
		return nil, err
	}
	f := newFinder(earlier.Volumes, pattern, earlier.Written.Writes)
	f.guard = guard
	f.guard.Access = device.Read
	named, err := f.guard.OpenAll(slices.DeleteFunc(slices.Clone(paths), func(p string) bool { return p == "" }))
	if err != nil {
		return nil, err
	}
	var devices []*device.Device
	var problems []error
	for i, path := range paths {
		var d *device.Device
		if path != "" {
			d, named = named[0], named[1:]
			err = f.named(d, i)
		} else {
			d, err = f.search(i)
		}
		if err == nil && guard.Access == device.Write && !f.shows(d, i) && (!sameDrive(earlier.Volumes[i], d.Volume) || d.Kind != results.RegularFile && d.ID+d.Serial == "") {
			err = &device.Refusal{Path: d.Path, Reason: "nothing shows that it is the run's volume", Cure: "check the path, and add --overwrite only if it may be destroyed"}
		}
		if problems = append(problems, err); d != nil {
			devices = append(devices, d)
		}
	}
	if err = errors.Join(problems...); err == nil && guard.Access == device.Read {
		return devices, nil
	}
	if device.CloseAll(devices); err != nil {
		return nil, err
	}
	// What is to be written to passes the whole guard, however it was found.
	found := make([]string, len(devices))
	for i, d := range devices {
		found[i] = d.Path
	}
	return guard.OpenAll(found)
}
