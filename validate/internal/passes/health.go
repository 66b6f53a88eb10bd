package passes

import (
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
		return rule.DriveHealth(p.Health)
	}
	return rule.New("health", clause, Each(check), "The drive logged no throttling, new media error or critical warning")
}
