package input

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
)

// Limits on one JSON document of our own.
const (
	maxJSONDepth = 16
	maxJSONKeys  = 256 // in one object
	maxJSONItems = 2_000_000
	// An empty object takes two bytes to write, and hundreds to hold.
	maxJSONObjects = 250_000
)

// StrictJSON decodes one document that this program wrote. It refuses what
// two JSON readers could read differently: a key given twice, and a key in
// any spelling but plain lower case, which encoding/json would fold.
func StrictJSON[T any](data []byte, target *T) error {
	if err := checkKeys(data); err != nil {
		return err
	}
	d := json.NewDecoder(bytes.NewReader(data))
	d.DisallowUnknownFields()
	if err := d.Decode(target); errors.Is(err, io.EOF) {
		return errors.New("is empty")
	} else if err != nil {
		return err
	}
	if len(bytes.TrimSpace(data[d.InputOffset():])) > 0 {
		return errors.New("has text after its end")
	}
	return nil
}

// checkKeys leaves syntax errors to the decoder.
func checkKeys(data []byte) error {
	var (
		keys           [][]byte // of all open objects
		open           []int    // where each open object's keys begin
		last           []byte   // the latest string
		items, objects int
	)
	for i := 0; i < len(data); i++ {
		switch data[i] {
		case '"':
			start := i + 1
			for i++; i < len(data) && data[i] != '"'; i++ {
				if data[i] == '\\' {
					i++
				}
			}
			last = data[start:min(i, len(data))]
		case ',':
			if items++; items > maxJSONItems {
				return fmt.Errorf("has more than %d values", maxJSONItems)
			}
		case '{':
			if objects++; objects > maxJSONObjects {
				return fmt.Errorf("has more than %d objects", maxJSONObjects)
			}
			fallthrough
		case '[':
			if open = append(open, len(keys)); len(open) > maxJSONDepth {
				return fmt.Errorf("is nested more than %d deep", maxJSONDepth)
			}
		case '}', ']':
			if len(open) > 0 {
				keys, open = keys[:open[len(open)-1]], open[:len(open)-1]
			}
		case ':':
			if len(open) == 0 {
				return nil
			}
			siblings := keys[open[len(open)-1]:]
			switch {
			case slices.ContainsFunc(last, func(b byte) bool { return (b < 'a' || b > 'z') && (b < '0' || b > '9') && b != '_' }):
				return fmt.Errorf("unknown key %.40q", last)
			case slices.ContainsFunc(siblings, func(k []byte) bool { return bytes.Equal(k, last) }):
				return fmt.Errorf("key %.40q is given twice", last)
			case len(siblings) >= maxJSONKeys:
				return fmt.Errorf("has an object with more than %d keys", maxJSONKeys)
			}
			keys = append(keys, last)
		}
	}
	return nil
}
