package spc2

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/rule"
)

// energyRule applies to a run with the idle test or with power logs.
func energyRule(id, clause string, check rule.Check, summary string) rule.Rule {
	ifRun := func(e *rule.Evidence) []rule.Finding {
		if e.SPC2.Energy == nil {
			return rule.One(rule.Exempt("run", "The run does not have the energy extension."))
		}
		return check(e)
	}
	return rule.New(id, clause, ifRun, summary)
}

// energyRules are Clause 12.
func energyRules() []rule.Rule {
	return []rule.Rule{
		energyRule("analyser", "12.2", analyser,
			"The power analyser is one that the SPC lists, and its clock agrees within a second (12.4.1)"),
		energyRule("power-inputs", "12.2", powerInputs,
			"Every AC input has a log of its own"),
		energyRule("power-levels", "12.2", powerLevels,
			"The inputs show power throughout every phase"),
		energyRule("power-supplies", "12.3", powerSupplies,
			"The AC inputs, the power supplies and their failover are disclosed"),
		energyRule("power-period", "12.4.2.2", eachLog(powerPeriod),
			fmt.Sprintf("Power is sampled at least every %g seconds", spec.PowerPeriod.Seconds())),
		energyRule("idle-test", "12.4.2.5", idleTest,
			"The idle test has its phases, in order, directly before the first test"),
		energyRule("power-coverage", "12.4.3.2", eachLog(powerCoverage),
			"Each log covers the idle test and the three tests"),
		energyRule("power-gaps", "12.4.3.2", eachLog(powerGaps),
			"No log has lost a reading"),
		energyRule("temperatures", "12.4.5", temperatures,
			"The first and the last ambient temperature are given, and are those of a room"),
		energyRule("metering-diagram", "12.8.1", meteringDiagram,
			"There is a diagram of the metering"),
	}
}

func analyser(e *rule.Evidence) []rule.Finding {
	ask := []string{"Confirm that the SPC lists it, and that its clock agreed with the collector's."}
	if part := e.SPC2.Energy.Part; part != nil && part.Kind == results.KindPower {
		ask = append(ask, part.Notes...)
	}
	if n := len(e.Run.PartsOf(results.KindPower)); n > 1 {
		ask = append(ask, fmt.Sprintf("Logs were sealed %d times, and the last are used. Ask why.", n))
	}
	return rule.One(rule.Declared("energy.analyser", e.Disclosure.Energy.Analyser, strings.Join(ask, " ")))
}

func powerSupplies(e *rule.Evidence) []rule.Finding {
	d := &e.Disclosure.Energy
	findings := []rule.Finding{
		atLeastOne("energy.ac_inputs", d.ACInputs),
		atLeastOne("energy.power_supplies", d.PowerSupplies),
		rule.Admitted("energy.failover", d.Failover,
			"Confirm that every supply was active, and none on standby (12.2)."),
	}
	if d.ACInputs != nil && d.PowerSupplies != nil && *d.ACInputs > *d.PowerSupplies {
		measured := fmt.Sprintf("%d inputs for %d supplies", *d.ACInputs, *d.PowerSupplies)
		findings = append(findings, rule.Ask("energy.ac_inputs", measured, "Confirm what the further inputs feed.").
			WithSeverity(1))
	}
	failsOver := rule.Says("failover", d.Failover) && !input.Negates(d.Failover)
	if failsOver && d.PowerSupplies != nil && *d.PowerSupplies == 1 {
		findings = append(findings, rule.Ask("energy.failover", rule.Quoted(d.Failover)+" of 1 supply",
			"One supply has none to fail over to. Confirm the count.").WithSeverity(1))
	}
	return append(findings, suppliesInSummary(e)...)
}

var supplyLine = regexp.MustCompile(`(?i)^\W*(\w+ ){0,3}(power suppl(y|ies)( units?)?|psus?)\W*$`)

// suppliesInSummary has a finding only if the summary counts more supplies than are disclosed as active.
func suppliesInSummary(e *rule.Evidence) []rule.Finding {
	var listed int64
	for _, item := range e.Disclosure.Configuration.Summary {
		if supplyLine.MatchString(item.Description) {
			listed += item.Count
		}
	}
	active := e.Disclosure.Energy.PowerSupplies
	if active == nil || listed <= *active {
		return nil
	}
	measured := fmt.Sprintf("%d, and %d in the summary", *active, listed)
	f := rule.Ask("energy.power_supplies", measured, "Confirm that every supply was active and metered (12.2).")
	return rule.One(f.WithSeverity(1))
}

func atLeastOne(key string, count *int64) rule.Finding {
	if count != nil && *count < 1 {
		return rule.Breaks(key, human.Int(*count), "at least 1", "Storage that draws power has one.")
	}
	return rule.Given(key, count != nil)
}

func temperatures(e *rule.Evidence) []rule.Finding {
	d := &e.Disclosure.Energy
	return []rule.Finding{
		ambient("energy.initial_celsius", d.InitialCelsius),
		ambient("energy.final_celsius", d.FinalCelsius),
	}
}

// The ambient temperatures, in degrees Celsius, at which storage can run at all, and those of a machine room.
const (
	coldest, hottest   = -40, 60
	coolRoom, warmRoom = 10, 40
)

func ambient(key string, declared *decimal.Decimal) rule.Finding {
	if declared == nil {
		return rule.Undisclosed(key)
	}
	celsius := declared.InexactFloat64()
	f := rule.Judge(key, celsius >= coldest && celsius <= hottest, declared.String()+" °C",
		fmt.Sprintf("%d to %d °C", coldest, hottest), "No storage runs in that. Give degrees Celsius, not Fahrenheit or kelvins.")
	if f.Status == rule.Pass && (celsius < coolRoom || celsius > warmRoom) {
		return f.ForReview(fmt.Sprintf("A machine room is at %d to %d °C. Confirm the reading.", coolRoom, warmRoom))
	}
	return f
}

func meteringDiagram(e *rule.Evidence) []rule.Finding {
	return rule.One(rule.Document("energy.diagram", e.Disclosure.Energy.Diagram,
		"Confirm that it shows every active AC input on an input of the analyser."))
}
