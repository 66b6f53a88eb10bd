package collect

import (
	"fmt"
	"math"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
)

// volumeUnit is the multiple of bytes that is used of each volume. No aligned block then straddles two.
const volumeUnit = 64 * spec.KiB

// minSPC1Capacity gives each reuse region a few groups of eight leaves.
const minSPC1Capacity = 64 * spec.MiB

// maxSPC1Capacity bounds the read cursors, which take about a megabyte for each terabyte.
const maxSPC1Capacity = 4_000_000 * spec.GB

// splitSPC1 divides a capacity 45:45:10.
func splitSPC1(capacity int64) ([]int64, error) {
	if capacity < minSPC1Capacity {
		return nil, fmt.Errorf("the ASUs would hold %s in all, and the workload needs %s; use larger volumes or a larger --capacity",
			human.Bytes(capacity), human.Block(minSPC1Capacity))
	}
	if capacity > maxSPC1Capacity {
		return nil, fmt.Errorf("the ASUs would hold %s in all, and the limit is %s; lower --capacity", human.Bytes(capacity), human.Bytes(maxSPC1Capacity))
	}
	sizes := make([]int64, len(spec.ASUPercent))
	for i, percent := range spec.ASUPercent {
		sizes[i] = (capacity/100*percent + capacity%100*percent/100) / volumeUnit * volumeUnit
	}
	return sizes, nil
}

// evenRoom is the most that each ASU can hold when it is spread evenly over its volumes (SPC-1 2.4.5).
func (j *Job) evenRoom() (room, counts []int64) {
	room, counts = make([]int64, len(j.sizes())), make([]int64, len(j.sizes()))
	uneven := make([]bool, len(room))
	for _, v := range j.volumes {
		i := v.ASU - 1
		uneven[i] = uneven[i] || counts[i] > 0 && v.Bytes != room[i]
		if counts[i]++; counts[i] == 1 || v.Bytes < room[i] {
			room[i] = v.Bytes
		}
	}
	for i := range room {
		room[i] = room[i] / volumeUnit * volumeUnit * counts[i]
		if uneven[i] {
			j.note("The volumes of ASU %d differ in size, which the specification does not allow.", i+1)
		}
	}
	return room, counts
}

func (j *Job) useEvenly(sizes, counts []int64) error {
	for i := range j.volumes {
		v := &j.volumes[i]
		if v.UsedBytes = sizes[v.ASU-1] / counts[v.ASU-1] / volumeUnit * volumeUnit; v.UsedBytes == 0 {
			return fmt.Errorf("%s: its share of ASU %d is under %s; use fewer or larger volumes", v.Path, v.ASU, human.Block(volumeUnit))
		}
	}
	return nil
}

// fitSPC1 decides how much of each named volume is used: all of it if the
// proportions allow, and otherwise the most that keeps them.
func (j *Job) fitSPC1() (err error) {
	room, counts := j.evenRoom()
	most, total := int64(math.MaxInt64), room[0]+room[1]+room[2]
	proportioned := true
	for i, percent := range spec.ASUPercent {
		most = min(most, int64(min(float64(room[i])*100/float64(percent), 1<<62)))
		off := math.Abs(1000*float64(room[i])/float64(total) - 10*float64(percent))
		proportioned = proportioned && off < spec.ASUTolerancePerMille
	}
	sizes := room
	switch wanted := int64(j.options.Capacity); {
	case wanted > most:
		return fmt.Errorf("--capacity is %s, but these volumes hold at most %s in the proportions 45:45:10; lower it", human.Bytes(wanted), human.Bytes(most))
	case wanted > 0:
		sizes, err = splitSPC1(wanted)
	case !proportioned:
		j.note("The volumes are not in the proportions 45:45:10, so the ASUs use %s of their %s.", human.Bytes(most), human.Bytes(total))
		sizes, err = splitSPC1(most)
	default:
		_, err = splitSPC1(total)
	}
	if err != nil {
		return err
	}
	return j.useEvenly(sizes, counts)
}
