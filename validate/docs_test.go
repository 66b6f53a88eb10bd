package validate

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"testing"

	"github.com/assay-storage/assay/internal/testkit"
)

var update = flag.Bool("update", false, "write docs/rules.md again")

func TestTheManualListsTheRules(t *testing.T) {
	page := "# Rules\n\nThese are the rules that `assay validate` applies; `assay rules` prints the same list.\n" +
		"[Readings](readings.md) says how unclear clauses are read. This page is generated:\n`go test ./validate -run Manual -update`.\n"
	for _, b := range Benchmarks() {
		page += fmt.Sprintf("\n## %s (`%s`)\n\n| Clause | Rule | Passes when |\n| --- | --- | --- |\n", cmp.Or(Standard(b), "General checks"), b)
		for _, r := range Rules(b) {
			page += fmt.Sprintf("| %s | `%s` | %s |\n", r.Clause, r.ID, r.Summary)
		}
	}
	path := testkit.Project("docs/rules.md")
	if *update {
		testkit.Check(t, os.WriteFile(path, []byte(page), 0o644))
	}
	if saved, _ := os.ReadFile(path); string(saved) != page {
		t.Error("docs/rules.md is out of date; run go test ./validate -run Manual -update")
	}
}
