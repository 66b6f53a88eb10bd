package input

import "testing"

func TestSameCompany(t *testing.T) {
	for _, c := range []struct {
		a, b string
		same bool
	}{
		{"Example Storage", "example-storage", true},
		{"Example Storage", "Example Storage, Inc.", true},
		{"Example Storage Co., Ltd.", "Example Storage", true},
		{"示例", "示例有限公司", true},
		{"Example Storage GmbH", "Example Storage, Inc.", false},
		{"Example", "Example Reseller", false},
		{"Cis", "Cisco", false},
		{"", "有限公司", false},
	} {
		if got := SameCompany(c.a, c.b); got != c.same {
			t.Errorf("%q and %q: got %t", c.a, c.b, got)
		}
	}
}
