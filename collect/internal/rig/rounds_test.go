package rig

import (
	"math"
	"testing"
)

func TestARoundInWhichNothingCompletedIsPutInWords(t *testing.T) {
	none := math.NaN()
	for _, c := range []struct {
		tracked []float64
		words   string
		steady  bool
	}{
		{[]float64{none}, "no request completed", false},
		{[]float64{200, 200, 200, 200, none}, "no request completed; a round of the window has no figure: not steady", false},
		{[]float64{none, 200, 200, 200, 200}, "200.0 ms; a round of the window has no figure: not steady", false},
		{[]float64{none, 200, 200, 200, 200, 200}, "200.0 ms; range 0.0%, slope 0.0%: steady", true},
	} {
		if words, steady := progressOf(c.tracked, "ms"); words != c.words || steady != c.steady {
			t.Errorf("%v: %q, steady %t", c.tracked, words, steady)
		}
	}
}
