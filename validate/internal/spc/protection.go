package spc

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/results/disclosure"
	"github.com/assay-storage/assay/validate/internal/rule"
)

// DataProtection is the rule that the storage is protected at one of the two levels.
// The function gives the least physical space that the benchmark's data can take.
func DataProtection(clause string, stored func(*rule.Evidence) int64) rule.Rule {
	check := func(e *rule.Evidence) []rule.Finding { return rule.One(dataProtection(e, stored(e))) }
	return rule.New("data-protection", clause, check,
		"The data protection level is Protected 1 or Protected 2, and the devices can give it")
}

// DeviceCount is how many storage devices are disclosed.
func DeviceCount(s *disclosure.Storage) (n int64) {
	for _, d := range s.Devices {
		n += d.Count
	}
	return n
}

// AfterALoss is the capacity that is left without the largest device.
func AfterALoss(s *disclosure.Storage) int64 {
	var largest int64
	for _, d := range s.Devices {
		largest = max(largest, int64(d.Capacity))
	}
	return s.PhysicalBytes() - largest
}

const protected1, protected2 = "Protected 1", "Protected 2"

func dataProtection(e *rule.Evidence, stored int64) rule.Finding {
	const key = "storage.protection"
	d := e.Disclosure
	s := &d.Storage
	if f := rule.Answered(key, s.Protection); f.Objects() {
		return f
	}
	level := levelOf(s.Protection)
	supplies := d.Energy.PowerSupplies
	switch {
	case level == "" && !deniesProtection(s.Protection):
		f := rule.Present(key, rule.Quoted(s.Protection))
		return f.Unproven("That names no level. Give Protected 1 or Protected 2 in " + key + ".")
	case level == "":
		return rule.Breaks(key, rule.Brief(s.Protection), "Protected 1 or Protected 2",
			"Data protection is required, at one of the two levels.")
	case DeviceCount(s) == 1:
		return rule.Breaks(key, level+" on 1 device", "at least 2 devices", "The only device cannot fail without loss.")
	case DeviceCount(s) > 1 && stored > AfterALoss(s):
		return rule.Breaks(key, fmt.Sprintf("%s for at least %s of data", level, human.Bytes(stored)),
			"at most the "+human.Bytes(AfterALoss(s))+" that are left when a device fails",
			"The devices have no room for protection. Check storage.devices.")
	case level == protected2 && supplies != nil && *supplies < 2:
		return rule.Breaks(key, level+" with "+human.Count(*supplies, "power supply unit"), "at least 2",
			"No supply can fail without loss of access.")
	case DeviceCount(s) > 1 && stored > DescribedRoom(s):
		return rule.Ask(key, fmt.Sprintf("%s for at least %s of data on %s", level, human.Bytes(stored), human.Bytes(s.PhysicalBytes())),
			"The layout that is described holds only "+human.Bytes(DescribedRoom(s))+". Confirm what protects the rest.")
	case unprotected.MatchString(s.Protection):
		return rule.Ask(key, rule.Quoted(s.Protection), "It names a layout that protects nothing. Confirm what does.")
	case level == protected2 && levelOf(s.ProtectionDescription) == protected1:
		return rule.Ask(key, level+", described as "+rule.Quoted(s.ProtectionDescription),
			"The description names the lower level. Confirm which holds.")
	case bareDrive(e.First) != nil:
		return rule.Ask(key, level+" on the internal drive "+bareDrive(e.First).Name,
			"The run shows no RAID level above it that survives a lost drive. Confirm what gives the protection.")
	case level == protected2 && singlePart(&d.Configuration) != "":
		return rule.Ask(key, level+" with "+rule.Quoted(singlePart(&d.Configuration)),
			"That reads like a single point of failure. Confirm that any one component can fail.")
	case level == protected2 && rule.Denies("failover", d.Energy.Failover):
		return rule.Ask(key, level+" without failover between the power supplies", "Confirm that any one supply can fail.")
	case input.Fold(s.Protection) != input.Fold(level):
		return rule.Ask(key, rule.Quoted(s.Protection),
			"Confirm that this means "+level+", and that the configuration gives it.")
	}
	return rule.Ask(key, level, "Confirm that the configuration gives this level of protection.")
}

var (
	onlyOne  = regexp.MustCompile(`(?i)^\W*(1|one|(a )?single)\b[^.]`)
	oneOfTwo = regexp.MustCompile(`(?i)\b(each|per|every|pair|dual|redundant|(and|plus) (\d+|one|two))\b`)
)

// singlePart is the description of the controllers or of the front end, if it counts only one. Otherwise it is empty.
func singlePart(c *disclosure.Configuration) string {
	for _, text := range []string{c.Controllers, c.FrontEnd} {
		if onlyOne.MatchString(text) && !oneOfTwo.MatchString(text) {
			return text
		}
	}
	return ""
}

// levelName finds a level among other words, such as its layout.
var levelName = regexp.MustCompile(`(?i)\bprotect(?:ed|ion)[ _-]?(?:level ?)?([12])\b`)

// levelOf is the lowest level that a text names, or empty.
func levelOf(text string) (level string) {
	if exact, err := input.Choice(text, protected1, protected2); err == nil {
		return exact
	}
	for _, match := range levelName.FindAllStringSubmatch(text, -1) {
		if level != protected1 {
			level = "Protected " + match[1]
		}
	}
	return level
}

// otherLevel finds a level that the specifications do not have, once the two that they have are ruled out.
var otherLevel = regexp.MustCompile(`(?i)\bprotect(?:ed|ion)[ _-]?(?:level ?)?\d`)

// deniesProtection reports whether a text that names neither level rules both out.
func deniesProtection(text string) bool {
	// A stripe may lie over mirrors, or over groups with parity.
	rest := unprotected.ReplaceAllString(text, "")
	protects := parity.MatchString(rest) || MirroredData.MatchString(rest) || strings.Contains(rest, "+1")
	return rule.Denies("protection", text) || rest != text && !protects || otherLevel.MatchString(text)
}
