package main

import (
	"io/fs"
	"path/filepath"
	"runtime/debug"
	"slices"

	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/sign"
)

// openSparingly keeps the process little larger than a long run. Go would let garbage double it.
func openSparingly(location string, signers sign.Signers) (*results.Run, error) {
	const garbagePercent, manySamples = 8, 20_000
	if !isBulky(location) {
		return results.Open(location, signers)
	}
	usual := debug.SetGCPercent(garbagePercent)
	run, err := results.OpenCompact(location, signers)
	long := func(p *results.Part) bool { return len(p.Samples) > manySamples }
	if err != nil || !slices.ContainsFunc(run.Parts, long) {
		debug.SetGCPercent(usual)
		return run, err
	}
	debug.FreeOSMemory()
	return run, nil
}

// isBulky reports whether a folder, or a zip that unpacks to twenty times its size, is worth the slower reading.
// What cannot be listed counts for nothing, and is reported when the run is opened.
func isBulky(location string) bool {
	const bulky, packing = 16 << 20, 20
	var bytes int64
	_ = filepath.WalkDir(location, func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		info, err := entry.Info()
		if err != nil {
			return err
		}
		bytes += info.Size()
		if path == location && !entry.IsDir() {
			bytes *= packing
		}
		return nil
	})
	return bytes > bulky
}
