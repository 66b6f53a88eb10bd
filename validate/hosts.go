package validate

import (
	"fmt"
	"math"
	"slices"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

// eachFleet applies a check to each host of each part whose load came from workers.
func eachFleet(check func(*results.Part, *results.Fleet, *results.HostShare) Finding) func(*evidence) []Finding {
	return func(e *evidence) (findings []Finding) {
		for _, p := range e.run.Parts {
			fleet := p.Fleet()
			if fleet == nil && len(p.Hosts) > 1 || fleet != nil && len(fleet.Shares) != len(p.Hosts) {
				findings = append(findings, missing(p.Folder(), "The part does not show what each of its hosts did."))
				continue
			}
			for i := 0; fleet != nil && i < len(fleet.Shares); i++ {
				f := check(p, fleet, &fleet.Shares[i])
				f.Subject = fmt.Sprintf("%s, worker %d on %s", p.Folder(), i, p.Hosts[i].Name)
				findings = append(findings, f)
			}
		}
		declared := e.d.Configuration.Hosts
		switch {
		case findings != nil:
			return findings
		case len(e.first.Hosts) == 0 && (len(declared) != 1 || declared[0].Count > 1):
			return one(missing("hosts", "An imported table does not show its hosts. If there was one, say so in configuration.hosts."))
		}
		return one(notApplicable("hosts", "The load came from one host."))
	}
}

func hostClocks(_ *results.Part, _ *results.Fleet, h *results.HostShare) Finding {
	f := judge("", h.ScheduleError <= spec.HostSchedule, fmt.Sprintf("within %s of the schedule; its clock differs by %s", human.Duration(h.ScheduleError), human.Duration(h.ClockDifference.Abs())),
		"1 s", "The host's clock drifted. Keep the hosts on NTP.").strained(h.ScheduleError.Seconds())
	if f.Status == Pass && h.ClockDifference.Abs() > spec.HostSchedule {
		f.Status, f.Message = Review, "The schedule allowed for the difference, but this host's own logs will not match the run's times."
	}
	return f.unless(h.ScheduleError == 0, "The clocks were not compared after the load.")
}

func hostVolumes(p *results.Part, fleet *results.Fleet, h *results.HostShare) Finding {
	return judge("", len(h.Paths) == len(p.Volumes), human.Count(len(h.Paths), "volume")+", shown by "+fleet.Proof, human.Int(len(p.Volumes)), "The host did not have every volume.").
		unless(fleet.Proof != results.ByMarks && (fleet.Proof != results.ByBlocks || p.Part == 1), "Nothing shows that the hosts' volumes were the same.")
}

func hostShares(p *results.Part, fleet *results.Fleet, h *results.HostShare) Finding {
	var all int64
	for i := range fleet.Shares {
		all += fleet.Shares[i].Total()
	}
	if recorded := metrics.Sum(p.Samples, nil).Requests; all != recorded {
		return judge("", false, human.Int(all)+" requests from the hosts", human.Int(recorded), "The hosts' shares do not add up to the run.")
	}
	var mixed float64
	counts := make([]float64, len(spec.SPC1Streams))
	for _, s := range h.Requests {
		if at := slices.Index(spec.SPC1StreamNames(), s.Stream); at >= 0 {
			counts[at], mixed = float64(s.Requests), mixed+float64(s.Requests)
		}
	}
	for i, s := range spec.SPC1Streams {
		// A short run is off by chance.
		if want := mixed * s.Multiplier(); math.Abs(counts[i]-want) > max(want/20, 5*math.Sqrt(want)+3) {
			return judge("", false, s.Name+": "+human.Percent(100*counts[i]/mixed), human.Percent(100*s.Multiplier())+", within 5%", "The host did not keep the mix.")
		}
	}
	idle := h.Total() == 0 && p.Kind != results.KindPersist2 || mixed == 0 && (p.Kind == string(results.SPC1) || p.Kind == results.KindReplication)
	return judge("", !idle, human.Count(h.Total(), "request"), "a share of the load", "The host made none of the load.")
}
