package validate

import (
	"fmt"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

func powerLoss(e *evidence) []Finding {
	return disclosed(text("product.power_loss_protection", e.d.Product.PowerLossProtection))
}

func persist1(e *evidence) []Finding {
	p, full := e.Phase(spec.Persist1), e.Phase(spec.RampD100)
	if p == nil {
		return one(notRun(spec.Persist1))
	}
	findings := []Finding{
		atLeast(p.Name+" transition", p.Length(results.Transition), spec.SPC1Transition),
		atLeast(p.Name+" measurement", p.Measured.Length, spec.SPC1Measurement),
		atLeast(p.Name+" runout", p.Length(results.Runout), spec.SPC1Runout),
	}
	if problem := inShape(p, results.Transition, results.Measurement, results.Runout); problem != "" {
		findings = append(findings, judge(p.Name, false, problem, "one unbroken load", "The phase is broken up."))
	}
	if full == nil {
		return append(findings, notRun(spec.RampD100))
	}
	least, got := spec.Persist1Phase.Load(full.Load), p.Load
	for _, s := range p.Of(results.Measurement) {
		got = min(got, s.Load)
	}
	return append(findings, judge(p.Name+" load", got >= least, human.Int(got)+" IOPS", "at least "+human.Int(least)+" IOPS", "The load was too low."))
}

// powerCycle rests on the sponsor's word, since a host cannot see an array lose
// power. The run can contradict that word, where the host is part of the storage.
func powerCycle(e *evidence) []Finding {
	const subject, limit = "power cycle", "powered off and restarted"
	p, declared := metrics.PersistenceOf(e.run), e.d.Persistence
	needsHosts := p.OnHost || declared.HostsInTSC != nil && *declared.HostsInTSC
	hosts := "the run does not show whether the hosts restarted"
	if p.HostsRestarted != nil {
		hosts = map[bool]string{true: "the hosts restarted", false: "the hosts did not restart"}[*p.HostsRestarted]
	}
	switch {
	case p.Check == nil:
		return one(missing(subject, "The second persistence phase has not been run."))
	case declared.PowerCycled != nil && !*declared.PowerCycled:
		return one(judge(subject, false, "not power cycled", limit, "No power cycle took place, by the disclosure's own account."))
	case needsHosts && p.HostsRestarted != nil && !*p.HostsRestarted:
		return one(judge(subject, false, hosts, limit, "No power cycle took place: the storage is part of the host, and the host kept running."))
	case declared.PowerCycled == nil:
		f := undisclosed("persistence.power_cycled")
		f.Measured, f.Message = hosts, "Nothing shows that a power cycle took place. "+f.Message
		return one(f)
	case declared.HostsInTSC == nil && !p.OnHost && (p.HostsRestarted == nil || !*p.HostsRestarted):
		return one(undisclosed("persistence.hosts_in_tsc"))
	case needsHosts && p.HostsRestarted == nil:
		return one(missing(subject, "The hosts are part of the storage, and "+hosts+"."))
	}
	gap := p.Check.Started.Sub(e.first.Started)
	if n := len(e.first.Samples); n > 0 {
		gap -= e.first.Samples[n-1].End()
	}
	return one(review(subject, fmt.Sprintf("declared; %s between the phases; %s", human.Duration(gap), hosts), "Confirm that the storage was powered off, with its caches emptied."))
}

func persist2(e *evidence) []Finding {
	p := metrics.PersistenceOf(e.run)
	switch {
	case e.Origin == results.Imported:
		return one(missing(spec.Persist2, "An imported table does not show what the blocks held."))
	case p.Written == nil:
		return one(missing(spec.Persist2, "The first persistence phase did not complete."))
	case p.Verified == nil:
		return one(missing(spec.Persist2, "Power cycle the storage, then run assay collect persist2."))
	}
	v := p.Verified
	f := judge(spec.Persist2, v.Bad() == 0, fmt.Sprintf("%s right, %s wrong", human.Int(v.Good), human.Int(v.Bad())), "all "+human.Int(p.Written.Blocks)+" right",
		fmt.Sprintf("%d corrupt, %d zeroed, %d stale, %d misplaced and %d unreadable.", v.Corrupt, v.Zeroed, v.Stale, v.Misplaced, v.Unreadable))
	if len(v.Examples) > 0 {
		f.Message += fmt.Sprintf(" Offset %d of %s %s.", v.Examples[0].Offset, v.Examples[0].Volume, v.Examples[0].Problem)
	}
	return one(f.unless(v.Bad() == 0 && (v.Good != p.Written.Blocks || v.Good == 0), "Not every block was checked. Run assay collect persist2 again."))
}
