package validate

import (
	"slices"
	"time"

	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

// counted gives a phase the kernel's counts of just its own requests, all on the first volume, and returns those.
// Its requests are made so quick that the interval's edges allow next to nothing.
func (s *subject) counted(phase string) (*results.Kernel, metrics.Tally) {
	var measured []results.Sample
	for i := range s.Samples {
		sample := &s.Samples[i]
		if sample.Phase != phase {
			continue
		}
		for k := range sample.Streams {
			sample.Streams[k].MaxResponse = 0
		}
		if sample.Part == results.Measurement {
			measured = append(measured, *sample)
		}
	}
	own := metrics.Sum(measured, nil)
	k := &results.Kernel{}
	for volume := range s.Volumes {
		k.Disks = append(k.Disks, results.Disk{Volume: volume})
	}
	k.Disks[0].DiskCounts = results.DiskCounts{
		Requests:     own.Requests,
		BytesRead:    own.Bytes - own.BytesWritten,
		BytesWritten: own.BytesWritten,
		Response:     time.Duration(own.ResponseNs * 0.9),
	}
	s.Events = append(s.Events, results.Event{Phase: phase, Kernel: k})
	return k, own
}

// kernelCases needs a phase that both reads and writes.
func kernelCases(phase string) []ruleCase {
	const rule = "kernel-counts"
	with := func(name string, want Status, change func(*subject, *results.Kernel)) []ruleCase {
		return when(rule, name, want, func(s *subject) {
			k, _ := s.counted(phase)
			change(s, k)
		})
	}
	beyond := func(name string, worse Status, change func(d *results.Disk, halfPercent, probes int64)) []ruleCase {
		return limit(rule, name, Pass, -1, worse, 2, func(s *subject, more int64) {
			k, own := s.counted(phase)
			change(&k.Disks[0], own.Bytes/200+more, 4096*int64(own.Length.Seconds()))
		})
	}
	// timed gives every request one response time, and the kernel's part in it.
	timed := func(s *subject, whole, inKernel time.Duration) {
		s.eachStream(phase, func(c *results.StreamCounts) { c.Response = whole * time.Duration(c.Requests) })
		k, own := s.counted(phase)
		k.Disks[0].Response = inKernel * time.Duration(own.Requests)
	}
	secondHost := func(s *subject, k *results.Kernel, boot string) {
		s.Hosts = append(s.Hosts, s.Hosts[0])
		s.Hosts[1].BootID = boot
		s.Events = append(s.Events, results.Event{Phase: phase, Kernel: &results.Kernel{Host: 1, Disks: k.Disks}})
	}
	return slices.Concat(
		when(rule, "not recorded", NotApplicable, func(*subject) {}),
		beyond("fewer read", Fail, func(d *results.Disk, by, _ int64) { d.BytesRead -= by }),
		beyond("fewer written", Fail, func(d *results.Disk, by, _ int64) { d.BytesWritten -= by }),
		beyond("more read", Review, func(d *results.Disk, by, probes int64) { d.BytesRead += by + probes }),
		beyond("more written", Review, func(d *results.Disk, by, probes int64) { d.BytesWritten += by + probes }),
		with("a discard", Review, func(_ *subject, k *results.Kernel) { k.Disks[0].BytesDiscarded = 4096 }),
		with("split in two", Pass, func(_ *subject, k *results.Kernel) { k.Disks[0].Requests *= 2 }),
		with("merged in fours", Pass, func(_ *subject, k *results.Kernel) { k.Disks[0].Requests /= 4 }),
		with("no counters", NotApplicable, func(_ *subject, k *results.Kernel) { k.Disks[0].DiskCounts = results.DiskCounts{} }),
		with("a volume that is a file", NotApplicable, func(s *subject, _ *results.Kernel) {
			s.Volumes = append(s.Volumes, results.Volume{ASU: 1, Path: "file"})
		}),
		with("two workers on one machine", Pass, func(s *subject, k *results.Kernel) { secondHost(s, k, s.Hosts[0].BootID) }),
		with("as much again from another machine", Review, func(s *subject, k *results.Kernel) { secondHost(s, k, "other") }),
		with("a host whose devices keep none", NotApplicable, func(s *subject, k *results.Kernel) {
			s.Hosts = append(s.Hosts, s.Hosts[0])
			used := &results.Processor{Host: 1, Length: time.Minute, CPUs: 1, Workers: 1}
			s.Events = append(s.Events, results.Event{Phase: phase, Processor: used})
			k.Disks[0].BytesRead /= 2
		}),
		with("a host lost", NotApplicable, func(s *subject, k *results.Kernel) {
			s.Hosts = append(s.Hosts, s.Hosts[0])
			s.Outcome = results.Failed
			k.Disks[0].BytesRead /= 2
		}),
		limit(rule, "read late", Pass, 0.049, NotApplicable, 0.051, func(s *subject, share float64) {
			k, own := s.counted(phase)
			k.Late = time.Duration(share * float64(own.Length))
			k.Disks[0].BytesRead += own.Bytes / 11
		}),
		doubts(rule, "mostly in the host", 501*time.Microsecond, 499*time.Microsecond, func(s *subject, each time.Duration) {
			timed(s, ms, each)
		}),
		doubts(rule, "more than a timer's wait in the host", 119*time.Microsecond, 121*time.Microsecond,
			func(s *subject, each time.Duration) { timed(s, each, 20*time.Microsecond) }),
		doubts(rule, "slower in the kernel", 1.11, 1.112, func(s *subject, times float64) {
			k, own := s.counted(phase)
			k.Disks[0].Response = time.Duration(own.ResponseNs * times)
		}),
	)
}

func pollingCases() []ruleCase {
	return doubts("processors", "polling on seven processors or six", 7, 6, func(s *subject, cpus int) {
		s.Engine.Polls = true
		p := s.generator()
		p.CPUs = cpus
		p.Used = 6 * time.Minute
	})
}
