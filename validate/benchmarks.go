package validate

import (
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/general"
	"github.com/assay-storage/assay/validate/internal/pm"
	"github.com/assay-storage/assay/validate/internal/pts"
	"github.com/assay-storage/assay/validate/internal/rule"
	"github.com/assay-storage/assay/validate/internal/spc1"
	"github.com/assay-storage/assay/validate/internal/spc2"
	"github.com/assay-storage/assay/validate/internal/ssd"
)

// benchmarks has the rules of each benchmark.
var benchmarks = map[results.Benchmark]rule.Set{
	results.SPC1:    spc1.Rules(),
	results.SPC2:    spc2.Rules(),
	results.PTS:     pts.Rules(),
	results.PM:      pm.Rules(),
	results.SSD:     ssd.Rules(),
	results.Custom:  general.Rules(general.TooFewIntervals),
	results.Fio:     general.Rules(general.NoFioLogs),
	results.Vdbench: general.Rules(general.TooFewIntervals),
}

// Benchmarks lists the benchmarks that have rules.
func Benchmarks() []results.Benchmark { return results.Benchmarks() }

// Rules lists a benchmark's rules.
func Rules(b results.Benchmark) []Rule {
	var rules []Rule
	for _, r := range benchmarks[b].All() {
		rules = append(rules, Rule{ID: r.ID, Clause: r.Clause, Summary: r.Summary})
	}
	return rules
}

// Standard names the specification that a benchmark is judged by, or is empty if there is none.
func Standard(b results.Benchmark) string { return benchmarks[b].Standard }
