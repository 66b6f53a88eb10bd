package validate

import (
	"fmt"
	"math"
	"strings"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

// generalRules are for runs that follow no specification, so they cite none.
// The checks in this file also serve the specifications' rules.
func generalRules() []Rule {
	return []Rule{
		{"signer", "", "Every part was sealed by a signer whom you trust", signer},
		{"origin", "", "The counts come from real I/O", origin},
		{"completed", "", "The run went to its end", completed},
		{"failed-requests", "", "No request failed", failedRequests},
		{"response-time", "", "Each phase's average response time is at most 30 ms", each(responseTime)},
		{"steady-state", "", "Throughput and response time held steady", each(steadyState)},
		{"offered-load", "", "An open loop offered the load that was asked for", each(offeredLoad)},
		{"departures", "", "The engine could do all that the plan asked", departures},
	}
}

// each applies a check to every phase that has load on it.
func each(check func(*metrics.Phase) Finding) func(*evidence) []Finding {
	return func(e *evidence) []Finding {
		var findings []Finding
		for _, p := range e.Phases {
			findings = append(findings, check(p))
		}
		return findings
	}
}

func signer(e *evidence) []Finding {
	var findings []Finding
	for _, p := range e.run.Parts {
		findings = append(findings, judge(p.Folder(), true, p.Seal.Fingerprint(), "a listed signer", "").
			unless(p.TrustedAs == "", "The seal is intact, but its key is not in your list of signers. Confirm the key with the tester; assay verify prints the line to add."))
	}
	return findings
}

func origin(e *evidence) []Finding {
	switch e.Origin {
	case results.Simulated:
		return one(judge("run", false, "simulated", "measured", "The figures come from a device model. No storage was measured."))
	case results.Imported:
		return one(review("run", "imported", "Another generator measured this. The seal shows only that its output has not changed since it was imported."))
	}
	return one(judge("run", true, "measured", "measured", ""))
}

func completed(e *evidence) []Finding {
	var findings []Finding
	for i, p := range e.run.Parts {
		f := judge(p.Folder(), p.Outcome == results.Complete, string(p.Outcome), string(results.Complete), sentence(p.Error))
		// An interrupted step that changes nothing may be run again, and so may an extension.
		again := p.Outcome == results.Interrupted || p.Outcome == results.Failed && p.Kind == results.KindReplication
		if later := e.run.Parts[i+1:]; i > 0 && again && len(later) > 0 && later[0].Kind == p.Kind {
			f.Status, f.Message = Review, "This part was cut short and run again as "+later[0].Folder()+"."
		}
		findings = append(findings, f)
	}
	return findings
}

// sentence gives a recorded error a capital and a full stop.
func sentence(s string) string {
	if s == "" || s[0] < 'a' || s[0] > 'z' {
		return s
	}
	return strings.ToUpper(s[:1]) + strings.TrimSuffix(s[1:], ".") + "."
}

func failedRequests(e *evidence) []Finding {
	var findings []Finding
	why := map[*results.Part]map[string]string{}
	for _, part := range e.run.Parts {
		why[part] = map[string]string{}
		for _, event := range part.Events {
			if event.Failure != nil {
				why[part][event.Phase] = event.Failure.Message
			}
		}
	}
	for _, p := range append(e.Phases[:len(e.Phases):len(e.Phases)], e.Other...) {
		// A request that hung a worker has an event but no count.
		message, noted := why[p.Part][p.Name]
		delete(why[p.Part], p.Name)
		if p.Failed == nil && !noted {
			findings = append(findings, missing(p.Name, "The source does not say whether any request failed."))
			continue
		}
		failed := p.Whole.Failed
		if noted {
			failed = max(failed, 1)
		}
		findings = append(findings, judge(p.Name, failed == 0, human.Int(failed)+" failed", "none", message).strained(float64(failed)))
	}
	for _, part := range e.run.Parts {
		for _, event := range part.Events {
			if _, unclaimed := why[part][event.Phase]; unclaimed && event.Failure != nil {
				findings = append(findings, judge(part.Folder(), false, "1 failed", "none", event.Failure.Message))
			}
		}
	}
	return findings
}

// withoutRequests is the finding for a phase that has no request to judge by.
func withoutRequests(p *metrics.Phase) (Finding, bool) {
	switch {
	case p.Measured.Requests > 0:
		return Finding{}, false
	case p.Name == spec.Ramp0 && p.Load == 0:
		return notApplicable(p.Name, "The phase has no requests."), true
	}
	return missing(p.Name, "No request completed in the measurement interval."), true
}

func responseTime(p *metrics.Phase) Finding {
	if f, none := withoutRequests(p); none {
		return f
	}
	return judge(p.Name, response(p.Measured).atMost(number(spec.MaxResponse)), human.Millis(p.ResponseMs), "at most 30 ms",
		"The storage is too slow at this load.").
		unless(p.Measured.ResponseNs == 0 || p.ResponseMs == 0, "The source gives no response time.").strained(p.ResponseMs)
}

func steadyState(p *metrics.Phase) Finding {
	if f, none := withoutRequests(p); none {
		return f
	}
	rates, ok := p.Drift(metrics.Tally.IOPS)
	for _, logged := range []results.Quantity{results.IOPS, results.MBps} {
		if !ok {
			rates, ok = p.LoggedDrift(logged)
		}
	}
	if !ok && p.Part.Benchmark == results.Fio {
		return missing(p.Name, "The JSON has totals only. Have fio write logs (write_iops_log, log_avg_msec), and import them with it.")
	} else if !ok {
		return missing(p.Name, "There are too few intervals to show whether the phase was steady.")
	}
	signed := func(d metrics.Drift) string {
		return fmt.Sprintf("drift %+.1f%%, step %+.1f%%", d.Percent, d.StepPercent)
	}
	f := review(p.Name, "throughput "+signed(rates), "Judge from the graphs.")
	times, ok := p.Drift(metrics.Tally.ResponseMs)
	if !ok {
		times, ok = p.LoggedDrift(results.ResponseMs)
	}
	if ok {
		f.Measured += "; response " + signed(times)
	}
	f.Limit, f.strain = fmt.Sprintf("flagged above %d%%", spec.DriftFlagPercent), max(rates.Largest(), times.Largest())
	if f.strain > spec.DriftFlagPercent {
		f.Message = fmt.Sprintf("Flagged: it moved by more than %d%%. Judge from the graphs.", spec.DriftFlagPercent)
	}
	return f
}

// offeredLoad catches a generator that held requests back. Response time runs
// from submission, so that would otherwise make saturated storage look quick.
func offeredLoad(p *metrics.Phase) Finding {
	if p.Load == 0 {
		return notApplicable(p.Name, "No load was set.")
	}
	if f, none := withoutRequests(p); none {
		return f
	}
	expected := float64(p.Load) * p.Seconds
	off := math.Abs(float64(p.Measured.Requests)-expected) / expected
	measured := fmt.Sprintf("%s of %s IOPS", human.Float(p.IOPS, 1), human.Int(p.Load))
	if p.Part.Origin != results.Imported && p.Part.Engine.Name != results.FioEngine {
		measured += ", mean wait " + human.Millis(p.WaitMs)
	}
	const queued = "Requests queued in the generator, so the loop was not open. Lower the load, or raise --depth or --workers."
	// Arrivals are Poisson, so a short phase is off by chance: four deviations allow for that.
	beyond := func(limit float64) bool { return off > limit && off > 4/math.Sqrt(expected) }
	m := p.Measured
	switch {
	case 100*m.Held > m.Requests:
		return judge(p.Name, false, fraction(m.Held, m.Requests).percent()+" of the requests were held back", "at most 1%", queued)
	case m.WaitNs > float64(spec.MaxResponse)*float64(m.Requests):
		return judge(p.Name, false, measured, "a mean wait of at most 30 ms", queued)
	case beyond(0.1):
		return judge(p.Name, false, measured, "within 10%", "The phase did not run at its stated load.").strained(off)
	case beyond(0.01):
		return review(p.Name, measured, "The delivered load differs from the offered load by more than 1%, and by more than chance explains.").strained(off)
	case p.WaitMs > max(p.ResponseMs, 1):
		return review(p.Name, measured, "Requests waited in the generator for longer than the storage took. The host may be short of processor time.")
	}
	return judge(p.Name, true, measured, "within 1%, or what chance explains", "").strained(off)
}
