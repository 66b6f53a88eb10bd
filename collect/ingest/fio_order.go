package ingest

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"github.com/assay-storage/assay/collect/internal/fio/report"
	"github.com/assay-storage/assay/results"
)

// orderOf says what keeps a group's jobs from being random, and from being sequential. It is nil if none gives rw.
func orderOf(group report.Group) (order *results.CellOrder) {
	for i := range group {
		for _, section := range group[i].Sections {
			if section.Setting("rw").Value == "" {
				continue
			}
			own := sectionOrder(section)
			order = cmp.Or(order, &results.CellOrder{})
			order.NotRandom = cmp.Or(order.NotRandom, own.NotRandom)
			order.NotSequential = cmp.Or(order.NotSequential, own.NotSequential)
		}
	}
	return order
}

// skewed finds the distributions that favour some addresses. With "zoned", a tester may only be keeping to a range.
var skewed = regexp.MustCompile(`^(zipf|pareto|normal|gauss)`)

// sectionOrder holds nothing against a job for a global option that may have stood after it.
func sectionOrder(s report.Section) (order results.CellOrder) {
	named := func(name string) string { return fmt.Sprintf("%.60s", name+"="+s.Setting(name).Value) }
	// The modifier is the bytes that a sequential job skips, or the requests that a random one makes at each place.
	pattern, modifier, _ := strings.Cut(s.Setting("rw").Value, ":")
	if !strings.HasPrefix(pattern, "rand") {
		order.NotRandom = named("rw")
		if modifier != "" && modifier != "0" {
			order.NotSequential = named("rw")
		}
		return order
	}
	share := s.Setting("percentage_random")
	if !share.Unsure && !allShares(share.Value, pattern, "0") {
		order.NotSequential = named("rw")
	}
	switch distribution := s.Setting("random_distribution"); {
	case modifier != "" && modifier != "1":
		order.NotRandom = named("rw")
	case !share.Unsure && !allShares(share.Value, pattern, "100"):
		order.NotRandom = named("percentage_random")
	case !distribution.Unsure && skewed.MatchString(distribution.Value):
		order.NotRandom = named("random_distribution")
	}
	return order
}

// allShares reports whether percentage_random has one value for every direction of a pattern.
// It lists that of reads and then that of writes, and the last stands for the rest.
func allShares(option, pattern, want string) bool {
	shares := strings.Split(option, ",")
	is := func(at int) bool {
		return cmp.Or(strings.TrimSpace(shares[min(at, len(shares)-1)]), "100") == want
	}
	return (pattern == "randwrite" || is(0)) && (pattern == "randread" || is(1))
}
