package validate

import (
	"slices"

	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

// sealFreeSpace has the tester's command give the three readings.
func (s *subject) sealFreeSpace(readings ...int64) {
	for i, moment := range []results.Moment{"after_volume_creation", "after_prefill", "after_repeatability"} {
		s.Events = append(s.Events, results.Event{FreeSpace: &results.FreeSpace{Moment: moment, Bytes: &readings[i]}})
	}
}

// takes has the ASUs take so much of the 2,600 GB that were free.
func (s *subject) takes(bytes int64) {
	s.d.Storage.FreeSpace.AfterPrefill = size(2600*gb - bytes)
	s.d.Storage.FreeSpace.AfterRepeatability = size(2600*gb - bytes)
}

// The ASUs hold 2,003.4 GB.
func spaceCases() []ruleCase {
	const asus = 2_003_400_000_000
	undisclosed := func(s *subject, taken int64) {
		s.unoptimized()
		s.d.Storage.OptimizedASUs = []int{}
		s.sealFreeSpace(2600*gb, 2600*gb-taken, 2600*gb-taken)
	}
	// overfull has 1,600 GB of devices, with 1,200 free.
	overfull := func(s *subject, taken int64) {
		s.d.Storage.Devices[0].Capacity = 200 * gb
		s.d.Storage.FreeSpace = disclosure.FreeSpace{AfterVolumeCreation: size(1200 * gb), AfterRepeatability: size(1200*gb - taken)}
	}
	return slices.Concat(
		limit("optimization-ratio", "5", Review, asus/5, Fail, asus/5-1, (*subject).takes),
		doubts("optimization-ratio", "3.5", asus*2/7, asus*2/7-1e6, (*subject).takes),
		when("optimization-ratio", "more than ASU-3 alone can save", Fail, func(s *subject) { s.d.Storage.OptimizedASUs = []int{3} }),
		when("optimization-ratio", "ASU-3 set aside at once", Pass, func(s *subject) { s.d.Storage.OptimizedASUs = []int{1, 2} }),
		when("optimization-ratio", "the pre-fill took nothing", Fail, func(s *subject) { s.d.Storage.FreeSpace.AfterPrefill = size(2599 * gb) }),
		when("space-optimization", "shown only by the pre-fill", Fail, func(s *subject) {
			s.unoptimized()
			s.sealFreeSpace(2600*gb, 1790*gb, 500*gb)
		}),
		when("space-optimization", "denied in a sentence, without a list", Review, func(s *subject) {
			s.unoptimized()
			s.d.Storage.Optimization = "No compression or deduplication is used."
		}),
		limit("free-space-prefill", "a negation without a list", NotApplicable, "Compression disabled", Missing, "Compression, no deduplication",
			func(s *subject, text string) {
				s.unoptimized()
				s.d.Storage.Optimization = text
			}),
		when("space-optimization", "a layer that compresses", Review, func(s *subject) {
			s.unoptimized()
			s.builtOn(results.MappingLayer, "dm-vdo")
		}),
		limit("space-optimization", "a setting", NotApplicable, "off", Review, "on", func(s *subject, value string) {
			s.unoptimized()
			s.d.Configuration.Tuning = []disclosure.Tuning{{Parameter: "Compression", Value: value}}
		}),
		when("data-protection", "no room for a mirror", Review, func(s *subject) {
			s.unoptimized()
			s.d.Storage.Devices[0].Capacity = 300 * gb
			s.d.Storage.ProtectionDescription = "One RAID 10 pool"
		}),
		when("space-optimization", "denied in a sentence", Review, func(s *subject) {
			s.unoptimized()
			s.d.Storage.OptimizedASUs, s.d.Storage.Optimization = []int{}, "Thin provisioning only; no data reduction"
		}),
		doubts("free-space-prefill", "no room for two parities", 2880*gb, 2880*gb+1, func(s *subject, n int64) {
			s.d.Storage.FreeSpace.AfterVolumeCreation = size(n)
		}),
		limit("free-space-final", "no room beside the data", Review, 3840*gb-asus, Fail, 3840*gb-asus+1, func(s *subject, n int64) {
			s.unoptimized()
			s.d.Storage.FreeSpace.AfterRepeatability = size(n)
		}),
		when("free-space-prefill", "no room for a mirror", Review, func(s *subject) { s.d.Storage.ProtectionDescription = "Two-way mirroring of all data" }),
		doubts("free-space-prefill", "no room for protection", 3360*gb, 3360*gb+1, func(s *subject, n int64) {
			s.d.Storage.ProtectionDescription = "One RAID 5 pool"
			s.d.Storage.FreeSpace.AfterVolumeCreation = size(n)
		}),
		without("optimization-ratio", func(s *subject) { s.d.Storage.FreeSpace.AfterRepeatability = nil }),
		without("optimization-ratio", func(s *subject) { s.takes(0) }),
		when("optimization-ratio", "unoptimized", NotApplicable, (*subject).unoptimized),
		when("space-optimization", "listed and denied", Fail, func(s *subject) { s.d.Storage.Optimization = "none" }),
		without("space-optimization", func(s *subject) { s.d.Storage.Optimization = "TBD" }),
		limit("space-optimization", "undisclosed", NotApplicable, asus*9/10, Review, asus*9/10-1, undisclosed),
		when("space-optimization", "undisclosed, and not the size of two ASUs", Fail, func(s *subject) {
			undisclosed(s, asus*89/100)
		}),
		limit("space-optimization", "undisclosed, and too little for the data", Review, asus/5-1, Fail, asus/5, undisclosed),
		limit("space-optimization", "set aside at once", NotApplicable, asus/100, Review, asus/100+1, undisclosed),
		sides("utilization", "above 100%", asus/5, asus/5-1, overfull),
		when("utilization", "2 TB on 20 GB", Fail, func(s *subject) { s.d.Storage.Devices[0].Capacity = 2.5 * gb }),
		when("utilization", "above 100% without readings", Fail, func(s *subject) {
			overfull(s, 0)
			s.d.Storage.FreeSpace = disclosure.FreeSpace{}
		}),
		when("free-space-prefill", "sealed without a unit", Fail, func(s *subject) {
			s.d.Storage.FreeSpace = disclosure.FreeSpace{}
			s.sealFreeSpace(2600, 1790, 1775)
		}),
		sides("free-space-final", "nearly full", 1e6, 1e6-1, func(s *subject, n int64) { s.d.Storage.FreeSpace.AfterRepeatability = size(n) }),
		sides("free-space-final", "sealed otherwise", 1793*gb-300e6, 1793*gb, func(s *subject, n int64) { s.sealFreeSpace(2600*gb, 1790*gb, n) }),
		when("free-space-final", "beyond the devices, unoptimized", Fail, func(s *subject) {
			undisclosed(s, -2000*gb)
		}),
		// Seven of the eight devices are left after a failure.
		limit("data-protection", "no room", Review, 0, Fail, 1, func(s *subject, less disclosure.Capacity) {
			s.unoptimized()
			s.d.Storage.Devices[0].Capacity = asus/7 - less
		}),
		limit("data-protection", "no room, even compressed", Review, 0, Fail, 1, func(s *subject, less disclosure.Capacity) {
			s.d.Storage.Devices[0].Capacity = asus/5/7 - less
		}),
	)
}
