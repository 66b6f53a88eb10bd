package metrics

import (
	"strings"
	"testing"

	"github.com/assay-storage/assay/results"
)

func TestHostsThatShareANameAreToldApart(t *testing.T) {
	// Each host is a letter for its name, and then its boot.
	hosts := func(list string) (all []results.Host) {
		for h := range strings.FieldsSeq(list) {
			all = append(all, results.Host{Name: h[:1], BootID: h[1:]})
		}
		return all
	}
	for _, c := range [][3]string{
		{"a1 b2", "b4 a3", "yes"},
		{"a1 a2", "a3 a4", "yes"},
		{"a1 a1", "a3", "yes"},
		{"a1 a2", "a3 a2", "no"},
		{"a1 a2", "a3 a1", "no"},
		{"a1", "b1", "no"},
		{"a b2", "a b2", "no"},
		{"a1 a2", "a3 a3", ""},
		{"a1 b2", "a3", ""},
		{"a1", "a", ""},
		{"a", "a2", ""},
		{"", "a2", ""},
	} {
		if got := worded(restarted(hosts(c[0]), hosts(c[1])), yesNo); got != c[2] {
			t.Errorf("%s, and then %s: got %q, want %q", c[0], c[1], got, c[2])
		}
	}
}

func TestAnAttemptLiesInTheHostIfItOrTheTestsDid(t *testing.T) {
	on := func(kind results.LayerKind) *results.Part {
		stack := results.Stack{Layers: []results.Layer{{Kind: kind}}}
		return &results.Part{Header: results.Header{Kind: results.KindPersist1, Stacks: []results.Stack{stack}}}
	}
	for _, c := range []struct {
		tests, attempt results.LayerKind
		want           bool
	}{
		{results.AttachedLayer, results.AttachedLayer, false},
		{results.InternalLayer, results.AttachedLayer, true},
		{results.AttachedLayer, results.InternalLayer, true},
	} {
		run := &results.Run{Parts: []*results.Part{on(c.tests), on(c.attempt)}}
		if got := PersistenceAttempts(run)[1].OnHost; got != c.want {
			t.Errorf("%+v: got %t", c, got)
		}
	}
}
