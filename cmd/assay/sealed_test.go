package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/assay-storage/assay/internal/testkit"
)

// lost names the first place where the JSON value now lacks or changes something of the value then.
func lost(place string, then, now json.RawMessage) string {
	var objects [2]map[string]json.RawMessage
	var lists [2][]json.RawMessage
	var numbers [2]float64
	switch {
	case errors.Join(json.Unmarshal(then, &objects[0]), json.Unmarshal(now, &objects[1])) == nil:
		for key, value := range objects[0] {
			if where := lost(place+"."+key, value, objects[1][key]); where != "" {
				return where
			}
		}
	case errors.Join(json.Unmarshal(then, &lists[0]), json.Unmarshal(now, &lists[1])) == nil &&
		len(lists[0]) == len(lists[1]):
		for i, value := range lists[0] {
			if where := lost(fmt.Sprintf("%s[%d]", place, i), value, lists[1][i]); where != "" {
				return where
			}
		}
	case errors.Join(json.Unmarshal(then, &numbers[0]), json.Unmarshal(now, &numbers[1])) == nil &&
		math.Abs(numbers[0]-numbers[1]) <= 1e-9*max(1, math.Abs(numbers[0])):
	case string(then) != string(now):
		return fmt.Sprintf("%s was %.60s and is %.60s", place, then, now)
	}
	return ""
}

func TestLostFindsOnlyLosses(t *testing.T) {
	const then = `{"a":[{"b":1}],"c":"x"}`
	for now, wanted := range map[string]bool{
		`{"a":[{"b":1,"new":2}],"c":"x"}`: false,
		`{"a":[{"b":2}],"c":"x"}`:         true,
		`{"a":[{"b":1}]}`:                 true,
		`{"a":[],"c":"x"}`:                true,
	} {
		if got := lost("", []byte(then), []byte(now)); (got != "") != wanted {
			t.Errorf("%s: %q", now, got)
		}
	}
}

func TestSealedRunsStillVerifyAndReport(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"spc1", "spc2", "pts", "pm", "custom", "fio", "custom-2", "pts-2", "fio-2", "spc1-2", "ssd-2"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			base := testkit.Project("testdata/sealed/" + name)
			assay := func(args ...string) []byte {
				cmd := exec.CommandContext(t.Context(), "assay",
					append(args, base+".zip", "--signers", testkit.Project("testdata/sealed/allowed_signers"))...)
				cmd.Env = append(os.Environ(), "XDG_CONFIG_HOME="+t.TempDir())
				var said strings.Builder
				cmd.Stderr = &said
				out, err := cmd.Output()
				if err != nil {
					t.Fatalf("%s: %v: %s", args[0], err, &said)
				}
				return out
			}
			for _, command := range []string{"verify", "metrics"} {
				released := testkit.Must(os.ReadFile(base + "." + command + ".json"))
				if where := lost(command, released, assay(command, "--json")); where != "" {
					t.Error(where)
				}
			}
			out := filepath.Join(t.TempDir(), "report")
			assay("report", "--out", out)
			if len(testkit.Must(filepath.Glob(filepath.Join(out, "*.pdf")))) == 0 {
				t.Error("there is no PDF")
			}
		})
	}
}
