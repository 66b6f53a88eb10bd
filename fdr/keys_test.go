package fdr

import (
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/goccy/go-yaml"
	"github.com/shopspring/decimal"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section"
	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/internal/testkit"
	"github.com/assay-storage/assay/internal/testkit/fixture"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
	"github.com/assay-storage/assay/templates"
)

// This file shows that nothing which a sponsor can disclose is lost on the way to the report.

// The keys that only some benchmarks have. Each stands for all that lie under it.
var (
	replicationKeys = []string{"extensions.replication"}
	energyKeys      = []string{"energy"}
	sniaKeys        = []string{"test", "system", "device", "persistent_memory"}
	spc1Keys        = []string{
		"product.power_loss_protection", "submission.url", "submission.spc_logo", "submission.gold_star",
		"storage.optimized_asus", "storage.optimization", "storage.free_space", "extensions",
	}
	spc2Keys = []string{
		"co_sponsors", "submission.accepted", "submission.first_public", "submission.reported_runs",
		"storage.hierarchy", "energy",
	}
	spcKeys = []string{
		"sponsor.website", "sponsor.contact", "sponsor.email", "sponsor.phone", "sponsor.alternate_contact",
		"sponsor.release", "sponsor.trademarks", "sponsor.letter_of_good_faith",
		"auditor.website", "auditor.contact", "auditor.email", "auditor.phone", "auditor.certification", "auditor.date",
		"submission.identifier", "submission.date", "submission.revisions", "submission.component_changes",
		"submission.derived_from", "product", "storage", "configuration", "persistence", "pricing",
	}
	ptsKeys = []string{
		"system.adapter", "system.primary_storage", "system.peripherals", "device.capacity", "device.interface",
		"device.form_factor", "device.media", "device.features", "device.purge_unsupported",
	}
	pmKeys = []string{"persistent_memory"}
)

// foreignKeys has, for each starter, the keys that do not belong to its benchmark.
var foreignKeys = map[string][]string{
	"spc1": slices.Concat(spc2Keys, sniaKeys),
	"spc2": slices.Concat(spc1Keys, sniaKeys),
	"pts":  slices.Concat(spcKeys, spc1Keys, spc2Keys, pmKeys),
	"ssd":  slices.Concat(spcKeys, spc1Keys, spc2Keys, pmKeys),
	"pm":   slices.Concat(spcKeys, spc1Keys, spc2Keys, ptsKeys),
}

func isUnder(key string, parents []string) bool {
	return slices.ContainsFunc(parents, func(parent string) bool { return strings.HasPrefix(key+".", parent+".") })
}

// leaf is a key that holds a value, or a list of plain values.
type leaf struct {
	key   string
	value reflect.Value
}

// keysUnder lists the keys of a part of a disclosure. It gives each list of entries one entry.
func keysUnder(key string, v reflect.Value) (leaves []leaf) {
	entry := v
	if v.Kind() == reflect.Slice {
		entry = reflect.New(v.Type().Elem()).Elem()
	}
	var names []string
	if entry.Kind() == reflect.Struct {
		names, _ = input.Fields(entry)
	}
	if names == nil {
		return []leaf{{key, v}}
	}
	if v.Kind() == reflect.Slice {
		v.Set(reflect.MakeSlice(v.Type(), 1, 1))
		entry = v.Index(0)
	}
	_, fields := input.Fields(entry)
	for _, name := range names {
		leaves = append(leaves, keysUnder(strings.TrimPrefix(key+"."+name, "."), fields[name])...)
	}
	return leaves
}

// keysIn lists the keys of a YAML document, as keysUnder names them.
func keysIn(key string, node any) (keys []string) {
	switch node := node.(type) {
	case map[string]any:
		for name, child := range node {
			keys = append(keys, keysIn(strings.TrimPrefix(key+"."+name, "."), child)...)
		}
		return keys
	case []any:
		return keysIn(key, node[0])
	}
	return []string{key}
}

func TestAStarterOffersEveryKeyOfItsBenchmarkAndNoOther(t *testing.T) {
	t.Parallel()
	for _, benchmark := range templates.Benchmarks() {
		files := testkit.Must(templates.Starter(benchmark))
		at := slices.IndexFunc(files, func(f templates.File) bool { return f.Name == "disclosure.yaml" })
		var starter any
		testkit.Check(t, yaml.Unmarshal(files[at].Data, &starter))
		offered := keysIn("", starter)
		for _, l := range keysUnder("", reflect.ValueOf(&disclosure.Disclosure{}).Elem()) {
			if foreign := isUnder(l.key, foreignKeys[benchmark]); foreign == slices.Contains(offered, l.key) {
				t.Errorf("%s: %s is listed as foreign: %t, and offered: %[3]t", benchmark, l.key, foreign)
			}
		}
	}
}

// printed is what a report shows, apart from its findings and their counts.
func printed(t *testing.T, run *results.Run, d *disclosure.Disclosure) string {
	t.Helper()
	report := *modelsOf(t, run, d).named(t, section.PageFile).document
	report.Blocks = slices.DeleteFunc(flatten(report.Blocks), func(b doc.Block) bool {
		table, isTable := b.(doc.Table)
		_, isTiles := b.(doc.Tiles)
		return isTiles || isTable && table.Columns[0].Title == "Status"
	})
	texts := textsOf(&report)
	for _, p := range blocksOf[doc.Picture](&report) {
		texts = append(texts, p.Name)
	}
	return strings.Join(texts, "\n")
}

var numeral = regexp.MustCompile(`\d[\d,]*(\.\d+)?`)

func numbersIn(text string) map[float64]bool {
	found := map[float64]bool{}
	for _, digits := range numeral.FindAllString(text, -1) {
		found[testkit.Must(strconv.ParseFloat(strings.ReplaceAll(digits, ",", ""), 64))] = true
	}
	return found
}

// filler gives keys values that the report would not otherwise have.
type filler struct {
	picture []byte
	taken   map[float64]bool
	days    int

	// What was given, by key.
	texts   map[string]string
	numbers map[string]float64
	// choices have too few values for one to be unique. Each function makes another choice.
	choices map[string]func()
}

func (f *filler) text(key string) string {
	f.texts[key] = "Given for " + key + " alone"
	return f.texts[key]
}

// number is under 1,000 units, so that a capacity stays in GB, and a tenth of it is a percentage.
func (f *filler) number(key string, perUnit float64) int64 {
	n := 601.0
	for f.taken[n/perUnit] {
		n++
	}
	f.taken[n/perUnit] = true
	f.numbers[key] = n / perUnit
	return int64(n)
}

func (f *filler) fill(t *testing.T, key string, v reflect.Value) {
	switch p := v.Addr().Interface().(type) {
	case *string:
		*p = f.text(key)
	case *int64:
		*p = f.number(key, 1)
	case *disclosure.Capacity:
		*p = disclosure.Capacity(f.number(key, 1) * 1e9)
	case *decimal.Decimal:
		*p = decimal.New(f.number(key, 10), -1)
	case *disclosure.Percent:
		p.Decimal = decimal.New(f.number(key, 10), -1)
	case *disclosure.Date:
		f.days++
		p.Time = time.Date(2041, 1, f.days, 0, 0, 0, 0, time.UTC)
		f.texts[key] = p.String()
	case *disclosure.Availability:
		f.fill(t, key, reflect.ValueOf(&p.Date).Elem())
	case *disclosure.Currency:
		*p = "CHF"
		f.texts[key] = "CHF"
	case *disclosure.Picture:
		p.File = disclosure.File{Name: f.text(key), Data: f.picture}
	case *disclosure.File:
		*p = disclosure.File{Name: f.text(key), Data: []byte("text")}
	case *bool:
		f.choices[key] = func() { *p = !*p }
	case *[]int:
		*p = []int{2}
		f.choices[key] = func() { *p = []int{3} }
	default:
		f.fillWithin(t, key, v)
	}
}

func (f *filler) fillWithin(t *testing.T, key string, v reflect.Value) {
	switch v.Kind() {
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		f.fill(t, key, v.Elem())
	case reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 1, 1))
		f.fill(t, key, v.Index(0))
	default:
		t.Fatalf("%s: this test cannot make a %s", key, v.Type())
	}
}

// priceList stands in for the loading of one. Its only line is described by the list's name.
func priceList(items disclosure.File) []disclosure.Line {
	if !items.Given() {
		return nil
	}
	return []disclosure.Line{{
		Description: items.Name,
		Category:    disclosure.Categories()[0],
		Quantity:    decimal.New(1, 0),
		UnitPrice:   decimal.New(1, 6),
	}}
}

func TestEveryKeyReachesTheReport(t *testing.T) {
	t.Parallel()
	for example, notRun := range map[string][]string{
		"spc1":             replicationKeys,
		"spc1-replication": nil,
		"spc2":             energyKeys,
		"spc2-energy":      nil,
		"pts":              nil,
		"ssd":              nil,
		"pm-replay":        nil,
		"pm-individual":    nil,
	} {
		t.Run(example, func(t *testing.T) {
			t.Parallel()
			run, usual := load(t, example)
			everyKeyReaches(t, run, usual, slices.Concat(foreignKeys[string(run.Benchmark())], notRun))
		})
	}
}

func everyKeyReaches(t *testing.T, run *results.Run, usual *disclosure.Disclosure, apart []string) {
	f := &filler{
		picture: fixture.Disclosure(t, fixture.SPC1Disclosure).Sponsor.Logo.Data,
		taken:   numbersIn(printed(t, run, usual)),
		texts:   map[string]string{},
		numbers: map[string]float64{},
		choices: map[string]func(){},
	}
	d := &disclosure.Disclosure{}
	for _, l := range keysUnder("", reflect.ValueOf(d).Elem()) {
		if !isUnder(l.key, apart) {
			f.fill(t, l.key, l.value)
		}
	}
	d.Pricing.Lines = priceList(d.Pricing.Items)
	d.Extensions.Replication.Pricing.Lines = priceList(d.Extensions.Replication.Items)

	text := printed(t, run, d)
	for key, want := range f.texts {
		if !strings.Contains(text, want) {
			t.Errorf("%s is lost: the report lacks %q", key, want)
		}
	}
	numbers := numbersIn(text)
	for key, want := range f.numbers {
		if !numbers[want] {
			t.Errorf("%s is lost: the report lacks %g", key, want)
		}
	}
	for _, key := range slices.Sorted(maps.Keys(f.choices)) {
		before := text
		f.choices[key]()
		if text = printed(t, run, d); text == before {
			t.Errorf("%s is lost: the report is the same whatever it says", key)
		}
	}
}

func TestAKeyReachesTheReportWithoutItsNeighbours(t *testing.T) {
	t.Parallel()
	run, d := load(t, "spc1-replication")
	d.Pricing.Maintenance.DaysPerWeek = nil
	d.Submission.DerivedFrom.Accepted.Time = time.Date(2041, 1, 2, 0, 0, 0, 0, time.UTC)
	d.Extensions.Replication.Pricing.Lines[0].Discount.Basis = "A basis of the extension's own"
	text := printed(t, run, d)
	for _, want := range []string{"24 hours a day", "January 2, 2041", "A basis of the extension's own"} {
		if !strings.Contains(text, want) {
			t.Errorf("the report lacks %q", want)
		}
	}
}
