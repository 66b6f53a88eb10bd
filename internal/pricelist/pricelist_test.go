package pricelist

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
	"github.com/shopspring/decimal"

	"github.com/assay-storage/assay/internal/testkit"
)

func totalOf(l *List) string { return l.Sums().Total.StringFixed(Places(l.Currency)) }

// expect checks for a total or, after a ! sign, for a refusal with each of the words between | signs.
func expect(t *testing.T, data []byte, terms Terms, want string) *List {
	t.Helper()
	list, err := Read("f", data, terms)
	if says, refused := strings.CutPrefix(want, "! "); refused {
		if err == nil {
			t.Fatalf("the total is %s, want a refusal", totalOf(list))
		}
		testkit.Refused(t, err, strings.Split(says, "|")...)
		t.Log(err)
	} else if total, _, _ := strings.Cut(want, " "); err != nil {
		t.Fatal(err)
	} else if totalOf(list) != total {
		t.Errorf("the total is %s, want %s", totalOf(list), total)
	}
	return list
}

func TestQuotations(t *testing.T) {
	for _, f := range testkit.Must(txtar.ParseFile("testdata/quotations.txtar")).Files {
		t.Run(f.Name, func(t *testing.T) {
			currency, want, _ := strings.Cut(f.Name, " ")
			expect(t, f.Data, Terms{Currency: currency}, want)
		})
	}
}

func TestListsThatWereOnceMisread(t *testing.T) {
	read := func(name, currency, want string) *List {
		return expect(t, testkit.Must(os.ReadFile("testdata/"+name)), Terms{Currency: currency}, want)
	}
	read("dropped-discount.csv", "USD", "45000.00")
	read("merged-discount.xlsx", "USD", "750.00")
	read("yuan-format.xlsx", "USD", "! formatted as ¥ (yuan), but pricing.currency is USD")
	read("yuan-format.xlsx", "JPY", "! formatted as ¥ (yuan)")
	read("yuan-format.xlsx", "CNY", "1500.00")
	if l := read("lump-sum.csv", "CNY", "75000.00").LumpSums[0]; l.Basis != "Published schedule" ||
		l.Amount.String() != "30000" {
		t.Errorf("the lump sum is %+v", l)
	}
	if items := read("gbk.csv", "CNY", "4000.00").Items; items[0].Description != "控制器" ||
		items[1].Description != "固态硬盘" {
		t.Errorf("%+v", items)
	}
	var categories []string
	for _, item := range read("quote.csv", "USD", "146733.60").Items {
		categories = append(categories, item.Category)
	}
	if got := fmt.Sprint(categories); got != "[hardware hardware software hardware hardware maintenance]" {
		t.Error(got)
	}
}

func TestHeadingsGiveTheCategory(t *testing.T) {
	const list = `Description,Qty,Unit Price
1. Hardware
Controllers
a,1,1
Expansion
b,1,1
includes 3 years of support.
c,1,1
Software support
d,1,1
Professional services
Installation,1,1
Storage arrays
e,1,1
Odds and ends
f,1,1
`
	var got []string
	for _, item := range expect(t, []byte(list), Terms{}, "7.00").Items {
		got = append(got, item.Category)
	}
	if want := "hardware,hardware,hardware,maintenance,fees,hardware,"; strings.Join(got, ",") != want {
		t.Errorf("got %q, want %s", got, want)
	}
}

func TestADiscountOfTheDisclosuresIsTakenOffOnce(t *testing.T) {
	const items = "Description,Source,Qty,Unit Price,Amount\nArray,Sponsor,1,1000,1000\nSwitch,Other,1,200,200\n"
	terms := Terms{Currency: "USD", Overall: Discount{Percent: decimal.NewFromInt(10)}}
	for rows, want := range map[string]string{
		"":                                     "1100.00",
		"Total,,,,1200":                        "1100.00",
		"Total,,,,1100":                        "1100.00",
		"Total,,,,1080":                        "! is 1080",
		"Discount,,,,-100\nTotal,,,,1100":      "1100.00",
		"Discount,,,,-120\nTotal,,,,1080":      "! takes off 120.00|comes to 100.00",
		"Trade-in,,,,-50\nTotal,,,,1150":       "1055.00",
		"Rebate,Other,,,-50\nSubtotal,,,,1150": "1050.00",
	} {
		t.Run(rows, func(t *testing.T) { expect(t, []byte(items+rows), terms, want) })
	}
	expect(t, []byte("Description,Qty,Unit Price\nArray,1,1000"), terms, "! no column source")
}

func TestWithoutACurrencyTheSignsMustAgree(t *testing.T) {
	const head = "Description,Qty,Unit Price\n"
	if l := expect(t, []byte(head+"a,1,¥5\nb,1,7円"), Terms{}, "12"); l.Currency != "JPY" {
		t.Errorf("the currency is %q", l.Currency)
	}
	expect(t, []byte(head+"a,1,$5\nb,1,€7"), Terms{}, "! row 3|it is in €, but row 2 has $")
}

func TestASignMustSuitTheCurrency(t *testing.T) {
	for _, c := range []struct {
		currency          string
		admitted, refused []string
	}{
		{"USD", []string{"", "USD", "$", "US$", "美元"}, []string{"€", "EUR", "CA$", "US", "元"}},
		{"CAD", []string{"$", "C$", "CA$"}, []string{"US$", "A$"}},
		{"MOP", []string{"MOP"}, []string{"€"}},
		{"AUD", []string{"A$", "AU$"}, []string{"C$"}},
		{"TWD", []string{"NT$", "元"}, []string{"HK$", "RMB"}},
		{"JPY", []string{"¥", "￥", "JP¥", "円"}, []string{"$", "CN¥", "元"}},
		{"CNY", []string{"¥", "RMB", "RMB¥", "元"}, []string{"円", "JP¥"}},
		// Nothing is known of these currencies' signs.
		{"ZWG", []string{"$"}, []string{"USD"}},
		{"", []string{"€"}, nil},
	} {
		for _, sign := range c.admitted {
			if !admits(c.currency, sign) {
				t.Errorf("%s refuses %q", c.currency, sign)
			}
		}
		for _, sign := range c.refused {
			if admits(c.currency, sign) {
				t.Errorf("%s admits %q", c.currency, sign)
			}
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, file := range testkit.Must(txtar.ParseFile("testdata/quotations.txtar")).Files {
		f.Add(file.Data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if list, err := Read("f", data, Terms{}); err == nil && list.Sums().Total.IsNegative() {
			t.Errorf("the total is %s", totalOf(list))
		}
	})
}

func TestTheSponsorsLinesNeedNotHaveItsLegalForm(t *testing.T) {
	const items = "Description,Source,Qty,Unit Price\nArray,Example,1,1000\nSwitch,Example Reseller,1,200\n"
	list, err := Read("prices.csv", []byte(items), Terms{Currency: "USD", Sponsor: "Example, Inc."})
	if err != nil {
		t.Fatal(err)
	}
	if list.Items[0].ThirdParty || !list.Items[1].ThirdParty {
		t.Errorf("got %+v", list.Items)
	}
}
