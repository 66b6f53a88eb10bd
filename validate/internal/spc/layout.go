package spc

import (
	"cmp"
	"math"
	"regexp"
	"strconv"

	"github.com/assay-storage/assay/results/disclosure"
)

// This file reads a layout from the sponsor's words. It is a guess, and so can give no more than a review.

// MirroredData finds the words for data that is stored twice, as a mirrored cache is not.
var MirroredData = regexp.MustCompile(`(?i)\braid[ -]?(1|10|01)\b|` +
	`\b(data|blocks?|volumes?|disks?|drives?) (is|are) mirrored|` +
	`\(mirror(ing|ed)?\)|\b(data|disk) mirroring|\bway mirror|` +
	`\bmirrored (pairs?|volumes?|pools?|(ssd|disk|drive)s?)\b|(^|\. )mirror(ing|ed)?(\.|$)`)

var (
	countedCopies = regexp.MustCompile(`(?i)\b([2-4]|two|three|four)[ -]` +
		`(way (mirror|replica)|(full |data )?(cop(y|ies)|replicas?)\b)`)
	// notData finds what may be kept in several copies beside data that has parity.
	notData = regexp.MustCompile(`(?i)cache|metadata|journal|nvram`)
	clause  = regexp.MustCompile(`[.;,]\s`)
)

// describedCopies is the fewest copies of the data that a description gives, or zero if it has none.
func describedCopies(described string) (fewest int64) {
	for _, words := range clause.Split(described, -1) {
		if match := countedCopies.FindStringSubmatch(words); match != nil && !notData.MatchString(words) {
			n := int64(countIn(match[1]))
			fewest = min(cmp.Or(fewest, n), n)
		}
	}
	if fewest == 0 && MirroredData.MatchString(described) {
		return 2
	}
	return fewest
}

var (
	doubleParity = regexp.MustCompile(`(?i)\braid[ -]?(6|60|dp|z2)\b`)
	parity       = regexp.MustCompile(`(?i)\braid[ -]?([3-6]|50|60|dp|z\d?)\b|parity|erasure`)
	// stripe finds such as 7+1 and 6D+2P, with the word after it.
	stripe    = regexp.MustCompile(`(?i)\b(\d{1,3})D? ?\+ ?([1-4])P?\b ?(\pL*)`)
	notStripe = regexp.MustCompile(`(?i)^(power|psu|suppl|fan|redundan|controller|hot|spare)`)
)

// Described is all that the disclosure says of the protection.
func Described(s *disclosure.Storage) string { return s.Protection + ". " + s.ProtectionDescription }

var copies = regexp.MustCompile(`(?i)mirror|cop(y|ies)|replica`)

// OnlyParity reports whether the described layout has parity, and no word of a second copy.
func OnlyParity(s *disclosure.Storage) bool {
	described := Described(s)
	return parity.MatchString(described) && !MirroredData.MatchString(described) && !copies.MatchString(described)
}

// DescribedRoom is the most data that the devices hold in the layout that the sponsor describes.
func DescribedRoom(s *disclosure.Storage) int64 {
	if n := describedCopies(Described(s)); n > 0 {
		return s.PhysicalBytes() / n
	}
	share, _ := ParityShares(s)
	return min(AfterALoss(s), int64(math.Round(float64(s.PhysicalBytes())/(1+share))))
}

// ParityShares is the least and the most parity that the described layout has for a byte of data.
// Where it gives no width, the widest stripe has every device, and the narrowest is 2+1 or 4+2.
func ParityShares(s *disclosure.Storage) (least, most float64) {
	described := Described(s)
	for _, match := range stripe.FindAllStringSubmatch(described, -1) {
		data, _ := strconv.ParseFloat(match[1], 64)
		check, _ := strconv.ParseFloat(match[2], 64)
		if data < 2 || notStripe.MatchString(match[3]) || !parity.MatchString(described) {
			continue
		}
		if least == 0 || check/data < least {
			least = check / data
		}
		most = max(most, check/data)
	}
	if most > 0 {
		return least, most
	}
	if n := DeviceCount(s); doubleParity.MatchString(described) && n > 2 {
		least = 2 / float64(n-2)
	}
	return least, max(least, 0.5)
}
