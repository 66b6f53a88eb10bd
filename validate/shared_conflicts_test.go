package validate

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

// This file has the cases in which one statement of SPC-1 or SPC-2 is held against another, or against the run.

func conflictCases() []ruleCase {
	return alone(equipmentConflicts(), priceConflicts(), wordingCases())
}

func equipmentConflicts() []ruleCase {
	over := func(driver, frontEnd string, want Status) []ruleCase {
		return when("components", driver+" under "+frontEnd, want, func(s *subject) {
			s.builtOn(results.AttachedLayer, driver).Layers[0].Driver = "partition"
			s.d.Configuration.FrontEnd = frontEnd
		})
	}
	labelled := func(description, culprit string) []ruleCase {
		change := func(s *subject) {
			s.d.Storage.Devices = []disclosure.Device{{Description: description, Count: 8, Capacity: 480 * gb}}
		}
		cases := when("physical-capacity", description, Review, change)
		cases[0].culprit = culprit
		return cases
	}
	return slices.Concat(
		over("iscsi", "4 Fibre Channel links at 32 Gb/s", Review),
		over("fc", "4 iSCSI links at 100 Gb/s", Review),
		over("fc", "4 Fibre Channel links at 32 Gb/s", Pass),
		over("nvme-fc", "4 NVMe/FC links at 32 Gb/s", Pass),
		over("nvme-tcp", "4 Ethernet links at 100 Gb/s", Pass),
		over("iscsi", "4 links at 100 Gb/s", Pass),
		labelled("960 GB SAS SSD", "capacity"),
		labelled("1.92TB SSD", "capacity"),
		labelled("447 GiB SSD", ""),
		labelled("SSD at 12 GB/s", ""),
		doubts("components", "controllers in the summary", 2, 4, func(s *subject, n int64) {
			s.d.Configuration.Summary[2].Count = n
		}),
		limit("power-cycle", "one host holds the drives", Review, 1, Fail, 0, func(s *subject, keptRunning int) {
			s.servesAnother(keptRunning)
		}),
		when("power-cycle", "one host holds the drives, and both are inside", Fail, func(s *subject) {
			s.servesAnother(1)
			s.d.Persistence.HostsInTSC = new(true)
		}),
		limit("unbuffered", "a hypervisor's disk", Pass, "fc", Review, "virtio", func(s *subject, driver string) {
			s.builtOn(results.AttachedLayer, driver)
		}),
		doubts("unbuffered", "a hypervisor's model", "Virtual Storage Platform", "QEMU HARDDISK",
			func(s *subject, model string) { s.Volumes[0].Model = model }),
		doubts("same-configuration", "another layer", "dm-writecache", "dm-linear", func(s *subject, driver string) {
			s.builtOn(results.CacheLayer, "dm-writecache")
			s.Part = s.second()
			s.builtOn(results.CacheLayer, driver)
		}),
		limit("data-migration", "a setting", NotApplicable, "off", Review, "on", func(s *subject, value string) {
			s.d.Configuration.Tuning = []disclosure.Tuning{{Parameter: "auto_tiering", Value: value}}
		}),
		limit("data-migration", "a layer", NotApplicable, "fc", Review, "dm-cache", func(s *subject, driver string) {
			s.builtOn(results.CacheLayer, driver)
		}),
		sides("persist2", "fewer writes recorded than made", 0, 1, func(s *subject, n int64) {
			s.Written().Writes[0] -= n
		}),
	)
}

// servesAnother has the first host hold the drives, and a second reach them over a link. One of the two keeps running.
func (s *subject) servesAnother(keptRunning int) {
	s.builtOn(results.InternalLayer, "nvme-pcie")
	s.Stacks = append(s.Stacks, results.Stack{Host: 1, Layers: []results.Layer{{Kind: results.AttachedLayer}}})
	s.Hosts = append(s.Hosts, results.Host{Name: "client", BootID: "one boot"})
	s.second().Hosts = append(s.second().Hosts, results.Host{Name: "client", BootID: "another"})
	s.second().Hosts[keptRunning].BootID = s.Hosts[keptRunning].BootID
}

func priceConflicts() []ruleCase {
	basis := func(d *disclosure.Disclosure) *string { return &d.Pricing.Lines[0].Discount.Basis }
	bundled := func(name, line string, rule string, want Status) []ruleCase {
		return when(rule, "included in "+name+", "+line, want, func(s *subject) {
			s.d.Pricing.Lines = s.d.Pricing.Lines[:5]
			s.d.Pricing.Lines[0].Description = line
			s.d.Pricing.Maintenance.IncludedIn = name
		})
	}
	priced := func(currency disclosure.Currency, target, source string, want Status) []ruleCase {
		return when("price-terms", string(currency)+" of "+source+" in "+target, want, func(s *subject) {
			s.d.Pricing.Currency = currency
			s.d.Pricing.TargetCountry = target
			s.d.Pricing.CurrencyCountry = source
		})
	}
	return slices.Concat(
		doubts("price-differences", "fewer devices priced", 8, 7, func(s *subject, n int64) {
			s.d.Pricing.Lines[1].Quantity = decimal.NewFromInt(n)
		}),
		when("price-differences", "devices within a bundle", Pass, func(s *subject) {
			s.d.Pricing.Lines = slices.Delete(s.d.Pricing.Lines, 1, 2)
			s.d.Pricing.Lines[0].Description = "Array with 8 SSDs"
		}),
		says("discount-basis", "Individually negotiated", Review, basis),
		says("discount-basis", "Promotional price until June", Review, basis),
		says("discount-basis", "GSA schedule", Review, basis),
		says("discount-basis", "Volume discount on the total price", Pass, basis),
		says("line-items", "Array, refurbished", Review, firstLine),
		says("line-items", "TBS-464", Pass,
			func(d *disclosure.Disclosure) *string { return &d.Pricing.Lines[0].PartNumber }),
		bundled("MA24", "Array with 3 years of support", "maintenance-term", Pass),
		bundled("the array", "Array", "maintenance-term", Pass),
		bundled("MA99", "Array", "maintenance-term", Review),
		bundled("MA24", "Array with 12 months of support", "maintenance-term", Review),
		bundled("MA24", "Array with 24x7 support", "maintenance-cover", Pass),
		bundled("MA24", "Array with 9x5 support", "maintenance-cover", Review),
		says("maintenance-response", "Support, 24x7, 4-hour response", Pass, supportLine),
		says("maintenance-response", "Support, 24x7, 8-hour response", Review, supportLine),
		says("maintenance-response", "Support with next-day parts", Review, supportLine),
		limit("quotations", "a short one beside public prices", Review, "Example Reseller", Fail, "Another",
			func(s *subject, supplier string) {
				s.d.Pricing.Quotations[0].ValidUntil = date(2027, 7, 1)
				s.d.Pricing.ListPriceSuppliers = []string{supplier}
			}),
		priced("EUR", "HR", "", Pass),
		priced("EUR", "BG", "", Pass),
		priced("USD", "PA", "", Pass),
		priced("USD", "HR", "", Missing),
		priced("USD", "CN", "US", Pass),
		priced("USD", "CN", "JP", Review),
	)
}

func wordingCases() []ruleCase {
	website := func(d *disclosure.Disclosure) *string { return &d.Sponsor.Website }
	status := func(words string, want Status) []ruleCase {
		return when("derivative", words, want, func(s *subject) {
			s.d.Submission.DerivedFrom = completeSource()
			s.d.Submission.DerivedFrom.Status = words
		})
	}
	return slices.Concat(
		says("data-protection", "RAID 6", Missing, protection),
		says("data-protection", "Protected", Missing, protection),
		says("data-protection", "RAID 0", Fail, protection),
		says("data-protection", "RAID 0+1", Missing, protection),
		says("data-protection", "RAID 0 over two RAID 6 groups", Missing, protection),
		says("data-protection", "No parity", Fail, protection),
		says("data-protection", "Protected 0", Fail, protection),
		status("Accepted on 12 March 2027", Review),
		status("In peer review", Missing),
		status("Accepted, and then withdrawn", Fail),
		status("Not accepted", Fail),
		says("contacts", "ask at the desk", Missing, website),
		says("contacts", "storage.example", Pass, website),
		limit("creation", "an empty script", Pass, "pool create\n", Missing, " \n", func(s *subject, text string) {
			s.d.Configuration.Scripts[0].Data = []byte(text)
		}),
	)
}

// withSource is the case of a result that derives from another, of which something is left out.
func withSource(name string, want Status, leaveOut func(*disclosure.Derivation)) []ruleCase {
	return when("derivative", name, want, func(s *subject) {
		s.d.Submission.DerivedFrom = completeSource()
		leaveOut(&s.d.Submission.DerivedFrom)
	})
}

func withoutPictures(source *disclosure.Derivation) {
	source.Diagram = disclosure.Picture{}
	source.Components = disclosure.Picture{}
}

func withoutAcceptance(source *disclosure.Derivation) { source.Accepted = disclosure.Date{} }

func spc1ConflictCases() []ruleCase {
	url := func(d *disclosure.Disclosure) *string { return &d.Submission.URL }
	found := func(s *subject, phase string) *results.Content {
		return s.event(func(e *results.Event) bool { return e.Content != nil && e.Phase == phase }).Content
	}
	described := func(words string, want Status) []ruleCase {
		return when("space-optimization", words, want, func(s *subject) {
			s.unoptimized()
			s.d.Product.Description = words
		})
	}
	return alone(
		sides("content", "a zeroed block", 0, 1, func(s *subject, n int64) { found(s, "VERIFY_2").Zeroed = n }),
		doubts("content", "blocks of no kind", 12, 13, func(s *subject, n int64) {
			found(s, "VERIFY_2").Sparse -= n
			found(s, "VERIFY_2").Other = n
		}),
		described("An array. The benchmark used its inline compression.", Review),
		described("An array. Compression was not used.", NotApplicable),
		// ASU-2 holds 902.1 GB.
		limit("space-optimization", "only ASU-2 is thin", Review, 911*gb, Fail, 912*gb, func(s *subject, taken int64) {
			s.unoptimized()
			s.sealFreeSpace(1500*gb, 1500*gb-taken, 1500*gb-taken)
		}),
		says("executive-summary", "see the website", Missing, url),
		says("executive-summary", "https://storage.example/r/A99999", Review, url),
		says("executive-summary", "https://storage.example/r/a00000-summary.pdf", Pass, url),
		says("executive-summary", "TBD", Missing,
			func(d *disclosure.Disclosure) *string { return &d.Configuration.Summary[1].Description }),
		doubts("executive-summary", "devices in 2 rack units", 200, 201, func(s *subject, n int64) {
			s.d.Storage.Devices[0].Count = n
		}),
		withSource("without pictures", Missing, withoutPictures),
		withSource("without its acceptance", Review, withoutAcceptance),
	)
}

func spc2ConflictCases() []ruleCase {
	mirrored := func(s *subject, layout string) {
		s.asus(15 * gb)
		s.d.Storage.ProtectionDescription = layout
		h := &s.d.Storage.Hierarchy
		h.Mirrored = new(true)
		h.DataProtection = size(15 * gb)
	}
	return alone(
		doubts("protection-capacity", "parity that is called a mirror", "RAID 10", "RAID 5 (7+1)", mirrored),
		when("protection-capacity", "a mirror of parity groups", Pass, func(s *subject) {
			mirrored(s, "Two RAID 5 groups, mirrored")
		}),
		when("prefill", "after the first run", Fail, func(s *subject) {
			at := s.start("LFP_1")
			prefill := slices.Clone(s.Samples[:at])
			for i := range prefill {
				prefill[i].Start += s.Samples[len(s.Samples)-1].End()
			}
			s.Samples = append(s.Samples[at:], prefill...)
		}),
		when("sequence", "a load before the first test", Fail, func(s *subject) { s.swap("PREFILL", "POST_IDLE") }),
		withSource("without pictures", Review, withoutPictures),
		withSource("without its acceptance", Missing, withoutAcceptance),
	)
}

func energyConflictCases() []ruleCase {
	secondLog := func(s *subject, more float64) {
		other := &results.Power{Input: "B", At: s.log().At, Watts: slices.Clone(s.log().Watts)}
		other.Watts[100] += more
		s.Events = append(s.Events, results.Event{Power: other})
	}
	return alone(
		doubts("power-inputs", "one log twice", 0.1, 0, func(s *subject, more float64) {
			secondLog(s, more)
			s.d.Energy.ACInputs = new(int64(2))
		}),
		when("sequence", "the idle test before the first test", Pass, func(*subject) {}),
		when("sequence", "a load after the idle test", Fail, func(s *subject) { s.swap("POST_IDLE", "WARM_UP") }),
		when("power-inputs", "two logs of one input", Review, func(s *subject) { secondLog(s, 1) }),
		doubts("power-supplies", "failover with one supply", "none", "Either supply can carry the load",
			func(s *subject, failover string) {
				s.d.Energy.PowerSupplies = new(int64(1))
				s.d.Energy.Failover = failover
			}),
	)
}

func replicationConflictCases() []ruleCase {
	// The main list comes to $10,882.90, and the extension's to $900.
	cables := func(s *subject, price string) {
		list := &s.replication().Pricing
		list.Lines = append(list.Lines, disclosure.Line{
			Description: "Miscellaneous cables",
			Source:      "Sponsor",
			Category:    disclosure.Miscellaneous,
			Quantity:    decimal.NewFromInt(1),
			UnitPrice:   decimal.RequireFromString(price),
		})
	}
	goldStar := func(s *subject, status string) {
		s.d.Submission.GoldStar = true
		x := &s.d.Extensions
		x.Encryption.Status = "Enabled"
		x.NDU.Status = "Capable"
		x.Snapshot.Status = status
	}
	return alone(
		limit("replication-pricing", "cables beside the whole price", Review, "9", Fail, "13", cables),
		doubts("gold-star", "an extension's status", "Enabled", "Test failed", goldStar),
		limit("replication-disclosure", "an empty script", Pass, "pair\n", Missing, "", func(s *subject, text string) {
			s.replication().Process = ""
			s.replication().Scripts = []disclosure.File{{Name: "pair.sh", Data: []byte(text)}}
		}),
	)
}
