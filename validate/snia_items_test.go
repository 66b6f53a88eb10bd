package validate

import (
	"slices"
	"time"

	"github.com/assay-storage/assay/results"
)

func ptsItemCases() []ruleCase {
	firmware := func(s *subject, said string) { s.d.Drive.Firmware = said }
	operator := func(s *subject, said string) { s.d.Test.Operator = said }
	return slices.Concat(
		doubts("device-facts", "a firmware without a version", "3B2QGXA7", "latest", firmware),
		when("device-facts", "the drive's own firmware, in letters", Pass, func(s *subject) { s.Volumes[0].Firmware = "ECFM" }),
		doubts("device-facts", "a link without a speed", "SATA III", "NVMe", func(s *subject, said string) {
			s.d.Drive.Interface = said
		}),
		doubts("device-facts", "a form without a shape", "add-in card", "standard", func(s *subject, said string) {
			s.d.Drive.FormFactor = said
		}),
		doubts("device-facts", "a pointer", "D32 (see data sheet)", "see data sheet", func(s *subject, said string) {
			s.d.Drive.Model = said
		}),
		limit("device-claims", "a cache that the features enable", NotApplicable, "A write cache", Review, "Write cache enabled",
			func(s *subject, said string) { s.d.Drive.Features = said }),
		when("test-facts", "no name", Missing, func(s *subject) { operator(s, "anonymous") }),
		doubts("test-facts", "mere assent", "Yes Labs", "yes", operator),
		limit("test-facts", "a name like n/a", Review, "An Na", Missing, "NA", operator),
		limit("test-facts", "a name like a marker", Review, "TBS Labs", Missing, "TBS", operator),
		doubts("dates", "a report long after", 3, 6, func(s *subject, years int) {
			s.d.Test.ReportDate.Time = s.Started.AddDate(years, 0, 0)
		}),
	)
}

func driveBuildCases() []ruleCase {
	media := func(s *subject, said string) { s.d.Drive.Media = said }
	features := func(s *subject, said string) { s.d.Drive.Features = said }
	return slices.Concat(
		limit("device-claims", "a hard disk", NotApplicable, "3D QLC", Review, "7200 rpm hard disk", media),
		limit("device-claims", "a hybrid", NotApplicable, "DRAM", Review, "HDD with NAND cache", media),
		limit("device-claims", "a purge that the features deny", NotApplicable, "Sanitize", Review, "No purge support", features),
		when("device-claims", "a model's media on a real drive", Review, func(s *subject) { media(s, "Modelled") }),
		limit("device-claims", "a form without the link", NotApplicable, "M.2 2280", Review, "mSATA", func(s *subject, said string) {
			s.d.Drive.FormFactor = said
		}),
	)
}

func importedOrderCases() []ruleCase {
	return slices.Concat(
		when("cells", "a random job that its options make sequential", Fail, func(s *subject) {
			job := s.importedJob()
			job.Pattern = "randrw"
			job.Order = &results.CellOrder{NotRandom: "percentage_random=0"}
		}),
		when("cells", "a job that is only random", Pass, func(s *subject) {
			s.importedJob().Order = &results.CellOrder{NotSequential: "rw=randrw"}
		}),
	)
}

// datedRounds imports the rounds as fio's, with a cell ending every so often from the run's start.
func (s *subject) datedRounds(every time.Duration) {
	s.importedRounds()
	for i, event := range s.Events {
		event.Reading.Job = &results.CellJob{Length: time.Minute, Ended: s.Started.Add(time.Duration(i+1) * every)}
	}
}

func importedClockCases() []ruleCase {
	const cells = 56
	// The last cell ends on 13 December 2026.
	tenDays := func(s *subject) {
		s.datedRounds(time.Minute)
		s.Events[len(s.Events)-1].Reading.Job.Ended = date(2026, 12, 13).Add(time.Hour)
	}
	return slices.Concat(
		doubts("cells", "cells that overlap", 58*time.Second, 57*time.Second, (*subject).datedRounds),
		when("cells", "cells that ran backwards", Review, func(s *subject) { s.datedRounds(-time.Minute) }),
		limit("cells", "one output for two rounds", Review, 1001.0, Fail, 1000.0, func(s *subject, iops float64) {
			s.datedRounds(time.Minute)
			s.Events[cells].Reading.Job = s.Events[0].Reading.Job
			s.Events[cells].Reading.IOPS = &iops
		}),
		sides("dates", "a test dated by its last round", 14, 15, func(s *subject, day int) {
			tenDays(s)
			s.d.Test.Date = date(2026, 12, day)
		}),
		sides("dates", "a report before the last round", 12, 11, func(s *subject, day int) {
			tenDays(s)
			s.d.Test.ReportDate = date(2026, 12, day)
		}),
		doubts("dates", "a report long after a table", 2031, 2032, func(s *subject, year int) {
			s.importedRounds()
			s.Started = time.Time{}
			s.d.Test.Date = date(2026, 12, 3)
			s.d.Test.ReportDate = date(year, 12, 3)
		}),
	)
}

// pmLayoutCases are for a run that shows no regions. There are 4 modules of 16 GiB, and the target has 64 GiB.
func pmLayoutCases() []ruleCase {
	regions := func(s *subject, said string) {
		s.Engine.Memory.Regions = nil
		s.use(64<<30, 64<<30)
		s.d.Memory.Regions = said
	}
	return slices.Concat(
		doubts("device-claims", "regions under the target", "1 of 63 GB", "1 of 62 GB", regions),
		doubts("device-claims", "regions over the modules", "2 × 37.5 GB", "2 × 38 GB", regions),
		doubts("device-claims", "modules far over the regions", 8, 9, func(s *subject, modules int64) {
			regions(s, "1 region of 64 GiB")
			s.Engine.Memory.Modules = 0
			s.d.Memory.Modules = modules
		}),
		doubts("device-claims", "not interleaved", "4 of 16 GiB", "1 of 64 GiB", func(s *subject, said string) {
			regions(s, said)
			s.d.Memory.Interleaved = new(false)
		}),
	)
}

func pmItemCases() []ruleCase {
	numa := func(s *subject, said string) {
		s.Hosts[0].NUMANodes = 2
		s.d.Memory.NUMA = said
	}
	media := func(s *subject, said string) { s.d.Drive.Media = said }
	captured := func(s *subject) *results.Capture {
		s.Plan.PM.Capture = described()
		return s.Plan.PM.Capture
	}
	return slices.Concat(
		doubts("platform-facts", "a driver without a version", "nd_pmem 6.1", "inbox", func(s *subject, said string) {
			s.d.Memory.Driver = said
		}),
		limit("device-claims", "more nodes", Pass, "on, 2 nodes", Review, "on, 3 nodes", numa),
		limit("device-claims", "another node", Pass, "bound to node 1", Review, "bound to node 2", numa),
		limit("device-claims", "NUMA elsewhere", Pass, "enabled", Review, "see BIOS", numa),
		doubts("device-claims", "a drive's media", "NVDIMM-N: DRAM and NAND", "TLC NAND", func(s *subject, said string) {
			s.d.Drive.Media = said
		}),
		doubts("device-claims", "media that deny it", "non-volatile", "not persistent", media),
		doubts("device-claims", "media with a prefix", "persistent DRAM", "non-persistent DRAM", media),
		doubts("device-claims", "no media", "", "none", media),
		limit("platform-facts", "NUMA as the specification has it", Pass, "default ON", Missing, "default TBD", numa),
		pmLayoutCases(),
		doubts("device-claims", "a drive's link", "DDR-T", "SATA 6 Gb/s", func(s *subject, said string) {
			s.d.Drive.Interface = said
		}),
		doubts("device-claims", "a drive's form", "288-pin DIMM", "2.5 inch", func(s *subject, said string) {
			s.d.Drive.FormFactor = said
		}),
		doubts("capture", "called synthetic", "A database", "synthetic", func(s *subject, said string) {
			captured(s)
			s.d.Memory.Workload = said
		}),
		limit("capture", "claimed, and not run", NotApplicable, "Synthetic, like a trace", Review, "A real-world database",
			func(s *subject, said string) { s.d.Memory.Workload = said }),
		doubts("capture", "no tool but a hand", "blktrace", "written by hand", func(s *subject, said string) {
			captured(s).Tool = said
		}),
		doubts("capture", "a level that is none", "block", "yes", func(s *subject, said string) { captured(s).Level = said }),
	)
}

// firstStreamOnly leaves a composite workload its first stream, which then has all the requests.
func (s *subject) firstStreamOnly() {
	first := s.Plan.PM.Streams[0]
	first.Percent = 100
	s.Plan.PM.Streams = []results.StreamShare{first}
	for i := range s.Samples {
		streams := s.Samples[i].Streams
		for _, other := range streams[1:] {
			streams[0].Response += other.Response
		}
		s.Samples[i].Streams = streams[:1]
	}
}
