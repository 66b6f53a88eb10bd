package spc

import (
	"fmt"
	"slices"
	"time"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/rule"
)

// PowerCycle rests on the sponsor's word, since a host cannot see an array lose
// power. The run can contradict that word, where the host is part of the storage.
func PowerCycle(e *rule.Evidence) []rule.Finding {
	f := powerCycle(e)
	findings := rule.One(f)
	// The keys that it will need next are named now, so that one run of validate lists them all.
	p, declared := metrics.PersistenceOf(e.Run), e.Disclosure.Persistence
	needs := func(key string, absent bool) {
		if absent && f.Objects() && f.Subject != key {
			findings = append(findings, rule.Undisclosed(key))
		}
	}
	needs("persistence.power_cycled", declared.PowerCycled == nil)
	needs("persistence.hosts_in_tsc", declared.HostsInTSC == nil && !p.OnHost && !isTrue(p.HostsRestarted))
	return findings
}

func powerCycle(e *rule.Evidence) rule.Finding {
	const subject, limit = "power cycle", "powered off and restarted"
	p := metrics.PersistenceOf(e.Run)
	declared := e.Disclosure.Persistence
	hostsInside := p.OnHost || isTrue(declared.HostsInTSC)
	hosts := describeRestart(p.HostsRestarted)
	if isFalse(p.HostsRestarted) && holdersRestarted(p) {
		hosts = "only the hosts that hold the storage are known to have restarted"
	}
	switch {
	case p.Check == nil && e.Origin == results.Imported:
		return rule.Lacks(subject, "An imported table does not show a power cycle. Ask for the generator's own results files.")
	case p.Check == nil:
		return rule.Lacks(subject, "The second persistence phase has not been run.")
	case isFalse(declared.PowerCycled):
		return rule.Breaks(subject, "not power cycled", limit, "No power cycle took place, by the disclosure's own account.")
	case hostsInside && isFalse(p.HostsRestarted) && (isTrue(declared.HostsInTSC) || !holdersRestarted(p)):
		return rule.Breaks(subject, hosts, limit,
			"No power cycle took place: the storage is part of the host, and the host kept running.")
	case declared.PowerCycled == nil:
		f := rule.Undisclosed("persistence.power_cycled")
		f.Measured = hosts
		f.Message = "Nothing shows that a power cycle took place. " + f.Message
		return f
	case declared.HostsInTSC == nil && !p.OnHost && !isTrue(p.HostsRestarted):
		return rule.Undisclosed("persistence.hosts_in_tsc")
	case hostsInside && p.HostsRestarted == nil:
		return rule.Lacks(subject, "The hosts are part of the storage, and "+hosts+".")
	}
	gap := p.Check.Started.Sub(p.Write.Started)
	if n := len(p.Write.Samples); n > 0 {
		gap -= p.Write.Samples[n-1].End()
	}
	// Hosts that kept running kept their clocks, so the gap is a true one.
	if isFalse(p.HostsRestarted) && gap >= 0 && gap < shortestPowerCycle {
		return rule.Breaks(subject, "declared; "+human.Duration(gap)+" between the phases", limit,
			"No storage shuts down and starts again so quickly.")
	}
	measured := fmt.Sprintf("declared; %s between the phases; %s", human.Duration(gap), hosts)
	return rule.Ask(subject, measured, "Confirm that the storage was powered off, with its caches emptied.")
}

// holdersRestarted reports whether some hosts hold the storage, and each of those has a new boot.
// The others only reach it over a link, and need not be part of it (SPC-2 4.5.1).
func holdersRestarted(p metrics.Persistence) (restarted bool) {
	inHost := func(l results.Layer) bool { return l.Kind != results.MappingLayer && l.Kind != results.AttachedLayer }
	for _, s := range p.Write.Stacks {
		if !slices.ContainsFunc(s.Layers, inHost) {
			continue
		}
		boot := p.Write.Hosts[s.Host].BootID
		goesOn := func(h results.Host) bool { return h.BootID == boot || h.BootID == "" }
		if boot == "" || slices.ContainsFunc(p.Check.Hosts, goesOn) {
			return false
		}
		restarted = true
	}
	return restarted
}

const shortestPowerCycle = 10 * time.Second

func isTrue(b *bool) bool  { return b != nil && *b }
func isFalse(b *bool) bool { return b != nil && !*b }

func describeRestart(restarted *bool) string {
	switch {
	case restarted == nil:
		return "the run does not show whether the hosts restarted"
	case *restarted:
		return "the hosts restarted"
	}
	return "the hosts did not restart"
}

// Attempts is the rule that a person sees every attempt at the persistence test but the last, which the others judge.
func Attempts(clause string) rule.Rule {
	return rule.New("persistence-attempts", clause, attempts, "The persistence test took one attempt, or a reasonable number")
}

func attempts(e *rule.Evidence) (findings []rule.Finding) {
	all := metrics.AttemptsOf(e.Run)
	if len(all) <= 1 {
		return rule.One(rule.Exempt("persistence test", "It was not run again."))
	}
	for i, a := range all[:len(all)-1] {
		subject := fmt.Sprintf("attempt %d of %d", i+1, len(all))
		findings = append(findings, rule.Ask(subject, a.Result,
			"Only the last attempt is judged. Ask what went wrong, and confirm that nothing was changed since."))
	}
	return findings
}

// RunAgain is the place in the sequence of a first persistence phase that has a part of its own.
func RunAgain(p *metrics.Phase) rule.Finding {
	return rule.Meets(p.Name, "a further attempt, in "+p.Part.Folder(), "after the other tests")
}

// OnlyWrites checks that the first persistence phase did nothing else.
func OnlyWrites(p *metrics.Phase) rule.Finding {
	subject := p.Name + " requests"
	if p.Whole.Requests == 0 {
		return rule.NoRequests(p)
	}
	if !p.Part.Known().Writes {
		return rule.Lacks(subject, rule.NoWrites)
	}
	measured := fmt.Sprintf("%s writes in %s", human.Int(p.Whole.Writes), human.Count(p.Whole.Requests, "request"))
	return rule.Judge(subject, p.Whole.Writes == p.Whole.Requests, measured, "only writes", "The phase must write.")
}

// WritesWholeBlocks asks about writes that are smaller than any of the workloads'. No clause fixes their size.
func WritesWholeBlocks(p *metrics.Phase) rule.Finding {
	const smallest = 4 * spec.KiB
	subject := p.Name + " size"
	t := p.Measured
	if t.Requests == 0 {
		return rule.NoRequests(p)
	}
	f := rule.Meets(subject, rule.BytesEach(t), "at least "+human.Block(smallest))
	if t.Bytes/t.Requests < smallest {
		return f.ForReview("So little data is an easy test of persistence. Confirm that the generator chose the size.")
	}
	return f
}

// Persist2 checks that every block that was written was found again.
func Persist2(e *rule.Evidence) []rule.Finding {
	p := metrics.PersistenceOf(e.Run)
	switch {
	case e.Origin == results.Imported:
		return rule.One(rule.Lacks(spec.Persist2, "An imported table does not show what the blocks held."))
	case p.Written == nil:
		return rule.One(rule.Lacks(spec.Persist2, "The first persistence phase did not complete. If all before it did, run assay collect persist1."))
	case p.Verified == nil:
		return rule.One(rule.Lacks(spec.Persist2, "Power cycle the storage, then run assay collect persist2."))
	}
	v := p.Verified
	measured := fmt.Sprintf("%s right, %s wrong", human.Int(v.Good), human.Int(v.Bad()))
	limit := "all " + human.Int(p.Written.Blocks) + " right"
	if v.Bad() > 0 {
		return rule.One(rule.Breaks(spec.Persist2, measured, limit, describeDamage(v)+mayRetry))
	}
	if recorded, made := writesOf(e, p.Written); recorded < made {
		return rule.One(rule.Breaks(spec.Persist2, human.Count(recorded, "write")+" to check",
			"the "+human.Int(made)+" of "+spec.Persist1, "The record of the writes leaves some out."))
	}
	if least := leastBlocks(p); p.Written.Blocks < least {
		return rule.One(rule.Breaks(spec.Persist2, human.Count(p.Written.Blocks, "block")+" to check",
			"the "+human.Int(least)+" that the writes cover", "The record of the writes leaves some out."))
	}
	unchecked := v.Good != p.Written.Blocks || v.Good == 0
	return rule.One(rule.Meets(spec.Persist2, measured, limit).
		UnprovenIf(unchecked, "Not every block was checked. Run assay collect persist2 again."))
}

// writesOf counts the first phase's writes by the record that the second goes by, and by the samples.
func writesOf(e *rule.Evidence, w *results.Written) (recorded, made int64) {
	for _, n := range w.Writes {
		recorded += n
	}
	if p := e.Phase(spec.Persist1); p != nil {
		made = p.Whole.Writes
	}
	return recorded, made
}

// leastBlocks is how many distinct blocks the writes cover. Each worker fills its share of the volumes before it wraps.
func leastBlocks(p metrics.Persistence) (least int64) {
	var all int64
	for _, v := range p.Write.Volumes {
		all += v.UsedBytes / max(p.Written.BlockBytes, 1)
	}
	for _, n := range p.Written.Writes {
		least += min(n, all/int64(len(p.Written.Writes)))
	}
	return least
}

const mayRetry = " The test may be run again, whole, with assay collect persist1."

func describeDamage(v *results.Verified) string {
	words := fmt.Sprintf("%d corrupt, %d zeroed, %d stale, %d misplaced and %d unreadable.",
		v.Corrupt, v.Zeroed, v.Stale, v.Misplaced, v.Unreadable)
	if len(v.Examples) > 0 {
		first := v.Examples[0]
		words += fmt.Sprintf(" Offset %d of %s %s.", first.Offset, first.Volume, first.Problem)
	}
	return words
}
