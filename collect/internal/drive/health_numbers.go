package drive

import (
	"encoding/json"
	"math"
	"strconv"
	"strings"
)

// mostCounted is the largest counter that a run can hold.
const mostCounted = 1 << 61

// number is a whole number in a tool's JSON. Versions of nvme-cli print one as an integer, as a float,
// as a string with or without commas, or as the "value" of an object. Anything else leaves it unknown.
type number struct {
	value int64
	known bool
}

// UnmarshalJSON never fails, so that one odd field does not cost the others.
func (n *number) UnmarshalJSON(data []byte) error {
	var object struct {
		Value json.RawMessage `json:"value"`
	}
	if json.Unmarshal(data, &object) == nil {
		data = object.Value
	}
	*n = parseNumber(strings.ReplaceAll(strings.Trim(string(data), `"`), ",", ""))
	return nil
}

func parseNumber(text string) number {
	if value, err := strconv.ParseInt(text, 10, 64); err == nil {
		return number{value, true}
	}
	const exactInFloat = 1 << 53
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || value != math.Trunc(value) || math.Abs(value) > exactInFloat {
		return number{}
	}
	return number{int64(value), true}
}

// count is the number as a counter, or nil if it cannot be one.
func (n number) count() *int64 { return n.times(1) }

// times is count for a counter whose unit is so many bytes.
func (n number) times(unit int64) *int64 {
	if !n.known || n.value < 0 || unit <= 0 || n.value > mostCounted/unit {
		return nil
	}
	return new(n.value * unit)
}

// total adds counters up. It is nil unless all are known.
func total(counters ...number) *int64 {
	var sum int64
	for _, n := range counters {
		if n.count() == nil || n.value > mostCounted-sum {
			return nil
		}
		sum += n.value
	}
	return &sum
}

// celsius is nil for what drives say when they have no sensor: 0 K, 0 °C, or a field with every bit set.
func (n number) celsius() *int64 {
	const coldest, hottest = -60, 150
	if !n.known || n.value == 0 || n.value < coldest || n.value > hottest {
		return nil
	}
	return new(n.value)
}

// fromKelvin is celsius for a number in kelvins.
func (n number) fromKelvin() *int64 {
	const freezing = 273
	n.value -= freezing
	return n.celsius()
}
