package metrics

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/internal/testkit"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

func sample(phase string, part results.SubPhase, requests int64, response time.Duration) results.Sample {
	counts := results.Counts{Requests: requests, Bytes: 8192 * requests, Response: response * time.Duration(requests)}
	return results.Sample{Phase: phase, Part: part, Length: 10 * time.Minute, Streams: []results.StreamCounts{{Counts: counts}}}
}

func runOf(b results.Benchmark, samples ...results.Sample) *results.Run {
	return &results.Run{Parts: []*results.Part{{Header: results.Header{Benchmark: b, Origin: results.Imported}, Samples: samples}}}
}

func line(price, discount string) disclosure.Line {
	l := disclosure.Line{Quantity: decimal.NewFromInt(1), UnitPrice: decimal.RequireFromString(price)}
	l.Discount.Percent.Decimal = decimal.RequireFromString(discount)
	return l
}

func hasJSON(t *testing.T, f *Figures, wanted ...string) {
	t.Helper()
	got := string(testkit.Must(json.Marshal(f)))
	for _, want := range wanted {
		if !strings.Contains(got, want+",") {
			t.Errorf("no %s in %s", want, got)
		}
	}
}

var appendixD = runOf(results.SPC1, sample(spec.RampD100, results.Measurement, 10_001_522*600+599, 418*time.Microsecond))

func TestAppendixD(t *testing.T) {
	d := &disclosure.Disclosure{}
	d.Storage.Devices = []disclosure.Device{{Count: 576, Capacity: 400 * spec.GB}}
	d.Storage.ASUCapacity = []disclosure.Capacity{40_703.4e9, 40_703.4e9, 9_046.1e9}
	d.Pricing = disclosure.Pricing{Currency: "USD", Lines: []disclosure.Line{line("6442522.88", "0")}}
	hasJSON(t, testkit.Must(Compute(appendixD, d)), `"iops":10001522`, `"response_ms":0.418`, `"asu_capacity_gb":90452`,
		`"price_per_kiops":"644.16"`, `"price_per_gb":"71.23"`, `"utilization_percent":39.26`, `"physical_capacity_gb":230400`)
}

func TestReferencePriceList(t *testing.T) {
	path := filepath.Join(testkit.Reference(t, ".."), "examples", "disclosure.yaml")
	if _, err := os.Stat(path); err != nil {
		t.Skip("the reference data has no examples beside it")
	}
	hasJSON(t, testkit.Must(Compute(appendixD, testkit.Must(disclosure.Load(path, disclosure.Options{})))), `"total_price":"6442522.88"`, `"price_per_kiops":"644.16"`, `"price_per_gb":"71.23"`)
}

func TestSpaceRatiosAreTruncated(t *testing.T) {
	d := &disclosure.Disclosure{}
	d.Storage.Devices = []disclosure.Device{{Count: 10, Capacity: 1000}}
	d.Storage.ASUCapacity = []disclosure.Capacity{1800, 1800, 400}
	d.Storage.FreeSpace = disclosure.FreeSpace{AfterVolumeCreation: new(disclosure.Capacity(5390)), AfterRepeatability: new(disclosure.Capacity(4270))}
	hasJSON(t, testkit.Must(Compute(appendixD, d)), `"space_optimization_ratio":3.57`, `"space_effectiveness_ratio":1.92`)

	measured := runOf(results.SPC1)
	measured.First().Events = []results.Event{{FreeSpace: &results.FreeSpace{Moment: results.AfterRepeatability, Bytes: new(int64(3390))}}}
	hasJSON(t, testkit.Must(Compute(measured, d)), `"space_optimization_ratio":2`)
}

func TestAbsentEvidenceGivesNoFigure(t *testing.T) {
	hasJSON(t, testkit.Must(Compute(runOf(results.SPC1), nil)), `"iops":null`, `"overall_response_ms":null`, `"total_price":null`, `"utilization_percent":null`)
}

func TestOverallResponseTimeIsTheAreaUnderTheCurve(t *testing.T) {
	var samples []results.Sample
	for i, p := range spec.RampDown {
		samples = append(samples, sample(p.Name, results.Transition, 1, time.Hour), sample(p.Name, results.Measurement, 600*p.Percent, time.Duration(6-i)*time.Millisecond))
	}
	want := (5.5*5 + 4.5*5 + 3.5*10 + 2.5*30 + 1.5*40) / 90
	if got := *testkit.Must(Compute(runOf(results.SPC1, samples...), nil)).SPC1.OverallResponseMs; math.Abs(got-want) > 1e-12 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestResponseTimeIsWeightedByRequests(t *testing.T) {
	run := runOf(results.Custom, sample("p", results.Measurement, 900, time.Millisecond), sample("p", results.Measurement, 100, 11*time.Millisecond), sample("p", results.Drain, 5, time.Second))
	if p := testkit.Must(Compute(run, nil)).Phases[0]; p.ResponseMs != 2 || p.Measured.Requests != 1000 {
		t.Errorf("%+v", p)
	}
}

func TestDiscountsApplyInOrder(t *testing.T) {
	for currency, want := range map[disclosure.Currency][2]string{"USD": {"1184.04", "0.12"}, "JPY": {"1184", "1"}, "KWD": {"1184.034", "0.119"}} {
		packaged, third := line("1000.05", "20"), line("500", "0")
		packaged.Package, third.ThirdParty = "bundle", true
		d := &disclosure.Disclosure{Pricing: disclosure.Pricing{
			Currency: currency, Lines: []disclosure.Line{packaged, third},
			Packages: []disclosure.Package{{Name: "Bundle", Discount: line("0", "10").Discount}}, OverallDiscount: line("0", "5").Discount,
		}}
		hasJSON(t, testkit.Must(Compute(appendixD, d)), `"total_price":"`+want[0]+`"`, `"price_per_kiops":"`+want[1]+`"`, `"discount_percent":21.07`)
	}
}
