package metrics

import (
	"slices"

	"github.com/assay-storage/assay/results"
)

// Persistence gathers what a run shows of its persistence test.
type Persistence struct {
	Written *results.Written // nil if the first phase did not complete
	// Check is the part that decides: the first that found a bad block, or else the last. It may be nil.
	Check    *results.Part
	Verified *results.Verified
	// HostsRestarted says whether every host restarted between the phases; nil if the run does not show.
	HostsRestarted *bool
	// OnHost says that the volumes are files or loop devices, which makes the host part of the storage.
	OnHost bool
}

// PersistenceOf reads the persistence test from a run.
func PersistenceOf(run *results.Run) Persistence {
	first := run.First()
	p := Persistence{Written: first.Written()}
	p.OnHost = slices.ContainsFunc(first.Volumes, results.Volume.OnHost)
	checks := run.PartsOf(results.KindPersist2)
	for _, part := range checks {
		if p.Verified == nil || p.Verified.Bad() == 0 {
			p.Check, p.Verified = part, part.Verified()
		}
	}
	if len(checks) == 0 || len(first.Hosts) == 0 {
		return p
	}
	restarted := true
	for _, before := range first.Hosts {
		at := slices.IndexFunc(p.Check.Hosts, func(h results.Host) bool { return h.Name == before.Name || h.BootID == before.BootID })
		if at < 0 || before.BootID == "" || p.Check.Hosts[at].BootID == "" {
			return p
		}
		restarted = restarted && p.Check.Hosts[at].BootID != before.BootID
	}
	p.HostsRestarted = &restarted
	return p
}
