package validate

import (
	"slices"
	"time"

	"github.com/assay-storage/assay/results"
)

// These are the cases of work that hides in a mean, or under another name.

// insert puts an interval before another, and moves all that follows.
func (s *subject) insert(at int, x results.Sample) {
	x.Start = s.Samples[at-1].End()
	s.shift(at, x.Length)
	s.Samples = slices.Insert(s.Samples, at, x)
}

// writing is a second in which a phase makes so many writes.
func writing(phase string, part results.SubPhase, n int64) results.Sample {
	c := results.Counts{Requests: n, Writes: n, Bytes: n << 20, BytesWritten: n << 20}
	streams := []results.StreamCounts{{Stream: "write", Counts: c}}
	return results.Sample{Phase: phase, Part: part, Length: time.Second, Streams: streams}
}

// writesBefore has a step of some name write before a phase, or at the end if none is named.
func writesBefore(phase, name string) func(*subject, int64) {
	return func(s *subject, n int64) {
		at := len(s.Samples)
		if phase != "" {
			at = s.start(phase)
		}
		s.insert(at, writing(name, results.Measurement, n))
	}
}

func spc1HiddenCases() []ruleCase {
	return alone(
		sides("sequence", "a load after PERSIST1", 0, 1, writesBefore("", "FLUSH")),
		when("sequence", "the same in an imported table", Review, func(s *subject) {
			s.imported()
			writesBefore("", "FLUSH")(s, 1)
		}),
		sides("sequence", "a load under the extension's name", 0, 1, writesBefore("SUSTAIN", "VERIFY_INTACT")),
		sides("sequence", "a check that writes", 0, 1, writesBefore("SUSTAIN", "VERIFY_1")),
		doubts("sequence", "a second pre-fill", 0, 1, writesBefore("SUSTAIN", "PREFILL")),
		// The first measured minute ends 4 minutes into its phase.
		sides("failed-requests", "a request that outlasts a runout", 0, 1, func(s *subject, by time.Duration) {
			s.counts("RAMPD_95").MaxResponse = 5*time.Minute + by
		}),
		doubts("unbroken-load", "a heavy measured minute", 900_500, 900_501, func(s *subject, n int64) {
			heavy := results.Counts{Requests: n}
			s.sample("SUSTAIN", results.Measurement).Streams = []results.StreamCounts{{Counts: heavy}}
		}),
		sides("workload", "a ninth stream", 0, 1, func(s *subject, n int64) {
			x := s.sample("RAMPD_95", results.Measurement)
			x.Streams = append(x.Streams, results.StreamCounts{Stream: "ASU1-9", Counts: results.Counts{Requests: n}})
		}),
		doubts("workload", "a minute of smaller requests", 7373, 7372, func(s *subject, bytes int64) {
			c := &s.sample("SUSTAIN", results.Measurement).Streams[1]
			c.Bytes = c.Requests * bytes
		}),
		sides("workload", "smaller writes", 8111, 8110, func(s *subject, bytes int64) {
			s.each("RAMPD_100", func(_ int, x *results.Sample) {
				x.Streams[1].BytesWritten = x.Streams[1].Writes * bytes
			})
		}),
		sides("distribution", "more slow requests in the histogram", 1, 2, func(s *subject, n int64) {
			c := s.counts("RAMPD_100")
			c.MaxResponse = 40 * ms
			c.Over30ms = 1
			h := s.histogram("RAMPD_100").Histogram
			h.Read[slices.IndexFunc(h.Read, func(b results.Bin) bool { return b.Count > n })].Count -= n
			h.Read = append(h.Read, results.Bin{From: 35 * ms, To: 40 * ms, Count: n})
		}),
		sides("distribution", "other writes in the histogram", 0, 1, func(s *subject, n int64) {
			s.counts("RAMPD_100").Writes += n
		}),
	)
}

func replicationHiddenCases() []ruleCase {
	return alone(
		sides("replication-phase", "another load", 0, 1, func(s *subject, n int64) {
			s.Part = s.last()
			writesBefore("REPLICATION", "WARM_UP")(s, n)
			s.shift(s.start("REPLICATION"), -time.Second)
		}),
		when("replication-phase", "a second cut", Review, func(s *subject) {
			cut := *s.links(results.Cut)[0]
			cut.Command.Start = s.answer(atTheEnd).Start + 2*time.Second
			s.last().Events = append(s.last().Events, results.Event{Link: &cut})
		}),
	)
}

func spc2HiddenCases() []ruleCase {
	return alone(
		sides("sequence", "a load under the name of a check", 0, 1, writesBefore("LFP_1", "VERIFY_1")),
		doubts("sequence", "a second pre-fill", 0, 1, writesBefore("", "PREFILL")),
		limit("sequence", "a rest called a drain", Review, 0, Fail, 1, func(s *subject, by time.Duration) {
			s.insert(s.start("LFP_3"), results.Sample{Phase: "LFP_2", Part: results.Drain, Length: time.Minute + by})
		}),
		sides("run-periods", "a load called a drain", 0, 1, func(s *subject, n int64) {
			s.insert(s.start("LFP_3"), writing("LFP_2", results.Drain, n))
		}),
		sides("persist1", "a gap", 0, 1, func(s *subject, by time.Duration) {
			s.shift(s.index("PERSIST1", results.Measurement)+3, by)
		}),
		sides("failed-requests", "late from the ramp-up", 0, 1, func(s *subject, by time.Duration) {
			s.sample("LFP_2", results.RampUp).Streams[0].MaxResponse = 7*time.Minute + by
		}),
		sides("stream-counts", "more in the ramp-up", 1, 2, func(s *subject, n int) {
			s.sample("LFP_5", results.RampUp).Active = n
		}),
		sides("workload", "larger reads and smaller writes", 0, 512, func(s *subject, by int64) {
			x := s.sample("LFP_12", results.Measurement)
			x.Streams[0].Bytes += by
			x.Streams[1].Bytes -= by
		}),
		// LFP_5 has one stream. In 5 s it may have 5% more, and its longest request, of 18.375 ms.
		doubts("workload", "one deep interval", 0, 1, func(s *subject, by time.Duration) {
			s.sample("LFP_5", results.Measurement).Streams[1].Response = 5_268_375*time.Microsecond + by
		}),
	)
}
