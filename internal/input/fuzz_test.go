package input_test

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/internal/testkit"
)

func FuzzDate(f *testing.F) {
	for _, seed := range []string{"2027-03-23", "23.3.2027", "3/23/27 1:05 PM", "Tuesday, March 23rd, 2027", "2027-03-23T10:00:00.5+01:00", "+05:30"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if !strings.ContainsAny(text, "/.") { // a name is looked up among the system's files
			_, _ = input.Zone(text)
		}
		when, err := input.UnknownOrder.Time(text, time.UTC)
		if err != nil {
			return
		}
		for _, order := range []input.DateOrder{input.DayFirst, input.MonthFirst} {
			if other, err := order.Time(text, time.UTC); err == nil && !other.Equal(when) {
				t.Errorf("%q was taken as unambiguous, but is %v or %v", text, when, other)
			}
		}
	})
}

func FuzzTable(f *testing.F) {
	forms := testkit.TableForms("name,amount,when\n\"a, b\",1234.5,2027-03-23 10:00:00\n")
	for _, name := range []string{"plain", "German", "UTF-16LE", "xlsx"} {
		f.Add(forms[name])
	}
	columns := []input.Column{{Name: "name", Text: true}, {Name: "amount"}, {Name: "when", Optional: true}}
	f.Fuzz(func(t *testing.T, data []byte) {
		table, err := input.ReadTable("f", data, columns)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "f: ") {
				t.Errorf("%q does not name the file", err)
			}
			return
		}
		for i := range table.Rows {
			row := &table.Rows[i]
			if amount := row.Decimal("amount"); row.Err() == nil && amount.IsNegative() {
				t.Errorf("row %d has the amount %s", row.Number(), amount)
			}
			row.Time("when", time.UTC)
		}
	})
}

// FuzzStrictJSON checks that a reader which folds the case of keys, and one which does not, see the same in what is accepted.
func FuzzStrictJSON(f *testing.F) {
	for _, seed := range []string{`{"name":"a:\"","list":[{"name":"b"}]}`, `{"name":"a","NAME":"b"}`, `{"name":"a","name":null}`} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		var folded struct {
			Name any `json:"name"`
			List any `json:"list"`
		}
		if input.StrictJSON(data, &folded) != nil {
			return
		}
		var exact map[string]any
		if json.Unmarshal(data, &exact) == nil && !reflect.DeepEqual([]any{folded.Name, folded.List}, []any{exact["name"], exact["list"]}) {
			t.Errorf("%s reads as %v and as %v", data, folded, exact)
		}
	})
}
