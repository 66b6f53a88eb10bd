package main

import (
	"runtime/debug"
	"slices"

	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/sign"
)

// openSparingly keeps the process little larger than a long run. Go would let garbage double it.
func openSparingly(location string, signers sign.Signers) (*results.Run, error) {
	const garbagePercent, manySamples = 8, 20_000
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
