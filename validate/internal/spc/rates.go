package spc

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/validate/internal/rule"
)

// This file holds the run's rates to what the disclosed parts can do. The limits are guesses from free text.

var (
	// linkSpeed finds such as 32 Gb/s, 1GbE, 16G FC, 100 Mbit and Gigabit Ethernet.
	linkSpeed = regexp.MustCompile(`(?i)(\d+(?:\.\d+)?)[ -]?([gm])(?:iga|ega)?(?:bits?|bps|be|ige|fc|base|b)?\b|` +
		`\b(?:gigabit|gbe|gige)\b`)
	linkCount = regexp.MustCompile(`(?i)\d+|\b(one|single|two|dual|three|four|quad|five|six|eight|twelve|sixteen)\b`)
	// laterCount finds a count that follows the speed.
	laterCount = regexp.MustCompile(`(?i)[x×] ?\d+|\w+ (links|ports|paths)\b`)
	manyLinks  = regexp.MustCompile(`(?i)\b(links|ports|paths|connections)\b`)
	forEach    = regexp.MustCompile(`(?i)\b(each|per|every) (controller|node|host)`)
)

var numberWords = map[string]float64{
	"one": 1, "single": 1, "two": 2, "dual": 2, "three": 3, "four": 4, "quad": 4,
	"five": 5, "six": 6, "eight": 8, "twelve": 12, "sixteen": 16,
}

// countIn multiplies the counts in some words, as of 2 dual-port adapters. It is zero if there is none.
func countIn(words string) (count float64) {
	for _, word := range linkCount.FindAllString(strings.ToLower(words), -1) {
		n, _ := strconv.ParseFloat(word, 64)
		count = cmp.Or(count, 1) * cmp.Or(n, numberWords[word], 1)
	}
	return count
}

// carried is the most MB/s that the described links carry one way, or zero if the words do not say.
func carried(text string) (mbps float64) {
	speeds := linkSpeed.FindAllStringSubmatchIndex(text, -1)
	from := 0
	for _, at := range speeds {
		each := 125.0
		if at[2] >= 0 {
			speed, _ := strconv.ParseFloat(text[at[2]:at[3]], 64)
			each *= speed
			if strings.EqualFold(text[at[4]:at[5]], "m") {
				each /= 1000
			}
		}
		count := cmp.Or(countIn(text[from:at[0]]), countIn(laterCount.FindString(text[at[1]:])))
		if count == 0 && manyLinks.MatchString(text) {
			return 0
		}
		mbps += each * max(count, 1)
		from = at[1]
	}
	return mbps
}

// frontEndRate has a finding only for a phase that read, or wrote, more than the disclosed links or adapters carry.
func frontEndRate(e *rule.Evidence) []rule.Finding {
	c := &e.Disclosure.Configuration
	most := carried(c.FrontEnd)
	if forEach.MatchString(c.FrontEnd) {
		most *= max(2, countIn(linkCount.FindString(c.Controllers)), float64(len(e.First.Hosts)))
	}
	hosts := max(len(e.First.Hosts), declaredHosts(c.Hosts), 1)
	return append(exceeds(e, "configuration.front_end", c.FrontEnd, most),
		exceeds(e, "configuration.adapters", c.Adapters, carried(c.Adapters)*float64(hosts))...)
}

func exceeds(e *rule.Evidence, key, text string, most float64) []rule.Finding {
	for _, p := range e.Phases {
		oneWay := p.MBps / 2
		if t := p.Measured; p.Part.Known().Writes && t.Bytes > 0 {
			oneWay = p.MBps * float64(max(t.BytesWritten, t.Bytes-t.BytesWritten)) / float64(t.Bytes)
		}
		if most > 0 && oneWay > most {
			measured := fmt.Sprintf("%s, and %s MB/s one way in %s",
				rule.Quoted(text), human.Float(oneWay, 0), p.Name)
			return rule.One(rule.Ask(key, measured,
				"The links cannot carry that. Ask whether a host's cache answered."))
		}
	}
	return nil
}

var spinning = regexp.MustCompile(`(?i)\bhdds?\b|rpm\b|\bhard (disk|drive)|\bnl-sas\b`)

// diskRate has a finding only for storage of nothing but spinning disks, which did more than such disks can.
func diskRate(e *rule.Evidence) []rule.Finding {
	// A deep queue lets a disk serve up to three requests a turn, and one with two arms streams under 600 MB/s.
	const requestsPerTurn, streamMBps, fastestRPM = 3, 600, 15_000
	var iops, mbps float64
	for _, d := range e.Disclosure.Storage.Devices {
		if d.RPM <= 0 && !spinning.MatchString(d.Description) {
			return nil
		}
		iops += float64(d.Count) * requestsPerTurn * float64(cmp.Or(d.RPM, fastestRPM)) / 60
		mbps += float64(d.Count) * streamMBps
	}
	for _, p := range e.Phases {
		// Only SPC-1's requests are random.
		if mbps > 0 && (p.MBps > mbps || e.SPC1 != nil && p.IOPS > iops) {
			measured := fmt.Sprintf("%s, and %s IOPS at %s MB/s in %s",
				human.Count(DeviceCount(&e.Disclosure.Storage), "spinning disk"),
				human.Float(p.IOPS, 0), human.Float(p.MBps, 0), p.Name)
			return rule.One(rule.Ask("storage.devices", measured,
				"Such disks cannot do that. Ask what cache or flash answered, and whether it is priced."))
		}
	}
	return nil
}
