package validate

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/assay-storage/assay/internal/testkit/fixture"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

func (s *subject) use(used, of int64) {
	s.Volumes[0].UsedBytes = used
	s.Volumes[0].Bytes = of
}

func pmCases(warmUp string) []ruleCase {
	namespace := func(s *subject, kind string) { s.Engine.Memory.Namespace = kind }
	return slices.Concat(sealCases("completed"), sniaCases(), throttlingCases(), pmTargetCases(), crowdingCases(warmUp),
		when("processors", "always busy", Pass, func(s *subject) { s.generator().Used = 48 * time.Minute }),
		doubts("processors", "confined", 6, 5, func(s *subject, n int) { s.generator().CPUs = n }),
		sides("device-claims", "fewer modules", 4, 3, func(s *subject, n int64) { s.d.Memory.Modules = n }),
		when("device-claims", "a single module, of four", Fail, func(s *subject) {
			s.d.Memory.Modules = 1
			s.d.Memory.ModuleCapacity = 0
		}),
		when("device-claims", "more modules than the run's one", Review, func(s *subject) {
			s.Engine.Memory.Modules = 1
			s.d.Memory.ModuleCapacity = 0
			s.d.Memory.Interleaved = nil
		}),
		when("device-claims", "one module, interleaved", Fail, func(s *subject) {
			s.Engine.Memory.Modules = 1
			s.d.Memory.Modules, s.d.Memory.ModuleCapacity = 1, 0
		}),
		when("device-claims", "not interleaved in the run", Review, func(s *subject) { s.Engine.Memory.Regions = []results.Region{{Modules: 1}} }),
		sides("device-claims", "small modules", 0, 1, func(s *subject, by int64) {
			s.d.Memory.ModuleCapacity = 10 * gb
			s.d.Memory.Regions = "1 of 42 GB"
			s.Volumes[0].Bytes = 44*gb + by
		}),
		doubts("device-claims", "more modules", 4, 5, func(s *subject, n int64) { s.d.Memory.Modules = n }),
		when("device-claims", "one socket's modules", Review, func(s *subject) {
			s.Engine.Memory.Modules = 8
			s.Engine.Memory.Regions = []results.Region{{Bytes: 64 << 30, Modules: 4}, {Bytes: 64 << 30, Modules: 4}}
		}),
		when("device-claims", "a region larger than the modules", Fail, func(s *subject) {
			s.Engine.Memory.Regions = []results.Region{{Bytes: 128 << 30, Modules: 4}}
		}),
		doubts("device-claims", "modules larger than the regions", 32<<30, 32<<30+1, func(s *subject, n disclosure.Capacity) {
			s.Engine.Memory.Regions = []results.Region{{Bytes: 64 << 30, Modules: 4}}
			s.d.Memory.Regions = ""
			s.d.Memory.ModuleCapacity = n
		}),
		doubts("clock", "half", 100, 101, func(s *subject, reading time.Duration) {
			s.total(warmUp, 1000, 200)
			s.Engine.Memory.Timer = reading
		}),
		without("clock", func(s *subject) { s.Samples = nil }),
		limit("platform-facts", "no NUMA setting", Pass, 1, Missing, 2, func(s *subject, nodes int) {
			s.d.Memory.NUMA = "TBD"
			s.Hosts[0].NUMANodes = nodes
		}),
		when("device-claims", "another BIOS", Review, func(s *subject) { s.d.Memory.BIOS = "U30 2.80" }),
		when("device-claims", "another file system", Review, func(s *subject) { s.d.System.FileSystem = "NTFS" }),
		doubts("persistent-memory", "a region without modules", 1, 0, func(s *subject, n int) {
			s.Engine.Memory.Regions = []results.Region{{Modules: 4}, {Modules: n}}
		}),
		doubts("active-range", "a part of the target", 99*gb, 99*gb-1, func(s *subject, n int64) { s.use(n, 100*gb) }),
		doubts("active-range", "a small target", 1<<30, 1<<30-1, func(s *subject, n int64) { s.use(n, n) }),
		limit("active-range", "within a cache", Review, 8<<20+1, Fail, 8<<20, func(s *subject, n int64) { s.use(n, n) }),
		without("capture", func(s *subject) { s.Plan.PM.Capture = &results.Capture{Level: "block", Tool: "a tracer"} }),
		doubts("capture", "written by hand", "blktrace", "none", func(s *subject, tool string) {
			s.Plan.PM.Capture = described()
			s.Plan.PM.Capture.Tool = tool
		}),
		when("workloads", "more in flight than threads", Fail, func(s *subject) { s.Samples[30].Streams[0].Response *= 1000 }),
		sides("persistent-memory", "namespace", "devdax", "none", namespace),
		when("persistent-memory", "no modules", Review, func(s *subject) { s.Engine.Memory.Modules = 0 }),
		sides("access-mode", "a copy", "devdax", "sector", namespace),
		sides("access-mode", "a copy on a raw namespace", "fsdax", "raw", namespace),
		sides("access-mode", "system calls", "sector", "devdax", func(s *subject, kind string) {
			s.Engine.Name = "blockio_sync"
			namespace(s, kind)
		}),
		when("access-mode", "not one of the five", Fail, func(s *subject) { s.Engine.Name = "io_uring" }),
		without("test-facts", func(s *subject) { s.d.Test.Operator = "" }),
		without("platform-facts", func(s *subject) { s.d.Memory.Driver = "" }),
		without("software-facts", func(s *subject) { s.Engine.Memory.FileSystem = "" }),
		without("device-facts", func(s *subject) { s.d.Memory.Interleaved = nil }),
		when("device-facts", "not interleaved", Pass, func(s *subject) { s.d.Memory.Interleaved = new(false) }),
		without("workload-facts", func(s *subject) { s.Plan.PM.Capture, s.d.Memory.Workload = described(), "" }),
		when("workload-facts", "a described capture", Pass, func(s *subject) { s.Plan.PM.Capture = described() }),
		when("workload-facts", "no level", Missing, func(s *subject) {
			s.Plan.PM.Capture = described()
			s.Plan.PM.Capture.Level = ""
		}),
		when("workload-facts", "no tool", Missing, func(s *subject) {
			s.Plan.PM.Capture = described()
			s.Plan.PM.Capture.Tool = ""
		}),
		when("workload-facts", "no devices", Missing, func(s *subject) {
			s.Plan.PM.Capture = described()
			s.Plan.PM.Capture.Devices = 0
		}),
		sides("no-pause", "a second", 0, 1, func(s *subject, by time.Duration) { s.shift(30, time.Second+by) }),
		when("no-pause", "an overlap", Fail, func(s *subject) { s.shift(30, -1) }),
		sides("warm-up", "30 s", 0, -1, func(s *subject, by time.Duration) { s.lengthen(warmUp, results.Measurement, by) }),
		sides("warm-up", "a read", 0, 1, func(s *subject, n int64) { s.counts(warmUp).Writes -= n }),
		alone(
			sides("warm-up", "another size", 1, 2, func(s *subject, by int64) { s.counts(warmUp).Bytes /= by }),
			doubts("warm-up", "a trickle", 1, 3, func(s *subject, by time.Duration) {
				s.eachStream(warmUp, func(c *results.StreamCounts) { c.Response /= by })
			}),
		),
		when("warm-up", "idle", Fail, func(s *subject) { s.total(warmUp, 0, 0) }),
		without("warm-up", func(s *subject) { s.drop(warmUp) }),
		without("seconds", func(s *subject) { s.lengthen(warmUp, results.Measurement, 1) }),
		without("seconds", func(s *subject) { s.Samples[3].Threaded = nil }),
		without("seconds", func(s *subject) {
			s.each(warmUp, func(_ int, x *results.Sample) { x.Threaded.CPU = results.CPUTicks{} })
		}),
		sides("workloads", "size", 0, 1, func(s *subject, n int64) { s.Samples[30].Streams[0].Bytes += n }),
		sides("workloads", "a write among reads", 0, 1, func(s *subject, n int64) { s.Samples[30].Streams[0].Writes += n }),
	)
}

func crowdingCases(step string) []ruleCase {
	// The step's 16 threads could use 480 s of processor time.
	got := func(s *subject, used time.Duration) {
		p := &results.Processor{Length: 30 * time.Second, CPUs: 48, Workers: 16, Used: used}
		s.Events = append(s.Events, results.Event{Phase: step, Processor: p})
	}
	return alone(
		doubts("processors", "crowded out", 385*time.Second, 383*time.Second, got),
		doubts("processors", "asleep, or waiting on a full host", 89, 90, func(s *subject, busy int64) {
			s.Engine.Name = "blockio_sync"
			got(s, time.Minute)
			s.each(step, func(_ int, x *results.Sample) { x.Threaded.CPU = results.CPUTicks{User: busy, All: 100} })
		}),
	)
}

func pmTargetCases() []ruleCase {
	capacity := func(s *subject, n disclosure.Capacity) { s.d.Drive.Capacity = n }
	twoNodes := func(s *subject, setting string) {
		s.Hosts[0].NUMANodes = 2
		s.d.Memory.NUMA = setting
	}
	blockIO := func(s *subject, namespace string, kind results.LayerKind) {
		s.Engine.Name = "blockio_sync"
		s.Engine.Memory.Namespace = namespace
		s.builtOn(kind, "ext4")
	}
	return alone(
		sides("persistent-memory", "a file system that caches", results.FileLayer, results.CacheLayer,
			func(s *subject, kind results.LayerKind) { blockIO(s, "sector", kind) }),
		when("persistent-memory", "direct access past it", Pass, func(s *subject) { blockIO(s, "fsdax", results.CacheLayer) }),
		// There are 4 modules of 16 GiB, and a tenth is allowed.
		sides("device-claims", "less than a module", 15.7*gb, 15.6*gb, capacity),
		sides("device-claims", "more than the modules", 75.5*gb, 75.6*gb, capacity),
		doubts("device-claims", "neither one nor all", 64*gb, 32*gb, capacity),
		limit("platform-facts", "NUMA on two nodes", Pass, "none", Missing, "n/a", twoNodes),
		doubts("device-claims", "NUMA said to be off", "on, with balancing off", "disabled", twoNodes),
	)
}

func stepsOf(workload, stage string, threads ...int) (names []string) {
	for _, n := range threads {
		names = append(names, fmt.Sprintf("%s, %s T%d", workload, stage, n))
	}
	return names
}

func sweepCases(workload string) []ruleCase {
	points := stepsOf(workload, "sweep", 1, 2, 4, 8, 16, 32, 64, 128)
	histograms := stepsOf(workload, "histogram", 16, 8, 1)
	operating := []string{workload + ", Max", workload + ", Mid", workload + ", Min"}
	histogramAt := func(point string) string { return histograms[slices.Index(operating, point)] }
	steps := slices.Concat(points, histograms)
	bins := func(s *subject, phase string) []results.Bin {
		h := s.histogram(phase).Histogram
		if h.Write != nil {
			return h.Write
		}
		return h.Read
	}
	return slices.Concat(
		lasts("sweep", results.Measurement, points...),
		without("sweep", func(s *subject) { s.drop(points[2]) }),
		inTurn("no-pause", "before each step", Fail, steps, func(s *subject, step string) { s.pause(step, time.Second+1) }),
		inTurn("workloads", "in each step", Fail, steps, func(s *subject, step string) { s.counts(step).Bytes++ }),
		sides("operating-points", "ceiling", ms, 1, func(s *subject, d time.Duration) { s.Plan.PM.Ceiling = d }),
		when("operating-points", "no point between", Review, func(s *subject) {
			for _, point := range points[1:4] {
				s.drop(point)
			}
			s.drop(points[6])
			s.drop(points[7])
		}),
		without("operating-points", func(s *subject) { s.drop(points[0]) }),
		inTurn("histograms", "shorter", Fail, operating, func(s *subject, point string) {
			s.lengthen(histogramAt(point), results.Measurement, -1)
		}),
		inTurn("histograms", "a wide bin", Fail, operating, func(s *subject, point string) { bins(s, histogramAt(point))[0].To++ }),
		sides("histograms", "reach", 0, 1, func(s *subject, by time.Duration) {
			all := bins(s, histograms[0])
			s.counts(histograms[0]).MaxResponse = all[len(all)-1].To + by
		}),
		inTurn("five-nines", "no histogram", Missing, histograms, func(s *subject, step string) { s.histogram(step).Histogram = nil }),
		doubts("five-nines", "enough", 100_000, 99_999, func(s *subject, n int64) { s.total(histograms[2], n, 1) }),
	)
}

var replayOnly = among("individual-segment", "replay-segment")

// stepCases make one step contradict itself.
func stepCases() []ruleCase {
	const step, histogram = "RND 64B Read, sweep T16", "RND 64B Read, histogram T16"
	threaded := func(s *subject) *results.Threaded { return s.sample(step, results.Measurement).Threaded }
	return alone(
		sides("access-mode", "MAP_SYNC", true, false, func(s *subject, given bool) {
			s.Volumes[0].Kind = results.RegularFile
			s.Engine.Memory.MapSync = given
		}),
		when("access-mode", "block I/O on a file, without MAP_SYNC", Pass, func(s *subject) {
			s.Volumes[0].Kind = results.RegularFile
			s.Engine.Memory.MapSync = false
			s.Engine.Name = "blockio_sync"
		}),
		when("access-mode", "a DAX device, without MAP_SYNC", Pass, func(s *subject) {
			s.Volumes[0].Kind = results.DAXDevice
			s.Engine.Memory.Namespace = "devdax"
			s.Engine.Memory.MapSync = false
		}),
		sides("workloads", "the threads of one second", 16, 17, func(s *subject, n int) { threaded(s).Threads = n }),
		doubts("workloads", "idle threads", 0, 1, func(s *subject, by time.Duration) {
			s.eachStream(step, func(c *results.StreamCounts) { c.Response = 8*time.Second - by })
		}),
		sides("no-pause", "time that is not measured", time.Second, time.Second+1, func(s *subject, d time.Duration) {
			s.lengthen(step, results.Measurement, d-time.Second)
			s.sample(step, results.Measurement).Part = results.Runout
		}),
		sides("no-pause", "a gap within a step", time.Second, time.Second+1, func(s *subject, d time.Duration) {
			s.shift(s.start(step)+2, d)
		}),
		sides("workloads", "a stall longer than the step", 8*time.Second, ms, func(s *subject, longest time.Duration) {
			last := &s.Samples[s.start("RND 64B Read, sweep T2")-1].Streams[0]
			last.Response += 8 * time.Second
			last.MaxResponse = longest
		}),
		sides("no-pause", "after a slow request", 3*time.Second, 3*time.Second+1, func(s *subject, d time.Duration) {
			next := s.start("RND 64B Read, sweep T32")
			s.Samples[next-1].Streams[0].MaxResponse = 2 * time.Second
			s.shift(next, d-(s.Samples[next].Start-s.Samples[next-1].End()))
		}),
		sides("workloads", "a stray stream", 0, 1, func(s *subject, n int64) {
			x := s.sample(step, results.Measurement)
			stray := results.Counts{Requests: n, Bytes: n << 30}
			x.Streams = append(x.Streams, results.StreamCounts{Stream: "RND 1024M Read", Counts: stray})
		}),
		when("workloads", "one that the plan lacks", Missing, func(s *subject) { s.Plan.PM.Streams = s.Plan.PM.Streams[1:] }),
		sides("sweep", "a point that the plan lacks", 0, -1, func(s *subject, by time.Duration) {
			s.Plan.PM.Threads = []int{1, 2}
			s.lengthen(step, results.Measurement, by)
		}),
		sides("seconds", "slow requests and the maximum", 30*ms+1, 30*ms, func(s *subject, longest time.Duration) {
			s.counts(step).Over30ms = 1
			s.counts(step).MaxResponse = longest
		}),
		sides("seconds", "five nines and the maximum", 1100*ms, 1101*ms, func(s *subject, d time.Duration) {
			s.counts(step).MaxResponse = time.Second
			threaded(s).FiveNines = d
		}),
		when("histograms", "of the other direction", Fail, func(s *subject) {
			h := s.histogram(histogram).Histogram
			h.Read, h.Write = h.Write, h.Read
		}),
		sides("seconds", "five nines and the mean", 1000, 900, func(s *subject, d time.Duration) {
			*s.counts(step) = results.Counts{Requests: 1e6, Response: time.Second, MaxResponse: 2000}
			threaded(s).FiveNines = d
		}),
		doubts("seconds", "an idle host", 10, 9, func(s *subject, ticks int64) {
			s.each(step, func(_ int, x *results.Sample) {
				x.Threaded.CPU = results.CPUTicks{User: ticks, All: 600}
			})
		}),
		sides("histograms", "a maximum below the bins", 91, 90, func(s *subject, percent time.Duration) {
			bins := s.histogram(histogram).Histogram.Read
			longest := bins[len(bins)-1].From*percent/100 + 1
			s.eachStream(histogram, func(c *results.StreamCounts) { c.MaxResponse = longest })
		}),
	)
}

func TestPMIndividual(t *testing.T) {
	suite{fixture.PMIndividual, fixture.PMDisclosure, replayOnly}.try(t,
		pmCases("RND 64B Read, warm-up T16"), sweepCases("RND 64B Read"), sweepCases("SEQ 4K Write"), stepCases(),
		alone(pmItemCases()),
		inTurn("warm-up", "shorter", Fail, []string{"RND 64B Read", "SEQ 4K Write"}, func(s *subject, workload string) {
			s.lengthen(workload+", warm-up T16", results.Measurement, -1)
		}),
		when("workloads", "a read among writes", Fail, func(s *subject) { s.counts("SEQ 4K Write, sweep T2").Writes-- }),
		without("workloads", func(s *subject) { s.Plan.PM.Streams[1].Stream.Bytes = 512 }),
	)
}

func TestPMComposite(t *testing.T) {
	const step = "Cumulative workload, sweep T1"
	suite{fixture.PMComposite, fixture.PMDisclosure, replayOnly}.try(t,
		pmCases("Cumulative workload, warm-up T16"), sweepCases("Cumulative workload"),
		when("workloads", "other shares", Fail, func(s *subject) { s.Plan.PM.Streams[0].Percent++ }),
		alone(when("workloads", "one stream", Review, (*subject).firstStreamOnly)),
		// The last stream is due 500,000 of 2.5 million, so 6√500,000 + 500 + 3 = 4,745.6 are chance.
		sides("workloads", "chance", 4745, 4746, func(s *subject, n int64) {
			streams := s.sample(step, results.Measurement).Streams
			streams[0].Requests -= n
			streams[0].Bytes -= 4096 * n
			streams[3].Requests += n
			streams[3].Writes += n
			streams[3].Bytes += 512 * n
		}),
		without("workloads", func(s *subject) { s.total(step, 0, 0) }),
	)
}

func TestPMReplay(t *testing.T) {
	streams := []string{"RND 4K Read", "SEQ 64K Write", "RND 4K Write", "RND 512B Write"}
	steps := []string{"step 1", "step 2", "step 3"}
	suite{fixture.PMReplay, fixture.PMDisclosure, among("sweep", "operating-points", "histograms")}.try(t,
		pmCases("Cumulative workload, warm-up T16"), briefReplayCases(),
		inTurn("individual-segment", "shorter", Fail, streams, func(s *subject, stream string) {
			s.lengthen(stream+", individual T16", results.Measurement, -1)
		}),
		inTurn("workloads", "not run alone", Missing, streams, func(s *subject, stream string) { s.drop(stream + ", individual T16") }),
		inTurn("five-nines", "no histogram", Missing, []string{"RND 4K Write, individual T16", "Capture, replay T128"},
			func(s *subject, step string) { s.histogram(step).Histogram = nil }),
		inTurn("replay-segment", "another mix", Fail, steps, func(s *subject, step string) {
			s.Plan.PM.Capture.Requests[slices.Index(steps, step)][0] += 50
		}),
		limit("replay-segment", "steps without a request", Review, 1, Missing, 2, func(s *subject, n int) {
			for _, x := range s.Samples[len(s.Samples)-n:] {
				clear(x.Streams)
			}
		}),
		limit("replay-segment", "a request that outlasts its step", Pass, 75*time.Second, Fail, 400*time.Second, func(s *subject, d time.Duration) {
			s.Samples[len(s.Samples)-1].Streams[1].Response = d
		}),
		alone(
			doubts("replay-segment", "idle threads", 1, 3, func(s *subject, by time.Duration) {
				s.eachStream("Capture, replay T128", func(c *results.StreamCounts) { c.Response /= by })
			}),
			sides("replay-segment", "shares that are not the capture's", 0.09, 0.11, func(s *subject, by float64) {
				s.Plan.PM.Streams[0].Percent += by
			}),
		),
		sides("replay-segment", "steps", 0, 1, func(s *subject, n int) { s.Samples = s.Samples[:len(s.Samples)-n] }),
		without("replay-segment", func(s *subject) { s.drop("Capture, replay T128") }),
	)
}

func described() *results.Capture {
	return &results.Capture{Level: "block", Tool: "a tracer", Devices: 1}
}

// A shortened step can end long before its last request does.
func briefReplayCases() []ruleCase {
	const replay = "Capture, replay T128"
	return alone(when("replay-segment", "a request that outlasts a step of 10 µs", Pass, func(s *subject) {
		start := s.Samples[s.start(replay)].Start
		s.each(replay, func(i int, x *results.Sample) {
			x.Start = start + time.Duration(i)*10*time.Microsecond
			x.Length = 10 * time.Microsecond
			x.Threaded.Threads = 1
			for k := range x.Streams {
				x.Streams[k].Response = 0
				x.Streams[k].MaxResponse = 0
			}
		})
		last := &s.Samples[len(s.Samples)-1].Streams[1]
		last.Response = 900 * time.Microsecond
		last.MaxResponse = last.Response
	}))
}
