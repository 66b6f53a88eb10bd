package collect_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/assay-storage/assay/collect"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/internal/testkit"
	"github.com/assay-storage/assay/internal/testkit/fixture"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate"
)

// A sequence makes a run in a folder, on the device model.
type sequence func(collect.Options) (*collect.Job, error)

func on(capacity collect.Size, o collect.Options) collect.Options {
	o.Simulate, o.Capacity, o.Seed = true, capacity, new(int64(1))
	return o
}

func fullPM(test string) sequence {
	return func(o collect.Options) (*collect.Job, error) {
		p := collect.PMPlan{Options: on(64<<30, o), Test: test, Mode: "memcopy_nosync"}
		if test == "individual" {
			p.Streams = spec.RecommendedStreams()[:2]
		} else {
			p.Capture = testkit.Project("testdata/captures/example.csv")
		}
		return collect.PM(p)
	}
}

func fullSPC2(energy bool) sequence {
	return func(o collect.Options) (*collect.Job, error) {
		return collect.SPC2(collect.SPC2Plan{Options: on(20e9, o), Streams: 5, VODStreams: 10, Energy: energy})
	}
}

// The rules' own tests hold them to the specifications' numbers, so this holds the sequences to them too.
// It is the only test that simulates whole runs, which take seconds each.
func TestAnHonestFullLengthRunIsFaultlessButForItsOrigin(t *testing.T) {
	if testkit.Race || testing.Short() {
		t.Skip("a full-length simulation is too slow for this")
	}
	for name, c := range map[string]struct {
		disclosure string
		parts      []sequence
	}{
		"spc1": {fixture.SPC1Disclosure, []sequence{
			func(o collect.Options) (*collect.Job, error) {
				return collect.SPC1(collect.SPC1Plan{Options: on(2000e9+1<<20, o), IOPS: 1000})
			},
			func(o collect.Options) (*collect.Job, error) {
				return collect.Replication(collect.ReplicationPlan{Options: o})
			},
		}},
		"spc2":        {fixture.SPC2Disclosure, []sequence{fullSPC2(false)}},
		"spc2-energy": {fixture.SPC2Disclosure, []sequence{fullSPC2(true)}},
		"pts": {fixture.PTSDisclosure, []sequence{func(o collect.Options) (*collect.Job, error) {
			return collect.PTS(collect.PTSPlan{Options: on(32e9, o), Tests: []string{"all"}, Threads: 1, Depth: 2})
		}}},
		"ssd-enterprise": {fixture.PTSDisclosure, []sequence{fullSSD("enterprise", 32e9, everySSDTest...)}},
		"ssd-client":     {fixture.PTSDisclosure, []sequence{fullSSD("client", 32e9, everySSDTest...)}},
		"pm-individual":  {fixture.PMDisclosure, []sequence{fullPM("individual")}},
		"pm-composite":   {fixture.PMDisclosure, []sequence{fullPM("composite")}},
		"pm-replay":      {fixture.PMDisclosure, []sequence{fullPM("replay")}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			run := simulate(t, c.parts)
			for i, p := range run.Parts[1:] {
				if before := run.Parts[i]; !p.Started.After(before.Started) {
					t.Errorf("part %d starts at %v, and the one before at %v", i+2, p.Started, before.Started)
				}
			}
			report := testkit.Must(validate.Check(run, fixture.Disclosure(t, c.disclosure)))
			for _, f := range report.Findings {
				objects := f.Status == validate.Fail || f.Status == validate.Missing
				if objects != strings.HasSuffix(f.Rule, "origin") && f.Status != validate.NotApplicable {
					t.Errorf("%+v", f)
				}
			}
		})
	}
}

// simulate runs the sequences in turn, and dates the run to suit the example disclosures.
func simulate(t *testing.T, parts []sequence) *results.Run {
	dir := filepath.Join(t.TempDir(), "run")
	key, signers := testkit.Key(1)
	for _, prepare := range parts {
		job, err := prepare(collect.Options{Out: dir})
		testkit.Check(t, err)
		testkit.Check(t, job.Run(t.Context(), key, nil))
		job.Close()
	}
	run := testkit.Must(results.Open(dir, signers))
	earlier := fixture.Started.Sub(run.First().Started)
	for _, p := range run.Parts {
		p.Started = p.Started.Add(earlier)
	}
	return run
}
