package collect_test

import (
	"context"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/assay-storage/assay/collect"
	"github.com/assay-storage/assay/internal/testkit"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate"
)

// interrupter stops a run at a notice.
type interrupter struct {
	notice string
	stop   func()
}

func (interrupter) Progress(collect.Progress) {}

func (i interrupter) Notice(message string) {
	if strings.HasPrefix(message, i.notice) {
		i.stop()
	}
}

func TestInterruptedSSDTestsResumeAtTheUnfinishedOne(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "run")
	key, signers := testkit.Key(1)
	where := collect.Options{Out: dir, Scratch: testkit.DiskDir(t)}
	plan := collect.SSDPlan{
		Options:         where,
		Tests:           []string{"throughput", "wsat", "xsr"},
		Profile:         "client",
		Purge:           "none",
		MaxRounds:       2,
		Fillings:        1,
		SaturationFills: 1,
		CrossSequential: 2 * time.Minute,
		CrossRandom:     2 * time.Minute,
	}
	plan.Capacity = 24 << 20
	plan.TimeScale = new(0.0005)
	job := testkit.Must(collect.SSD(plan))
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	err := job.Run(ctx, key, interrupter{"throughput 1024 KiB test, round 1", interrupt})
	job.Close()
	if err == nil {
		t.Fatal("the run was not interrupted")
	}

	again := collect.SSDPlan{Options: where, Resume: true, Depth: 3}
	_, err = collect.SSD(again)
	testkit.Refused(t, err, "--depth")
	again.Depth = 0
	job = testkit.Must(collect.SSD(again))
	testkit.Check(t, job.Run(t.Context(), key, nil))
	job.Close()

	run := testkit.Must(results.Open(dir, signers))
	tests := testkit.Must(metrics.Compute(run, nil)).SSD.Tests
	for i, part := range []int{0, 1, 1, 1} {
		if !tests[i].Finished || tests[i].Pass.Part != run.Parts[part] {
			t.Errorf("%s is from %s, and finished: %t", tests[i].ID, tests[i].Pass.Part.Folder(), tests[i].Finished)
		}
	}
	for _, f := range testkit.Must(validate.Check(run, nil)).Findings {
		if (f.Rule == "steps" || f.Rule == "finished") && f.Status == validate.Fail {
			t.Errorf("%+v", f)
		}
	}
}
