package section

import (
	"github.com/assay-storage/assay/fdr/internal/render/sheet"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

const (
	volumeSheetName = "Volumes"
	hostSheetName   = "Hosts"
	pathSheetName   = "Paths"
)

var volumeColumns = []Column[results.Volume]{
	CountColumn("ASU", 6, func(v results.Volume) int { return v.ASU }),
	TextColumn("Path", 16, func(v results.Volume) string { return v.Path }),
	TextColumn("Kind", 16, volumeKind),
	TextColumn("Identifier", 16, func(v results.Volume) string { return v.ID }),
	CountColumn("Sector (bytes)", 16, func(v results.Volume) int64 { return v.SectorBytes }),
	CountColumn("Capacity (bytes)", 16, func(v results.Volume) int64 { return v.Bytes }),
	CountColumn("Used (bytes)", 16, func(v results.Volume) int64 { return v.UsedBytes }),
}

var hostColumns = []Column[worker]{
	TextColumn("Host", 16, func(w worker) string { return w.Name }),
	TextColumn("Model", 16, func(w worker) string { return w.Model }),
	TextColumn("Processors", 16, func(w worker) string { return metrics.Processors(w.Host) }),
	TextColumn("Main memory", 16, func(w worker) string { return metrics.Memory(w.Host) }),
	TextColumn("Operating system", 16, func(w worker) string { return system(w.Host) }),
	TextColumn("Generator", 16, worker.generator),
	CountColumn("Most in flight", 16, func(w worker) int { return w.share.Depth }).
		If(func(w worker) bool { return w.share.Depth > 0 }),
	NumberColumn("Requests", 16, 0, worker.requests),
	NumberColumn("Clock difference (ms)", 16, 3, worker.clockDifference),
	NumberColumn("Schedule error (ms)", 16, 3, worker.scheduleError),
}

// InventorySheets has the lists of volumes and hosts that the pages only summarize.
func (r *Report) InventorySheets() (sheets []sheet.Sheet) {
	if r.ManyVolumes() {
		s := r.NewSheet(volumeSheetName, "Logical volumes, in address order")
		Tabulate(&s, volumeColumns, r.First.Volumes)
		sheets = append(sheets, s)
	}
	if workers := r.workers(); workers != nil {
		s := r.NewSheet(hostSheetName, "The hosts, and each one's share")
		Tabulate(&s, hostColumns, workers)
		sheets = append(sheets, s, r.pathSheet(workers))
	}
	return sheets
}

// pathSheet has a row for each volume, and a column for each host.
func (r *Report) pathSheet(workers []worker) sheet.Sheet {
	columns := []Column[int]{CountColumn("Volume", 9, func(volume int) int { return volume + 1 })}
	var volumes []int
	for _, w := range workers {
		paths := w.share.Paths
		for len(volumes) < len(paths) {
			volumes = append(volumes, len(volumes))
		}
		column := TextColumn(w.Name, 16, func(volume int) string { return paths[volume] })
		columns = append(columns, column.If(func(volume int) bool { return volume < len(paths) }))
	}
	s := r.NewSheet(pathSheetName, "Each host's path for each volume, in address order")
	Tabulate(&s, columns, volumes)
	return s
}
