package passes

import (
	"cmp"
	"math"
	"regexp"
	"strconv"
)

// link is what can be made of the words for a drive's interface. What they do not say is zero.
type link struct {
	text string
	bus  string
	// mbps is the most that it carries in one direction.
	mbps float64
}

var (
	buses = map[string]*regexp.Regexp{
		"SATA": regexp.MustCompile(`(?i)\bm?sata|serial ata`),
		"PCIe": regexp.MustCompile(`(?i)\bnvme|\bpci`),
		"SAS":  regexp.MustCompile(`(?i)\bsas\b`),
		"USB":  regexp.MustCompile(`(?i)\busb`),
	}
	// several finds a text that offers a choice of speeds.
	several = regexp.MustCompile(`(?i)\d ?/ ?(gen ?)?\d|\bor\b`)
	// gigabits leaves GB/s out, which some write for bytes and some for bits.
	gigabits   = regexp.MustCompile(`([\d.]+) ?[Gg](?:b|(?i:bit))(?i:/s|ps)`)
	transfers  = regexp.MustCompile(`(?i)([\d.]+) ?gt/s`)
	generation = regexp.MustCompile(`(?i)(?:gen|pci-?e|pci express) ?([1-6])(?:\.0|\b|x)`)
	lanes      = regexp.MustCompile(`(?i)[x×] ?(\d+)\b`)
	usb2       = regexp.MustCompile(`(?i)usb ?2`)
)

func parseLink(text string) link {
	l := link{text: text}
	for bus, name := range buses {
		if name.MatchString(text) && l.bus != "" {
			return link{text: text}
		} else if name.MatchString(text) {
			l.bus = bus
		}
	}
	if !several.MatchString(text) {
		l.mbps = l.carries()
	}
	return l
}

func (l link) carries() (mbps float64) {
	switch {
	case l.bus == "SATA": // a byte takes ten bits, and the fastest has 6 Gb/s
		return 100 * cmp.Or(l.number(gigabits), 6)
	case l.bus == "SAS": // a drive has two ports
		return 2 * 125 * l.number(gigabits)
	case l.bus == "USB" && usb2.MatchString(l.text):
		return 60
	case l.bus == "USB":
		return 125 * l.number(gigabits)
	case l.bus == "PCIe":
		return l.lane() * l.number(lanes)
	}
	return 0
}

// lane is the MB/s of one PCIe lane. Before the third generation, a byte takes ten bits.
func (l link) lane() float64 {
	if n := l.number(generation); n > 0 {
		return 125 * math.Exp2(n)
	}
	rate := l.number(transfers)
	if rate < 8 {
		return 100 * rate
	}
	return 125 * rate
}

// number is the largest that a pattern finds, since a drive's words may list every speed that it supports.
func (l link) number(pattern *regexp.Regexp) (n float64) {
	for _, match := range pattern.FindAllStringSubmatch(l.text, -1) {
		found, _ := strconv.ParseFloat(match[1], 64)
		n = max(n, found)
	}
	return n
}
