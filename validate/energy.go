package validate

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

// energyRules are SPC-2 Clause 12. They apply to a run with the idle test or with power logs.
func energyRules() []Rule {
	rules := []Rule{
		{"analyser", "12.2", "The power analyser is one that the SPC lists, and its clock agrees within a second (12.4.1)", analyser},
		{"power-inputs", "12.2", "Every AC input has a log", powerInputs},
		{"power-supplies", "12.3", "The AC inputs, the power supplies and their failover are disclosed", powerSupplies},
		{"power-period", "12.4.2.2", "Power is sampled at least every 5 seconds", eachLog(powerPeriod)},
		{"idle-test", "12.4.2.5", "The idle test has its phases, in order, directly before the first test", idleTest},
		{"power-coverage", "12.4.3.2", "Each log covers the idle test and the three tests", eachLog(powerCoverage)},
		{"power-gaps", "12.4.3.2", "No log has a gap", eachLog(powerGaps)},
		{"temperatures", "12.4.5", "The first and the last ambient temperature are given", temperatures},
		{"metering-diagram", "12.8.1", "There is a diagram of the metering", meteringDiagram},
	}
	for i, r := range rules {
		rules[i].check = func(e *evidence) []Finding {
			if e.SPC2.Energy == nil {
				return one(notApplicable("run", "The run does not have the energy extension."))
			}
			return r.check(e)
		}
	}
	return rules
}

const noLogs = "Add the analyser's logs with assay import power."

func analyser(e *evidence) []Finding {
	if e.d.Energy.Analyser == "" {
		return one(undisclosed("energy.analyser"))
	}
	ask := "Confirm that the SPC lists it, and that its clock agreed with the collector's."
	if part := e.SPC2.Energy.Part; part != nil && part.Kind == results.KindPower {
		ask = strings.Join(append([]string{ask}, part.Notes...), " ")
	}
	if n := len(e.run.PartsOf(results.KindPower)); n > 1 {
		ask += fmt.Sprintf(" Logs were sealed %d times, and the last are used. Ask why.", n)
	}
	return one(review("energy.analyser", brief(e.d.Energy.Analyser), ask))
}

func powerInputs(e *evidence) []Finding {
	logs, declared := int64(len(e.SPC2.Energy.Logs)), e.d.Energy.ACInputs
	if logs == 0 {
		return one(missing("power logs", noLogs))
	} else if declared == nil {
		return one(undisclosed("energy.ac_inputs"))
	}
	for _, log := range e.SPC2.Energy.Logs {
		if slices.Max(log.Watts) == 0 {
			return one(judge("input "+log.Input, false, "0 W throughout", "an active input", "The log shows no power. Check the analyser's channel."))
		}
	}
	return one(judge("power logs", logs == *declared, human.Count(logs, "input"), human.Int(*declared), "The logs are not those of the disclosed inputs."))
}

func powerSupplies(e *evidence) []Finding {
	d := &e.d.Energy
	return disclosed(item{"energy.ac_inputs", d.ACInputs != nil}, item{"energy.power_supplies", d.PowerSupplies != nil}, text("energy.failover", d.Failover))
}

func temperatures(e *evidence) []Finding {
	return disclosed(item{"energy.initial_celsius", e.d.Energy.InitialCelsius != nil}, item{"energy.final_celsius", e.d.Energy.FinalCelsius != nil})
}

func meteringDiagram(e *evidence) []Finding {
	return document("energy.diagram", e.d.Energy.Diagram, "Confirm that it shows every active AC input on an input of the analyser.")
}

// eachLog applies a check to each log, over the time from the idle test to the end of the last test.
func eachLog(check func(log metrics.PowerLog, from, to time.Duration) Finding) func(*evidence) []Finding {
	return func(e *evidence) (findings []Finding) {
		metered := slices.DeleteFunc(slices.Clone(e.Phases), func(p *metrics.Phase) bool { return p.Name == spec.Persist1 })
		if len(e.SPC2.Energy.Logs) == 0 || len(metered) == 0 {
			return one(missing("power logs", noLogs))
		}
		for _, log := range e.SPC2.Energy.Logs {
			f := check(log, metered[0].Start(), metered[len(metered)-1].End())
			f.Subject = "input " + log.Input
			findings = append(findings, f)
		}
		return findings
	}
}

func powerPeriod(log metrics.PowerLog, _, _ time.Duration) Finding {
	period := log.Period.Round(100 * time.Millisecond) // timestamps jitter
	return judge("", period <= spec.PowerPeriod, "every "+human.Duration(log.Period), "every 5 s", "The analyser sampled too seldom.").unless(log.Period == 0, "The log has one reading.")
}

func powerCoverage(log metrics.PowerLog, from, to time.Duration) Finding {
	seconds := func(a, b time.Duration) string {
		return fmt.Sprintf("%s to %s s", human.Float(a.Seconds(), 0), human.Float(b.Seconds(), 0))
	}
	return judge("", log.Covers(from, to), seconds(log.At[0], log.At[len(log.At)-1])+" of the run", seconds(from, to), "The log does not cover the run. Check its time zone.")
}

func powerGaps(log metrics.PowerLog, from, to time.Duration) Finding {
	gap, at := log.LongestGap(from, to)
	return judge("", gap <= spec.PowerGap, fmt.Sprintf("%s without a reading, %s into the run", human.Duration(gap), human.Duration(max(at, 0))), "at most 7 s", "The log has a gap.")
}

func idleTest(e *evidence) []Finding {
	names := []string{spec.PreIdle}
	for n := 0; e.Phase(spec.IdleState(n)) != nil; n++ {
		names = append(names, spec.IdleState(n))
	}
	names = append(names, spec.IdleLast, spec.PostIdle)
	copied := e.SPC2.Sequences[spec.IdleSequence]
	findings := e.forNamed(names, func(p *metrics.Phase) Finding {
		switch p.Name {
		case spec.PreIdle:
			return copies(p, copied, 0)
		case spec.PostIdle:
			return copies(p, copied, 2)
		}
		return idles(p, e.Phase(spec.IdleState(0)))
	})
	if slices.ContainsFunc(names, func(name string) bool { return e.Phase(name) == nil }) {
		return findings
	}
	for i, p := range e.Phases[:min(len(e.Phases), len(names)+1)] {
		if i < len(names) && p.Name != names[i] {
			return append(findings, judge(names[i], false, "after "+p.Name, "in order, before the tests", "The phases are out of order."))
		} else if i > 0 {
			// Its phases may each follow a transition of the same length.
			f, pause := directlyAfter(p, e.Phases[i-1], true), p.Start()-e.Phases[i-1].End()
			if i < len(names) && pause <= spec.IdleTransition && (pause-e.Phases[1].Start()+e.Phases[0].End()).Abs() <= shortPause {
				f = present(p.Name, f.Measured)
			}
			findings = append(findings, f)
		}
	}
	return findings
}

// copies compares a loaded phase of the idle test with the run that it repeats.
func copies(p *metrics.Phase, q metrics.Sequence, i int) Finding {
	run := q.Runs[i]
	if run == nil {
		return notRun(q.Run(i))
	}
	findings := []Finding{hasStreams(p, run.Streams), runPeriods(p), rampsUp(p), followsWorkload(p, workloadOf(q.Sequence)), exactly(p.Name+" measurement", p.Measured.Length, run.Measured.Length)}
	if i == 0 {
		findings = append(findings, exactly(p.Name+" ramp-up", p.Length(results.RampUp), run.Length(results.RampUp)))
	}
	return slices.MinFunc(findings, func(a, b Finding) int { return a.Status.rank() - b.Status.rank() })
}

func idles(p, firstState *metrics.Phase) Finding {
	switch {
	case p.Whole.Requests > 0:
		return judge(p.Name, false, human.Count(p.Whole.Requests, "request"), "none", "The storage was not idle.")
	case p.Name == spec.IdleLast:
		return atLeast(p.Name, p.Measured.Length, spec.IdleLastLeast)
	case p != firstState:
		return exactly(p.Name, p.Measured.Length, firstState.Measured.Length)
	}
	return atLeast(p.Name, p.Measured.Length, spec.IdleStateLeast)
}
