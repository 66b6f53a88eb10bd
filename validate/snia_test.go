package validate

import (
	"slices"
	"time"

	"github.com/assay-storage/assay/results/disclosure"
)

// sniaCases are those that the two SNIA specifications share. Their runs begin on 3 December 2026.
func sniaCases() []ruleCase {
	return slices.Concat(
		admits("exceptions", exceptions),
		admits("exceptions", anomalies),
		needs("test-facts", func(d *disclosure.Disclosure) *string { return &d.Test.Operator }),
		when("test-facts", "an auditor to be decided", Review, func(s *subject) { s.d.Auditor.Name = "TBD" }),
		says("device-facts", "NAND, type TBD", Review, func(d *disclosure.Disclosure) *string { return &d.Drive.Media }),
		says("test-facts", "not recorded", Review, func(d *disclosure.Disclosure) *string { return &d.Test.Operator }),
		when("origin", "a guest", Review, func(s *subject) { s.Hosts[0].Model = "QEMU Standard PC" }),
		alone(
			when("origin", "a cloud's guest", Review, func(s *subject) { s.Hosts[0].Model = "Amazon EC2 m5.large" }),
			doubts("origin", "a virtual adapter", "nvme", "virtio-pci", func(s *subject, driver string) {
				s.Volumes[0].Adapter = "PCI 1af4:1001 (" + driver + ")"
			}),
			when("origin", "a RAID adapter", Review, func(s *subject) { s.Volumes[0].Adapter = "PCI 9005:028d (aacraid)" }),
			when("origin", "a guest by its disclosure", Review, func(s *subject) { s.d.System.Model = "Google Compute Engine" }),
		),
		when("device-claims", "less memory", Review, func(s *subject) {
			s.Hosts[0].MemoryBytes = 2518 << 30 / 10
			s.d.System.Memory = "8 GiB"
		}),
		when("device-claims", "another system", Review, func(s *subject) { s.d.System.OS = "Windows 7" }),
		when("dates", "a report before the test", Fail, func(s *subject) { s.d.Test.ReportDate = date(2026, 12, 1) }),
		sides("dates", "another date for the test", date(2026, 12, 2), date(2026, 12, 1), func(s *subject, d disclosure.Date) { s.d.Test.Date = d }),
		when("dates", "a later date for the test", Fail, func(s *subject) { s.d.Test.Date = date(2026, 12, 10) }),
		sides("dates", "a run without a clock", date(2027, 6, 22), date(2027, 6, 23), func(s *subject, d disclosure.Date) {
			s.Started = time.Time{}
			s.d.Test.Date = d
		}),
	)
}
