package passes

import (
	"cmp"
	"regexp"
	"slices"

	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/rule"
)

var (
	solidState = regexp.MustCompile(`(?i)nand|flash|[smtqp]lc|\bnor\b|ram\b|bics|x-?point|optane|\bpcm\b|phase.change|闪存`)
	spinning   = regexp.MustCompile(`(?i)hard (dis[ck]|drive)|\bhdd|rpm\b|platter|spinning|\b[cps]mr\b`)
	modelled   = regexp.MustCompile(`(?i)^modell?ed$`)
)

// mediaClaim has a finding only for media that are not solid state.
func mediaClaim(e *rule.Evidence) []rule.Finding {
	const key = "device.media"
	said := e.Disclosure.Drive.Media
	known := solidState.MatchString(said) || e.Origin == results.Simulated && modelled.MatchString(said)
	if !rule.Says(key, said) || known && !spinning.MatchString(said) {
		return nil
	}
	return rule.One(rule.Ask(key, rule.Quoted(said),
		"The tests are for solid state storage. Confirm that the drive is such, and that this names its medium."))
}

// connectors pair the form factors that fix a connector with the buses that it has.
var connectors = []struct {
	form  *regexp.Regexp
	buses []string
}{
	{regexp.MustCompile(`(?i)\bmsata`), []string{"SATA"}},
	{regexp.MustCompile(`(?i)\bm\.2`), []string{"SATA", "PCIe"}},
	{regexp.MustCompile(`(?i)\be[13]\.[sl]\b|edsff`), []string{"PCIe"}},
}

// formClaim has a finding only for a form factor that cannot have the drive's bus. Any can lie behind USB.
func formClaim(e *rule.Evidence) []rule.Finding {
	form := e.Disclosure.Drive.FormFactor
	var found string
	if len(e.First.Volumes) == 1 {
		found = e.First.Volumes[0].Interface
	}
	l := parseLink(cmp.Or(found, e.Disclosure.Drive.Interface))
	for _, c := range connectors {
		if l.bus != "" && l.bus != "USB" && c.form.MatchString(form) && !slices.Contains(c.buses, l.bus) {
			return rule.One(rule.Ask("device.form_factor", rule.Quoted(form)+", on "+rule.Quoted(l.text),
				"That form has no such link. Confirm that the disclosure is of this drive."))
		}
	}
	return nil
}

var (
	cacheOn = regexp.MustCompile(`(?i)write.cach(e|ing):? (was |is )?(enabled|on)\b`)
	noPurge = regexp.MustCompile(`(?i)\b(no|without) purge|purge:? (is )?(not |un)supported`)
)

// featureClaims has a finding only for features that tell of other conditions than a pass had.
func featureClaims(e *rule.Evidence) []rule.Finding {
	said := e.Disclosure.Drive.Features
	for _, t := range e.Passes() {
		var found string
		switch {
		case t.Record == nil:
			continue
		case cacheOn.MatchString(said) && t.Record.WriteCache == results.CacheDisabled:
			found = "the cache disabled"
		case noPurge.MatchString(said) && !slices.Contains(unaided, t.Record.Purge.Method):
			found = "a purge by " + t.Record.Purge.Method
		default:
			continue
		}
		return rule.One(rule.Ask("device.features", rule.Quoted(said)+", and "+found+" in the run",
			"Confirm that the disclosure is of this drive and this test."))
	}
	return nil
}
