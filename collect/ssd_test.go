package collect_test

import (
	"math"
	"path/filepath"
	"testing"
	"time"

	"github.com/assay-storage/assay/collect"
	"github.com/assay-storage/assay/fdr"
	"github.com/assay-storage/assay/internal/testkit"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

var everySSDTest = []string{"all", "hir", "xsr", "dirth"}

func fullSSD(profile string, capacity collect.Size, tests ...string) sequence {
	return func(o collect.Options) (*collect.Job, error) {
		return collect.SSD(collect.SSDPlan{Options: on(capacity, o), Tests: tests, Profile: profile})
	}
}

func ssdFigures(t *testing.T, profile string, tests ...string) *metrics.SSD {
	run := simulate(t, []sequence{fullSSD(profile, 960e9, tests...)})
	return testkit.Must(metrics.Compute(run, nil)).SSD
}

func wantNear(t *testing.T, name string, got, want, percent float64) {
	t.Helper()
	if math.Abs(got-want) > want*percent/100 {
		t.Errorf("%s is %.4g, and the model's is %.4g", name, got, want)
	}
}

// newIOPS is the model's rate of 4 KiB writes: 2.5 µs each, and 2.4 GB/s.
const newIOPS = 1 / (2.5e-6 + 4096/2.4e9)

// The model has 12% of spare flash. Once that is used, it copies each byte three times over the whole
// capacity, and fewer, by the square, over a smaller range.
func TestSaturationFindsTheModelsCliffAndLevel(t *testing.T) {
	t.Parallel()
	for profile, copies := range map[string]float64{"enterprise": 3, "client": 3 * 0.75 * 0.75} {
		test := ssdFigures(t, profile, "wsat").Test("wsat")
		s := test.Saturation
		wantNear(t, profile+": the new rate", s.NewIOPS, newIOPS, 2)
		wantNear(t, profile+": the saturated rate", s.SettledIOPS, newIOPS/(1+copies), 3)
		wantNear(t, profile+": the fall", s.FallPercent, 100*copies/(1+copies), 2)
		wantNear(t, profile+": the cliff", s.Cliff.Fills, 1.12, 3)
		wantNear(t, profile+": the fills", test.Fills, 4, 1)
		wantNear(t, profile+": write amplification", *test.Health.WriteAmplification, 1+copies*(4-1.12)/4, 2)
	}
}

// The model erases 120 MB in each idle second, which a burst then writes at the new rate.
func TestRecoveryWhenIdleFindsWhatTheModelErases(t *testing.T) {
	t.Parallel()
	test := ssdFigures(t, "enterprise", "hir").Test("hir")
	wantNear(t, "the steady rate", test.Average, newIOPS/4, 3)
	for i, pause := range []float64{5, 10, 15, 25, 50} {
		fast := min(1, 120e6*pause/4096/newIOPS/5) // as a share of the burst
		wantNear(t, "a burst", *test.Idle[i].BurstIOPS, newIOPS*(fast+(1-fast)/4), 2)
		wantNear(t, "the load after the bursts", *test.Idle[i].LoadIOPS, newIOPS/4, 4)
	}
}

// Sequential writes leave e^-x of the model's disorder after x fills, and are 1 + 3 × that times slower.
// So they reach 90% at x = ln 27, by which time the flash has written x + 3 × (1 - 1/27) fills.
func TestRecoveryFromAnotherLoadFindsTheModelsTime(t *testing.T) {
	t.Parallel()
	const rate = (1 << 20) / (2.5e-6 + (1<<20)/2.4e9)
	r := ssdFigures(t, "enterprise", "xsr").Test("xsr").Cross
	wantNear(t, "the sequential rate", r.Segments[0].SettledMBps, rate/1e6, 1)
	wantNear(t, "the lowest rate", r.Segments[2].LowestMBps, rate/4e6, 6)
	wantNear(t, "the time to recover", *r.Seconds, (math.Log(27)+3*26.0/27)*960e9/rate, 5)
}

func TestSaturationEndsAfterADay(t *testing.T) {
	t.Parallel()
	run := simulate(t, []sequence{fullSSD("enterprise", 15360e9, "wsat")})
	test := testkit.Must(metrics.Compute(run, nil)).SSD.Test("wsat")
	if test.Saturation.Seconds != 86_400 || test.Fills >= 4 || !test.Finished || test.Rounds != 46 {
		t.Errorf("it ended after %v s, %v fills and %d rounds", test.Saturation.Seconds, test.Fills, test.Rounds)
	}
	if n := len(test.Health.Temperatures); n != 1440+2 {
		t.Errorf("there are %d temperatures", n)
	}
}

func TestAnSSDPlanThatCannotRunIsRefused(t *testing.T) {
	t.Parallel()
	for cure, change := range map[string]func(*collect.SSDPlan){
		"enterprise":    func(p *collect.SSDPlan) { p.Profile = "" },
		"wsat":          func(p *collect.SSDPlan) { p.Tests = []string{"saturation"} },
		"too small":     func(p *collect.SSDPlan) { p.Capacity = 8 << 20 },
		"--wsat-time":   func(p *collect.SSDPlan) { p.SaturationTime = 90 * time.Second },
		"its threads":   func(p *collect.SSDPlan) { p.Threads, p.Depth = 1024, 1024 },
		"write-cache":   func(p *collect.SSDPlan) { p.WriteCache = "maybe" },
		"--dirth-level": func(p *collect.SSDPlan) { p.DemandLevels = []int{2000} },
	} {
		p := collect.SSDPlan{Options: on(1e9, collect.Options{}), Tests: []string{"all"}, Profile: "client"}
		change(&p)
		_, err := collect.SSD(p)
		testkit.Refused(t, err, cure)
	}
}

// The target is 3 s.
func BenchmarkReportADayOfSaturation(b *testing.B) {
	dir := filepath.Join(b.TempDir(), "run")
	key, signers := testkit.Key(1)
	job := testkit.Must(fullSSD("enterprise", 15360e9, "wsat")(collect.Options{Out: dir}))
	testkit.Check(b, job.Run(b.Context(), key, nil))
	job.Close()
	for b.Loop() {
		testkit.Must(fdr.Build(testkit.Must(results.Open(dir, signers)), nil, fdr.Options{}))
	}
}
