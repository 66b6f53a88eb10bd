package pts

import (
	"slices"
	"strings"

	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/rule"
)

func writeCache(p pass) rule.Finding {
	state := p.Record.WriteCache
	known := state == results.CacheDisabled || state == results.CacheEnabled
	f := rule.Judge("", state == results.CacheDisabled, string(state), "disabled",
		"Each test sets the cache to disabled. Use --write-cache off.")
	if state == results.CacheDisabled && mayBeGuessed(p.Part) {
		return f.ForReview("The state may be only the kernel's belief, which is \"write through\" " +
			"when it cannot ask, as behind a USB bridge. Confirm it.")
	}
	return f.UnprovenIf(!known, "The state of the cache could not be read.")
}

// mayBeGuessed reports whether a part may come from an Assay that asked only NVMe drives about their cache.
func mayBeGuessed(part *results.Part) bool {
	isNVMe := func(v results.Volume) bool { return strings.HasPrefix(v.Interface, "NVMe") }
	return part.Format == 1 && part.Origin == results.Measured && !slices.ContainsFunc(part.Volumes, isNVMe)
}
