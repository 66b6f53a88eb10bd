package rule

import (
	"regexp"

	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/metrics"
)

// form is the least that an answer to some item has.
type form struct {
	has  *regexp.Regexp
	what string
}

var (
	digit   = regexp.MustCompile(`\pN`)
	version = form{digit, "version"}

	// forms has the items of a SNIA report that ask for more than a name.
	forms = map[string]form{
		"system.os":                 version,
		"system.memory":             {digit, "amount"},
		"device.firmware":           version,
		"device.serial":             {digit, "number"},
		"device.interface":          {regexp.MustCompile(`(?i)\pN|ata[ -]?i+\b`), "speed"},
		"device.form_factor":        {regexp.MustCompile(`(?i)\pN|sata|card|aic|bga|dimm|dom\b|edsff|[fh]h[fh]l|[ls]ff|cfexpress|cfast`), "size or shape"},
		"persistent_memory.bios":    version,
		"persistent_memory.driver":  version,
		"persistent_memory.regions": {digit, "number or capacity"},
	}

	// assent agrees to a question that was not asked.
	assent = regexp.MustCompile(`(?i)^\W*(yes|true|ok|okay)\W*$`)
)

// NamesNothing is the message for a text that evades.
const NamesNothing = "It seems to name nothing itself. Confirm that the report gives what is required."

// Evades reports whether a text only assents, or points elsewhere.
func Evades(text string) bool { return assent.MatchString(text) || input.PointsElsewhere(text) }

// wellFormed is for review if the tester's words for a required item lack what any answer to it has.
func wellFormed(f metrics.Fact) Finding {
	want, asked := forms[f.Key]
	switch {
	case !f.Declared || f.Optional || f.Key == "persistent_memory.interleaved":
	case Evades(f.Value):
		return Ask(f.Key, Quoted(f.Value), NamesNothing)
	case asked && !want.has.MatchString(f.Value):
		return Ask(f.Key, Quoted(f.Value), "It seems to give no "+want.what+". Confirm that it gives what is required.")
	}
	return Present(f.Label, Brief(f.Value))
}
