package metrics

import (
	"testing"

	"github.com/shopspring/decimal"

	"github.com/assay-storage/assay/internal/testkit"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

func TestPricesAreComparedOnlyWithinOneMarket(t *testing.T) {
	priced := func(currency disclosure.Currency, country string) Entrant {
		line := disclosure.Line{Quantity: decimal.NewFromInt(1), UnitPrice: decimal.NewFromInt(100)}
		return Entrant{"run", example(), &disclosure.Disclosure{Pricing: disclosure.Pricing{Currency: currency, TargetCountry: country, Lines: []disclosure.Line{line}}}}
	}
	for other, allowed := range map[Entrant]bool{priced("USD", "usa"): true, priced("EUR", "USA"): false, priced("USD", "China"): false, priced("USD", ""): false} {
		c := testkit.Must(Compare([]Entrant{priced("USD", "USA"), other}))
		if (len(c.Prices) > 0) != allowed || (c.PricesRefused == "") != allowed || len(c.Figures) == 0 || !c.IdenticalPerformance {
			t.Errorf("%+v: %+v", other.Disclosure.Pricing, c)
		}
	}
}

func TestOneNanosecondMakesPerformanceDataDiffer(t *testing.T) {
	entrants := []Entrant{{Run: example()}, {Run: example()}}
	if entrants[1].Run.First().Samples[5].Streams[0].Response++; testkit.Must(Compare(entrants)).IdenticalPerformance {
		t.Error("they are called identical")
	}
	entrants[1].Run.First().Benchmark = results.Custom
	_, err := Compare(entrants)
	testkit.Refused(t, err, "one benchmark")
}
