package spc2

import (
	"fmt"
	"slices"
	"time"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/validate/internal/rule"
	"github.com/assay-storage/assay/validate/internal/spc"
)

// leastDeviceWatts is less than any storage device draws, with its share of what surrounds it.
const leastDeviceWatts = 0.5

// mostDeviceWatts is more than any does.
const mostDeviceWatts = 1000

// powerLevels catches a meter that read nothing, or next to nothing, since that lowers every figure.
func powerLevels(e *rule.Evidence) (findings []rule.Finding) {
	energy := e.SPC2.Energy
	phases := meteredPhases(e)
	if len(energy.Logs) == 0 || len(phases) == 0 {
		return rule.One(noLogs)
	}
	var peak float64
	for _, p := range phases {
		if watts := energy.PhaseWatts(p); watts != nil {
			peak = max(peak, *watts)
		}
	}
	devices := spc.DeviceCount(&e.Disclosure.Storage)
	if devices > 0 && peak > mostDeviceWatts*float64(devices) {
		findings = append(findings, rule.Ask("power logs", human.Float(peak, 2)+" W for "+human.Count(devices, "device"),
			"That is over a kilowatt for each. Confirm the unit, and that only the storage was metered."))
	}
	least := max(peak/10, leastDeviceWatts*float64(devices))
	for _, p := range phases {
		findings = append(findings, drawsPower(energy, p, least))
	}
	return slices.Concat(findings, followsLoad(e, phases), stuck(energy.Logs))
}

func drawsPower(energy *metrics.Energy, p *metrics.Phase, least float64) rule.Finding {
	mean := energy.Watts(p.Start(), p.End())
	if mean == nil {
		return rule.Lacks(p.Name, "The logs do not cover this phase.")
	}
	sums := metrics.Sums(energy.Logs, p.Start(), p.End())
	dead := len(slices.DeleteFunc(slices.Clone(sums), func(watts float64) bool { return watts > 0 }))
	f := rule.Meets(p.Name, human.Float(*mean, 2)+" W", "above 0 W throughout").WithSeverity(-*mean)
	if dead > 0 {
		f.Measured += fmt.Sprintf(", and 0 W in %d of %d readings", dead, len(sums))
	}
	switch lowest := slices.Min(sums); {
	case *mean == 0 || dead > 1 && 1000*dead >= len(sums):
		return rule.Breaks(p.Name, f.Measured, f.Limit, "Storage that is on draws power. Check the analyser and its range.")
	case dead > 0:
		return f.ForReview("The meter may have written a lost reading as 0 W, which lowers the mean.")
	case lowest < least:
		return f.ForReview(fmt.Sprintf("It fell to %s W, which is under a tenth of the busiest phase's power, or half a watt "+
			"for each device. Confirm the unit, and that every input was metered.", human.Float(lowest, 2)))
	}
	for _, log := range energy.Logs {
		if lowest := slices.Min(metrics.Sums([]metrics.PowerLog{log}, p.Start(), p.End())); lowest < *mean/50 {
			return f.ForReview(fmt.Sprintf("Input %s fell to %s W. Confirm that every supply was active and metered.",
				log.Input, human.Float(lowest, 2)))
		}
	}
	return f
}

// followsLoad has a finding for each phase under load that drew a tenth less than the storage at rest.
func followsLoad(e *rule.Evidence, phases []*metrics.Phase) (findings []rule.Finding) {
	rest := e.Phase(spec.IdleLast)
	if rest == nil || e.SPC2.Energy.PhaseWatts(rest) == nil {
		return nil
	}
	idle := *e.SPC2.Energy.PhaseWatts(rest)
	for _, p := range phases {
		if watts := e.SPC2.Energy.PhaseWatts(p); watts != nil && *watts < 0.9*idle && p.Measured.Requests > 0 {
			measured := fmt.Sprintf("%s W, and %s W at rest", human.Float(*watts, 2), human.Float(idle, 2))
			findings = append(findings, rule.Ask(p.Name, measured, "Storage draws more under load. Check the log's clock and its inputs."))
		}
	}
	return findings
}

// longestSteady is longer than an idle phase, or any run but the video test's.
const longestSteady = time.Hour

func stuck(logs []metrics.PowerLog) (findings []rule.Finding) {
	for _, log := range logs {
		if watts, lasted := longestUnchanged(log); lasted > longestSteady {
			findings = append(findings, rule.Ask("input "+log.Input, human.Float(watts, 2)+" W for "+human.Duration(lasted),
				"The reading did not change. Confirm that the meter was not stuck."))
		}
	}
	return findings
}

func longestUnchanged(log metrics.PowerLog) (watts float64, lasted time.Duration) {
	first := 0
	for i, now := range log.Watts {
		if now != log.Watts[first] {
			first = i
		}
		if since := log.At[i] - log.At[first]; since > lasted {
			watts, lasted = now, since
		}
	}
	return watts, lasted
}
