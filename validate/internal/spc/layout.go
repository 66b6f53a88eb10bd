package spc

import (
	"regexp"
	"strconv"

	"github.com/assay-storage/assay/results/disclosure"
)

// This file reads a layout from the sponsor's words. It is a guess, and so can give no more than a review.

// MirroredData finds the words for data that is stored twice, as a mirrored cache is not.
var MirroredData = regexp.MustCompile(`(?i)\braid[ -]?(1|10|01)\b|` +
	`\b(data|blocks?|volumes?|disks?|drives?) (is|are) mirrored|` +
	`\(mirror(ing|ed)?\)|\b(way|data|disk) mirroring`)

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
	switch described := Described(s); {
	case MirroredData.MatchString(described):
		return s.PhysicalBytes() / 2
	case doubleParity.MatchString(described) && DeviceCount(s) > 2:
		return s.PhysicalBytes() - 2*(s.PhysicalBytes()/DeviceCount(s))
	}
	return AfterALoss(s)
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
