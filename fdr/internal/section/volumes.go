package section

import (
	"slices"
	"strings"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/results"
)

// mostVolumes is as many as a page lists one by one.
const mostVolumes = 12

// ManyVolumes reports whether pages summarize the volumes, and leave their list to the workbook.
func (r *Report) ManyVolumes() bool { return len(r.First.Volumes) > mostVolumes }

// Alike is volumes of one size that follow each other in an ASU.
type Alike []results.Volume

// AlikeVolumes has the volumes in address order. A few are each by themselves.
func (r *Report) AlikeVolumes() (all []Alike) {
	same := func(a, b results.Volume) bool {
		return a.ASU == b.ASU && a.Bytes == b.Bytes && a.UsedBytes == b.UsedBytes && a.SectorBytes == b.SectorBytes
	}
	for i, v := range r.First.Volumes {
		if i == 0 || !r.ManyVolumes() || !same(v, r.First.Volumes[i-1]) {
			all = append(all, nil)
		}
		all[len(all)-1] = append(all[len(all)-1], v)
	}
	return all
}

// Paths gives the first and the last.
func (a Alike) Paths() string { return firstToLast(a[0].Path, a[len(a)-1].Path, len(a)) }

func firstToLast(first, last string, count int) string {
	switch count {
	case 1:
		return first
	case 2:
		return first + " and\n" + last
	}
	return first + " to\n" + last
}

func volumeKind(v results.Volume) string {
	return block.Joined(", ", string(v.Kind), block.Joined(" ", v.Vendor, v.Model), v.Firmware)
}

// identity names each kind once. Only a single volume has room for its identifier.
func (a Alike) identity() string {
	if len(a) == 1 {
		return block.Joined(", ", volumeKind(a[0]), a[0].ID)
	}
	var kinds []string
	for _, v := range a {
		if kind := volumeKind(v); !slices.Contains(kinds, kind) {
			kinds = append(kinds, kind)
		}
	}
	if len(kinds) > mostNamed {
		return human.Count(len(kinds), "kind")
	}
	return strings.Join(kinds, "\n")
}

// Volumes lists the volumes in address order.
func (r *Report) Volumes() doc.Block {
	if len(r.First.Volumes) == 0 {
		return block.Gap("The run was imported, and does not show its volumes.")
	}
	t := block.Table("Logical volumes, in address order",
		">ASU", "Path", "Kind and identity", ">Sector (bytes)", ">Capacity (GB)", ">Used (GB)")
	if r.ManyVolumes() {
		t = block.Table(t.Title+" "+VolumesListed,
			">ASU", ">Volumes", "Paths", "Kind", ">Sector (bytes)", ">Each (GB)", ">Used of each (GB)")
	}
	for _, a := range r.AlikeVolumes() {
		texts := []string{human.Int(a[0].ASU)}
		if r.ManyVolumes() {
			texts = append(texts, human.Int(len(a)))
		}
		texts = append(texts,
			a.Paths(),
			a.identity(),
			human.Int(a[0].SectorBytes),
			block.Gigabytes(a[0].Bytes),
			block.Gigabytes(a[0].UsedBytes),
		)
		t.Add(block.Row(texts...))
	}
	return block.Small(t)
}

// VolumesListed follows the title of a table that summarizes many volumes.
const VolumesListed = "(the sheet " + volumeSheetName + " of " + ResultsFile + " lists each one)"
