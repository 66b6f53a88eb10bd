package results

import (
	"slices"

	"github.com/assay-storage/assay/internal/spec"
)

// Benchmark names what a run measured.
type Benchmark string

// The benchmarks.
const (
	SPC1   Benchmark = "spc1"
	SPC2   Benchmark = "spc2"
	PTS    Benchmark = "pts"
	PM     Benchmark = "pm"
	Custom Benchmark = "custom"
	SSD    Benchmark = "ssd"
)

// The benchmarks of runs that are another program's output, and follow no standard.
const (
	Fio     Benchmark = "fio"
	Vdbench Benchmark = "vdbench"
)

// traits is what the run format knows of a benchmark.
type traits struct {
	name    Benchmark
	suite   *spec.PTSSuite
	foreign bool
}

// benchmarks is the list against which every other package's table is tested.
var benchmarks = []traits{
	{name: SPC1},
	{name: SPC2},
	{name: PTS, suite: spec.ClientPTS},
	{name: PM},
	{name: SSD, suite: spec.SSDSuite},
	{name: Custom},
	{name: Fio, foreign: true},
	{name: Vdbench, foreign: true},
}

// Benchmarks lists every benchmark that this program knows.
func Benchmarks() []Benchmark {
	names := make([]Benchmark, len(benchmarks))
	for i, b := range benchmarks {
		names[i] = b.name
	}
	return names
}

func (b Benchmark) traits() traits {
	at := slices.IndexFunc(benchmarks, func(t traits) bool { return t.name == b })
	if at < 0 {
		return traits{}
	}
	return benchmarks[at]
}

// Suite is the tests that the benchmark's passes are drawn from, or nil if it has no passes.
func (b Benchmark) Suite() *spec.PTSSuite { return b.traits().suite }

// Foreign reports whether the benchmark's runs are another program's output, with that program's own figures.
func (b Benchmark) Foreign() bool { return b.traits().foreign }
