package collect

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/assay-storage/assay/collect/internal/pts"
	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
)

// Percent is a whole percentage, written with or without its sign.
type Percent int

// UnmarshalText implements encoding.TextUnmarshaler.
func (p *Percent) UnmarshalText(text []byte) error {
	n, err := strconv.Atoi(input.Trim(strings.TrimSuffix(input.Trim(string(text)), "%")))
	*p = Percent(n)
	if err != nil || n < 1 || n > 100 {
		return fmt.Errorf("%q is not a whole percentage from 1 to 100", text)
	}
	return nil
}

// PTSPlan is a run of the SNIA SSS PTS Client on one drive.
type PTSPlan struct {
	Options
	// Tests lists any of iops, throughput and latency; all is the three of them.
	Tests  []string
	Target string `yaml:"target"`
	// Purge is nvme-format, nvme-sanitize, ata-secure-erase, scsi-format, discard, command or none.
	Purge        string `yaml:"purge"`
	PurgeCommand string `yaml:"purge_command"`
	// WriteCache is keep, or off to turn it off for the run.
	WriteCache string    `yaml:"write_cache"`
	Ranges     []Percent `yaml:"active_range"`
	Amounts    []Size    `yaml:"amount"`
	// Depth is the requests in flight from each thread. The latency test has
	// its own, unless it is the only test and they are not set.
	Threads        int `yaml:"threads"`
	Depth          int `yaml:"depth"`
	LatencyThreads int `yaml:"latency_threads"`
	LatencyDepth   int `yaml:"latency_depth"`
	MaxRounds      int `yaml:"max_rounds"`
	// Resume carries on the run in Out by its own plan. Only Target and PurgeCommand may be given again.
	Resume bool `yaml:"resume"`
}

// record checks the plan, and gives it as the run will record it.
func (p *PTSPlan) record(suite *spec.PTSSuite) (*results.PTSPlan, error) {
	tests, err := chosenTests(p.Tests, suite.Names(), suite.Names())
	if err != nil {
		return nil, err
	}
	purge, err := p.purgeMethod(p.Purge, p.PurgeCommand)
	if err != nil {
		return nil, err
	}
	cache, err := input.Choice(cmp.Or(p.WriteCache, "keep"), "keep", "off")
	if err != nil {
		return nil, fmt.Errorf("--write-cache: %w", err)
	}
	r := &results.PTSPlan{
		Tests:          tests,
		Ranges:         givenOr(p.Ranges, suite.Ranges),
		Amounts:        p.amounts(suite),
		Threads:        cmp.Or(p.Threads, p.Workers, 2),
		Depth:          cmp.Or(p.Depth, 16),
		LatencyThreads: cmp.Or(p.LatencyThreads, 1),
		LatencyDepth:   cmp.Or(p.LatencyDepth, 1),
		MaxRounds:      cmp.Or(p.MaxRounds, spec.PTSRounds),
		Purge:          purge,
		PurgeCommand:   p.PurgeCommand,
		CacheOff:       cache == "off",
	}
	// With no other test, the general settings can only be meant for this one.
	if len(tests) == 1 && suite.Named(tests[0]).OneRequest {
		r.LatencyThreads = cmp.Or(p.LatencyThreads, p.Threads, 1)
		r.LatencyDepth = cmp.Or(p.LatencyDepth, p.Depth, 1)
	}
	return r, pts.Check(suite, r)
}

// givenOr returns the distinct numbers that the tester gave, or else the usual ones.
func givenOr[Given, Plain ~int | ~int64](given []Given, usual []Plain) []Plain {
	if len(given) == 0 {
		return usual
	}
	var numbers []Plain
	for _, n := range unique(given) {
		numbers = append(numbers, Plain(n))
	}
	return numbers
}

// agrees refuses settings that a resumed run would have to ignore.
func (p *PTSPlan) agrees(suite *spec.PTSSuite, stored *results.PTSPlan) error {
	given := *p
	given.Purge = cmp.Or(p.Purge, stored.Purge)
	if p.Tests == nil {
		given.Tests = stored.Tests
	}
	asked, err := given.record(suite)
	if err != nil {
		return err
	}
	for _, setting := range []struct {
		name        string
		given, same bool
	}{
		{"the choice of tests", !slices.Equal(p.Tests, []string{allTests}), slices.Equal(asked.Tests, stored.Tests)},
		{"--purge", true, asked.Purge == stored.Purge},
		{"--write-cache", p.WriteCache != "", asked.CacheOff == stored.CacheOff},
		{"--active-range", p.Ranges != nil, slices.Equal(asked.Ranges, stored.Ranges)},
		{"--amount", p.Amounts != nil, p.hasAmounts(suite, stored.Amounts)},
		{"--threads", p.Threads != 0, asked.Threads == stored.Threads},
		{"--depth", p.Depth != 0, asked.Depth == stored.Depth},
		{"--latency-threads", p.LatencyThreads != 0, asked.LatencyThreads == stored.LatencyThreads},
		{"--latency-depth", p.LatencyDepth != 0, asked.LatencyDepth == stored.LatencyDepth},
		{"--max-rounds", p.MaxRounds != 0, asked.MaxRounds == stored.MaxRounds},
	} {
		if setting.given && !setting.same {
			return p.differsFromRun(setting.name)
		}
	}
	return nil
}
