package validate

import (
	"slices"
	"strings"
	"time"

	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

// This file has the cases of the rules about the run that SPC-1 and SPC-2 share.

func spcCases() []ruleCase {
	return slices.Concat(attemptCases(), suspensionCases(), sealCases("completed"), conductCases(),
		cacheCases("unbuffered"), processorCases(), hostCases(), persistenceCases(), pricingCases(), reportCases(),
		conflictCases(), crossCases(), retoldCases())
}

// second is the part that holds the second persistence phase.
func (s *subject) second() *results.Part { return s.run.Parts[1] }

func conductCases() []ruleCase {
	return slices.Concat(
		when("generator", "imported", Review, (*subject).imported),
		when("no-warm-up", "a pause and a command", Review, func(s *subject) {
			s.pause("PERSIST1", 7*time.Second)
			s.Plan.FreeSpaceCommand = "array free " + strings.Repeat("x", 70)
		}),
		when("completed", "an interrupted check, run again", Review, func(s *subject) {
			s.again(s.second())
			s.second().Outcome = results.Interrupted
		}),
		when("completed", "a failed check, run again", Review, func(s *subject) {
			s.again(s.second())
			s.second().Outcome = results.Failed
		}),
		when("completed", "an interrupted check, not run again", Fail, func(s *subject) {
			s.again(s.second()).Kind = results.KindEventLog
			s.second().Outcome = results.Interrupted
		}),
		sides("unbuffered", "in the second part", true, false, func(s *subject, on bool) { s.second().Engine.Unbuffered = on }),
		when("unbuffered", "a log added", Pass, func(s *subject) { s.again(s.second()).Origin = results.Imported }),
		without("unbuffered", (*subject).imported),
		sides("same-configuration", "size", 0, 512, func(s *subject, by int64) { s.second().Volumes[0].Bytes += by }),
		sides("same-configuration", "use", 0, 512, func(s *subject, by int64) { s.second().Volumes[0].UsedBytes -= by }),
		when("same-configuration", "another ASU", Fail, func(s *subject) { s.second().Volumes[0].ASU = 2 }),
		when("same-configuration", "another device", Review, func(s *subject) { s.second().Volumes[0].ID = "other" }),
		when("same-configuration", "other firmware", Review, func(s *subject) { s.second().Volumes[0].Firmware = "2" }),
		when("same-configuration", "a device at another path", Pass, func(s *subject) { s.second().Volumes[0].Path = "moved" }),
		when("same-configuration", "another file", Review, func(s *subject) {
			s.Volumes[0].Kind = results.RegularFile
			s.second().Volumes[0] = s.Volumes[0]
			s.second().Volumes[0].Path = "copy"
		}),
		when("same-configuration", "another host", Review, func(s *subject) { s.second().Hosts[0].Name = "other" }),
		when("same-configuration", "another kernel", Review, func(s *subject) { s.second().Hosts[0].Kernel = "other" }),
		when("same-configuration", "another model", Review, func(s *subject) { s.second().Hosts[0].Model = "other" }),
		doubts("same-configuration", "less memory", 0, 1, func(s *subject, by int64) { s.second().Hosts[0].MemoryBytes -= (96<<30)/100 + by }),
		without("physical-capacity", func(s *subject) { s.d.Storage.Devices[0].Description = "" }),
		when("same-configuration", "more processors", Review, func(s *subject) { s.second().Hosts[0].LogicalCPUs++ }),
		when("same-configuration", "one part", NotApplicable, func(s *subject) { s.run.Parts = s.run.Parts[:1] }),
		without("physical-capacity", func(s *subject) { s.d.Storage.Devices = nil }),
		when("data-protection", "Protected 1", Review, func(s *subject) { s.d.Storage.Protection = "protected 1" }),
		when("data-protection", "with its layout", Review, func(s *subject) { s.d.Storage.Protection = "Protected 1 (RAID-10)" }),
		when("data-protection", "with its layout, and no brackets", Review, func(s *subject) { s.d.Storage.Protection = "Protected 2 RAID 6" }),
		when("data-protection", "with a layout that protects nothing", Review, func(s *subject) { s.d.Storage.Protection = "Protected 1 (RAID 0)" }),
		says("data-protection", "Protected 2 with RAID 6", Review, protection),
		says("data-protection", "RAID 6 / Protected 2", Review, protection),
		says("data-protection", "Protected 2, or Protected 1", Review, protection),
		says("data-protection", "Protected 3 with RAID 6", Fail, protection),
		says("data-protection", "Protected 12", Fail, protection),
		when("data-protection", "on bare drives", Review, func(s *subject) { s.builtOn(results.InternalLayer, "ata") }),
		when("data-protection", "no power supply", Fail, func(s *subject) { s.d.Energy.PowerSupplies = new(int64(0)) }),
		when("data-protection", "unprotected", Fail, func(s *subject) { s.d.Storage.Protection = "Unprotected" }),
		when("data-protection", "none", Fail, func(s *subject) { s.d.Storage.Protection = "none" }),
		when("data-protection", "TBD", Missing, func(s *subject) { s.d.Storage.Protection = "TBD" }),
		when("data-protection", "one device", Fail, func(s *subject) { s.d.Storage.Devices = []disclosure.Device{{Count: 1, Capacity: 4000 * gb}} }),
		limit("data-protection", "one power supply", Review, 2, Fail, 1, func(s *subject, n int64) { s.d.Energy.PowerSupplies = &n }),
		when("data-protection", "Protected 1 with one supply", Review, func(s *subject) {
			s.d.Storage.Protection = "Protected 1"
			s.d.Energy.PowerSupplies = new(int64(1))
		}),
		when("data-protection", "no failover", Review, func(s *subject) { s.d.Energy.Failover = "none" }),
		when("data-migration", "TBD", Review, func(s *subject) { s.d.Storage.Migration = "TBD" }),
		when("data-migration", "tiers", Review, func(s *subject) { s.d.Storage.Migration = "Hot data moves to flash." }),
		sides("prefill", "a byte short", 0, 1, func(s *subject, by int64) { s.counts("PREFILL").BytesWritten -= by }),
		without("prefill", func(s *subject) { s.drop("PREFILL") }),
	)
}

// keptRunning has the host of the second part be the first's, with the same boot.
func (s *subject) keptRunning() { s.second().Hosts[0].BootID = s.Hosts[0].BootID }

func persistenceCases() []ruleCase {
	damage := func(name string, set func(*results.Verified, int64)) []ruleCase {
		return sides("persist2", name, 0, 1, func(s *subject, n int64) { set(s.second().Verified(), n) })
	}
	onLayer := func(kind results.LayerKind, want Status) []ruleCase {
		return when("power-cycle", "not restarted, on a layer that is "+string(kind), want, func(s *subject) {
			s.keptRunning()
			s.builtOn(kind, "example")
		})
	}
	return slices.Concat(
		when("power-cycle", "a restart alone", Missing, func(s *subject) { s.d.Persistence.PowerCycled = nil }),
		when("power-cycle", "denied", Fail, func(s *subject) { s.d.Persistence.PowerCycled = new(false) }),
		when("power-cycle", "hosts outside, not restarted", Review, (*subject).keptRunning),
		when("power-cycle", "hosts inside, restarted", Review, func(s *subject) { s.d.Persistence.HostsInTSC = new(true) }),
		when("power-cycle", "hosts inside, not restarted", Fail, func(s *subject) {
			s.keptRunning()
			s.d.Persistence.HostsInTSC = new(true)
		}),
		when("power-cycle", "hosts inside, restart unknown", Missing, func(s *subject) {
			s.Hosts[0].BootID = ""
			s.d.Persistence.HostsInTSC = new(true)
		}),
		when("power-cycle", "hosts undeclared, restarted", Review, func(s *subject) { s.d.Persistence.HostsInTSC = nil }),
		when("power-cycle", "hosts undeclared, not restarted", Missing, func(s *subject) {
			s.keptRunning()
			s.d.Persistence.HostsInTSC = nil
		}),
		when("power-cycle", "files on a filer, not restarted", Review, func(s *subject) {
			s.keptRunning()
			s.Volumes[0].Kind = results.RegularFile
			s.builtOn(results.AttachedLayer, "nfs4")
		}),
		when("power-cycle", "files, not restarted", Fail, func(s *subject) {
			s.keptRunning()
			s.Volumes[0].Kind = results.RegularFile
		}),
		onLayer("internal", Fail), onLayer("memory", Fail), onLayer("cache", Fail), onLayer("file", Fail), onLayer("attached", Review),
		when("power-cycle", "two hosts of one name, of which one kept running", Fail, func(s *subject) {
			other := s.Hosts[0]
			other.BootID = "another boot"
			s.Hosts = append(s.Hosts, other)
			s.second().Hosts = append(s.second().Hosts, other)
			s.d.Persistence.HostsInTSC = new(true)
		}),
		limit("power-cycle", "too quick", Review, 10*time.Second, Fail, 10*time.Second-1, func(s *subject, gap time.Duration) {
			s.keptRunning()
			s.second().Started = s.second().Started.Add(gap - 27*time.Minute)
		}),
		alone(doubts("persist1", "small writes", 4096, 4095, func(s *subject, bytes int64) {
			s.eachStream("PERSIST1", func(c *results.StreamCounts) { c.Bytes = c.Requests * bytes })
		})),
		when("persist1", "a read", Fail, func(s *subject) { s.counts("PERSIST1").Requests++ }),
		without("persist1", func(s *subject) { s.Source = &results.Source{} }),
		damage("corrupt", func(v *results.Verified, n int64) { v.Corrupt = n }),
		damage("zeroed", func(v *results.Verified, n int64) { v.Zeroed = n }),
		damage("stale", func(v *results.Verified, n int64) { v.Stale = n }),
		damage("misplaced", func(v *results.Verified, n int64) { v.Misplaced = n }),
		damage("unreadable", func(v *results.Verified, n int64) {
			v.Unreadable = n
			v.Examples = []results.BadBlock{{Volume: "model-1", Offset: 8192, Problem: "cannot be read"}}
		}),
		when("persist2", "one unchecked", Missing, func(s *subject) { s.second().Verified().Good-- }),
		when("persist2", "nothing written", Missing, func(s *subject) {
			s.drop("PERSIST1")
			*s.Written() = results.Written{}
			s.second().Verified().Good = 0
		}),
		when("persist2", "not run", Missing, func(s *subject) { s.run.Parts = s.run.Parts[:1] }),
		when("persist2", "imported", Missing, (*subject).imported),
		when("persist2", "a failure and then a success", Fail, func(s *subject) {
			s.again(s.second())
			s.second().Verified().Zeroed = 1
		}),
	)
}

// shared makes the part that of two hosts, with half of each stream's requests each.
func (s *subject) shared() *results.Fleet {
	fleet := &results.Fleet{Proof: results.ByMarks, Shares: make([]results.HostShare, 2)}
	for i := range fleet.Shares {
		h := &fleet.Shares[i]
		h.ScheduleError = ms
		h.Paths = make([]string, len(s.Volumes))
		for _, sample := range s.Samples {
			for _, c := range sample.Streams {
				h.Add(c.Stream, (c.Requests+int64(i))/2)
			}
		}
	}
	s.Hosts = append(s.Hosts, s.Hosts[0])
	s.Events = append(s.Events, results.Event{Fleet: fleet})
	return fleet
}

// leaveIdle gives the second host's requests to the first.
func leaveIdle(fleet *results.Fleet) {
	for _, r := range fleet.Shares[1].Requests {
		fleet.Shares[0].Add(r.Stream, r.Requests)
	}
	fleet.Shares[1].Requests = nil
}

func hostCases() []ruleCase {
	workers := []string{"worker 0", "worker 1"}
	share := func(s *subject, worker string) *results.HostShare {
		return &s.shared().Shares[slices.Index(workers, worker)]
	}
	importedFrom := func(hosts ...disclosure.Host) func(*subject) {
		return func(s *subject) {
			s.imported()
			s.d.Configuration.Hosts = hosts
		}
	}
	return slices.Concat(
		when("host-clocks", "a second", Pass, func(s *subject) { s.shared().Shares[1].ScheduleError = time.Second }),
		inTurn("host-clocks", "over a second", Fail, workers, func(s *subject, w string) { share(s, w).ScheduleError = time.Second + 1 }),
		doubts("host-clocks", "a wrong wall clock", 0, 1, func(s *subject, by time.Duration) {
			s.shared().Shares[1].ClockDifference = -time.Second - by
		}),
		when("host-clocks", "not compared", Missing, func(s *subject) { s.shared().Shares[1].ScheduleError = 0 }),
		when("host-clocks", "two hosts without shares", Missing, func(s *subject) { s.Hosts = append(s.Hosts, s.Hosts[0]) }),
		when("host-clocks", "a host too few", Missing, func(s *subject) {
			s.shared()
			s.Hosts = s.Hosts[:1]
		}),
		when("host-clocks", "imported from one host", NotApplicable, importedFrom(disclosure.Host{Count: 1})),
		when("host-clocks", "imported from two alike", Missing, importedFrom(disclosure.Host{Count: 2})),
		when("host-clocks", "imported from two kinds", Missing, importedFrom(disclosure.Host{Count: 1}, disclosure.Host{Count: 1})),
		when("host-volumes", "all", Pass, func(s *subject) { s.shared() }),
		inTurn("host-volumes", "one fewer", Fail, workers, func(s *subject, w string) {
			h := share(s, w)
			h.Paths = h.Paths[1:]
		}),
		without("host-volumes", func(s *subject) { s.shared().Proof = results.ByBlocks }),
		when("host-volumes", "recognized by a later part", Pass, func(s *subject) {
			s.Part = s.second()
			s.shared().Proof = results.ByBlocks
		}),
		sides("host-shares", "the sum", 0, 1, func(s *subject, n int64) { s.shared().Shares[1].Add("all", n) }),
		when("host-shares", "an idle host", Fail, func(s *subject) { leaveIdle(s.shared()) }),
		when("host-shares", "a host with no block to check", Pass, func(s *subject) {
			s.Part = s.second()
			leaveIdle(s.shared())
		}),
	)
}

func protection(d *disclosure.Disclosure) *string { return &d.Storage.Protection }
