package passes

import (
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/validate/internal/rule"
)

// Health is the rule about the drive's own log. unread is the finding for a pass that has none.
func Health(clause string, unread func(why string) rule.Finding) rule.Rule {
	check := func(p Pass) rule.Finding {
		switch {
		case p.Health == nil:
			return unread("The run has no health log of the drive.")
		case p.Health.Unread != "":
			return unread("The drive's health log was not read: " + p.Health.Unread + ".")
		}
		return rule.Worst(append(rule.One(rule.DriveHealth(p.Health)), uncounted(p)...)...)
	}
	return rule.New("health", clause, Each(check), "The drive logged no throttling, new media error or critical warning")
}

// uncounted has a finding only for a drive that counted under half of what was written to it.
// Random data does not compress, so that holds for its media too.
func uncounted(p Pass) (findings []rule.Finding) {
	const coarsestStep = spec.GiB
	start, end := p.Health.Start, p.Health.End
	if start == nil || end == nil {
		return nil
	}
	var written int64
	for _, stage := range p.Stages {
		written += stage.Whole.BytesWritten
	}
	for _, c := range []struct {
		what       string
		start, end *int64
	}{
		{"from the host", start.HostBytes, end.HostBytes},
		{"to its media", start.MediaBytes, end.MediaBytes},
	} {
		if c.start != nil && c.end != nil && *c.end-*c.start+coarsestStep < written/2 {
			counted := human.Bytes(max(0, *c.end-*c.start))
			findings = append(findings, rule.Ask("", counted+" "+c.what+", of "+human.Bytes(written)+" written",
				"The drive counted far less than the run wrote. Confirm that the writes reached this drive."))
		}
	}
	return findings
}
