package spc2

import (
	"fmt"
	"slices"
	"time"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/validate/internal/rule"
)

var noLogs = rule.Lacks("power logs", "Add the analyser's logs with assay import power.")

func powerInputs(e *rule.Evidence) []rule.Finding {
	logs := e.SPC2.Energy.Logs
	declared := e.Disclosure.Energy.ACInputs
	if len(logs) == 0 {
		return rule.One(noLogs)
	}
	if declared == nil {
		return rule.One(rule.Undisclosed("energy.ac_inputs"))
	}
	dead := func(log metrics.PowerLog) bool { return slices.Max(log.Watts) == 0 }
	if at := slices.IndexFunc(logs, dead); at >= 0 {
		f := rule.Breaks("input "+logs[at].Input, "0 W throughout", "an active input",
			"The log shows no power. Check the analyser's channel.")
		live := slices.DeleteFunc(slices.Clone(logs), dead)
		if int64(len(live)) >= max(*declared, 1) {
			f = f.ForReview("The other logs are enough for the disclosed inputs. " +
				"Confirm that this channel was not in use.")
		}
		return append(rule.One(f), twins(live)...)
	}
	f := rule.Judge("power logs", int64(len(logs)) >= *declared, human.Count(len(logs), "input"),
		human.Int(*declared), "The logs are not those of the disclosed inputs.")
	if int64(len(logs)) > *declared {
		f = f.ForReview("There are more logs than inputs, as with one for each phase of a three-phase input. " +
			"Confirm that they cover every input, and nothing else.")
	}
	return append(rule.One(f), twins(logs)...)
}

// twins has a finding for each log that repeats an earlier one, which would leave an input unmetered.
func twins(logs []metrics.PowerLog) (findings []rule.Finding) {
	for i, log := range logs {
		same := func(other metrics.PowerLog) bool { return slices.Equal(other.Watts, log.Watts) }
		if at := slices.IndexFunc(logs[:i], same); at >= 0 {
			measured := fmt.Sprintf("the same %s as input %s", human.Count(len(log.Watts), "reading"), logs[at].Input)
			findings = append(findings, rule.Ask("input "+log.Input, measured,
				"Confirm that each input has its own log."))
		}
	}
	return findings
}

// metering is one input's log, and the phases that it must cover: the idle test and the three tests.
type metering struct {
	metrics.PowerLog
	phases   []*metrics.Phase
	from, to time.Duration
}

func meteredPhases(e *rule.Evidence) []*metrics.Phase {
	return slices.DeleteFunc(slices.Clone(e.Phases), func(p *metrics.Phase) bool { return p.Name == spec.Persist1 })
}

func eachLog(check func(metering) rule.Finding) rule.Check {
	return func(e *rule.Evidence) (findings []rule.Finding) {
		phases := meteredPhases(e)
		if len(e.SPC2.Energy.Logs) == 0 || len(phases) == 0 {
			return rule.One(noLogs)
		}
		for _, log := range e.SPC2.Energy.Logs {
			m := metering{log, phases, phases[0].Start(), phases[len(phases)-1].End()}
			findings = append(findings, check(m).About("input "+log.Input))
		}
		return findings
	}
}

// powerPeriod gives the slowest of the phases. What the log did outside them does not count.
func powerPeriod(m metering) rule.Finding {
	const telling = 60 * spec.PowerPeriod // in less, a second's jitter passes for another period
	period := m.PeriodIn(m.from, m.to)
	for _, p := range m.phases {
		if p.End()-p.Start() >= telling {
			period = max(period, m.PeriodIn(p.Start(), p.End()))
		}
	}
	f := rule.Judge("", period <= spec.LongestPowerPeriod, "every "+human.Duration(period),
		"every "+human.Duration(spec.PowerPeriod), "The analyser sampled too seldom.")
	return f.UnprovenIf(period == 0, "The log has no two readings in the run.")
}

func powerCoverage(m metering) rule.Finding {
	seconds := func(a, b time.Duration) string {
		return fmt.Sprintf("%s to %s s", human.Float(a.Seconds(), 0), human.Float(b.Seconds(), 0))
	}
	measured := seconds(m.At[0], m.At[len(m.At)-1]) + " of the run"
	f := rule.Judge("", m.Covers(m.from, m.to), measured, seconds(m.from, m.to),
		"The log does not cover the run. Check its time zone.")
	if f.Status == rule.Pass && m.Uncovered(m.from, m.to) > spec.PowerGap {
		return f.ForReview("The first or the last reading was lost, and the one beside it stands in. Ask why.")
	}
	return f
}

// powerGaps gives the worst of the phases, since each may lose a few readings.
func powerGaps(m metering) rule.Finding {
	findings := rule.One(lostReadings(m.Losses(m.from, m.to), "the run"))
	if findings[0].Status == rule.Pass {
		return findings[0]
	}
	// Only a phase fails: the whole run may lose a reading in each, and any number in a pause between them.
	findings[0] = findings[0].ForReview(fewLost)
	if m.Losses(m.from, m.to).Longest > spec.OneLostReading {
		findings[0] = findings[0].ForReview("The log stopped between two phases. Ask why.")
	}
	for _, p := range m.phases {
		findings = append(findings, lostReadings(m.Losses(p.Start(), p.End()), p.Name))
	}
	return rule.Worst(findings...)
}

const fewLost = "Single readings were lost, and the ones before stand in for them. Ask why."

func lostReadings(l metrics.Losses, where string) rule.Finding {
	measured := fmt.Sprintf("%s in %s; the longest wait was %s, %s into the run",
		human.Count(l.Gaps, "gap"), where, human.Duration(l.Longest), human.Duration(max(l.At, 0)))
	f := rule.Judge("", l.Gaps == 0, measured, "at most "+human.Duration(spec.PowerGap), "The log has lost too many readings.")
	if l.Gaps > 0 && l.Tolerable() {
		return f.ForReview(fewLost)
	}
	return f
}
