package spc

import (
	"fmt"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/rule"
)

// Worker is one of the hosts that shared a part's load.
type Worker struct {
	Part  *results.Part
	Fleet *results.Fleet
	Share *results.HostShare
}

// EachWorker applies a check to each host of each part whose load came from workers.
func EachWorker(check func(Worker) rule.Finding) rule.Check {
	return func(e *rule.Evidence) (findings []rule.Finding) {
		for _, p := range e.Run.Parts {
			if !e.Replaced(p) {
				findings = append(findings, WorkersOf(p, check)...)
			}
		}
		if findings != nil {
			return findings
		}
		declared := e.Disclosure.Configuration.Hosts
		if len(e.First.Hosts) == 0 && (len(declared) != 1 || declared[0].Count > 1) {
			const why = "An imported table does not show its hosts. If there was one, say so in configuration.hosts."
			return rule.One(rule.Lacks("hosts", why))
		}
		return rule.One(rule.Exempt("hosts", "The load came from one host."))
	}
}

// WorkersOf applies a check to each host of one part. There are no findings if it had no workers.
func WorkersOf(p *results.Part, check func(Worker) rule.Finding) (findings []rule.Finding) {
	fleet := p.Fleet()
	if fleet == nil && len(p.Hosts) <= 1 {
		return nil
	}
	if fleet == nil || len(fleet.Shares) != len(p.Hosts) {
		return rule.One(rule.Lacks(p.Folder(), "The part does not show what each of its hosts did."))
	}
	for i := range fleet.Shares {
		subject := fmt.Sprintf("%s, worker %d on %s", p.Folder(), i, p.Hosts[i].Name)
		findings = append(findings, check(Worker{p, fleet, &fleet.Shares[i]}).About(subject))
	}
	return findings
}

// HostClocks is the rule that the hosts' intervals line up.
func HostClocks(clause string) rule.Rule {
	return rule.New("host-clocks", clause, EachWorker(KeptSchedule), "Several hosts kept to one schedule, within a second")
}

// KeptSchedule checks one host's clock.
func KeptSchedule(w Worker) rule.Finding {
	drift := w.Share.ScheduleError
	difference := w.Share.ClockDifference.Abs()
	measured := fmt.Sprintf("within %s of the schedule; its clock differs by %s",
		human.Duration(drift), human.Duration(difference))
	f := rule.Judge("", drift <= spec.HostSchedule, measured, human.Duration(spec.HostSchedule),
		"The host's clock could not be kept to the collector's. Check both clocks, and the network.")
	if f.Status == rule.Pass && difference > spec.HostSchedule {
		f = f.ForReview("The schedule allowed for the difference, but this host's own logs will not match the run's times.")
	}
	return f.UnprovenIf(drift == 0, "The clocks were not compared after the load.").WithSeverity(drift.Seconds())
}

// HostVolumes is the rule that the hosts shared their volumes.
func HostVolumes(clause string) rule.Rule {
	return rule.New("host-volumes", clause, EachWorker(SawVolumes), "Several hosts saw the same volumes in the same order")
}

// SawVolumes checks one host's volumes. Only a later part can recognize them by their blocks.
func SawVolumes(w Worker) rule.Finding {
	seen := len(w.Share.Paths)
	want := len(w.Part.Volumes)
	proven := w.Fleet.Proof == results.ByMarks || w.Fleet.Proof == results.ByBlocks && w.Part.Part > 1
	measured := human.Count(seen, "volume") + ", shown by " + w.Fleet.Proof
	return rule.Judge("", seen == want, measured, human.Int(want), "The host did not have every volume.").
		UnprovenIf(!proven, "Nothing shows that the hosts' volumes were the same.")
}

// MadeShare checks that the hosts' requests add up to the part's, and that this host made some.
func MadeShare(w Worker) rule.Finding {
	var all int64
	for i := range w.Fleet.Shares {
		all += w.Fleet.Shares[i].Total()
	}
	recorded := metrics.Sum(w.Part.Samples, nil).Requests
	if all != recorded {
		return rule.Breaks("", human.Int(all)+" requests from the hosts", human.Int(recorded),
			"The hosts' shares do not add up to the run.")
	}
	// A host may have no block to check.
	if w.Share.Total() == 0 && w.Part.Kind != results.KindPersist2 && !tooFewStreams(w.Part) {
		return Idle(w)
	}
	return rule.Meets("", human.Count(w.Share.Total(), "request"), shareOfLoad)
}

// tooFewStreams reports whether a further attempt at SPC-2's persistence test has fewer streams than hosts.
// The tests fix its streams (7.3.2), and the hosts may not change (6.3.4).
func tooFewStreams(p *results.Part) bool {
	var streams int
	for _, s := range p.Samples {
		streams = max(streams, s.Active)
	}
	return p.Kind == results.KindPersist1 && streams > 0 && streams < len(p.Hosts)
}

const shareOfLoad = "a share of the load"

// Idle is the finding for a host that made none of the load.
func Idle(w Worker) rule.Finding {
	return rule.Breaks("", human.Count(w.Share.Total(), "request"), shareOfLoad, "The host made none of the load.")
}
