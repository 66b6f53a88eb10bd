package meter

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"time"

	"github.com/assay-storage/assay/internal/human"
)

// labels are the columns that say which input a row is of, in a log that has a row for each.
type labels struct {
	columns []int
	shared  bool
}

func (t *table) labels() labels {
	if at := t.column("input", "acinput", "channel"); at >= 0 {
		return labels{columns: []int{at}, shared: true}
	}
	var l labels
	for _, name := range []string{"host", "hostname", "device", "pdu", "feed", "outlet", "psu", "sensor", "name"} {
		at := t.column(name)
		// Such a column may hold the watts themselves.
		if at >= 0 && !t.cellsAreWatts(at) {
			l.columns = append(l.columns, at)
		}
	}
	return l
}

func (l labels) of(r row) string {
	var words []string
	for _, at := range l.columns {
		words = append(words, r.cell(at))
	}
	return strings.Join(words, " ")
}

// inputs reads every row.
func (t *table) inputs(clock *clock, columns []powerColumn) (inputs []*Input, err error) {
	labels := t.labels()
	byName := map[string]*Input{}
	blanks := 0
	var previous time.Time
	for _, r := range t.rows {
		at, err := clock.read(r)
		if err != nil {
			return nil, fmt.Errorf("row %d: %w", r.number, err)
		}
		at = nearestTo(previous, at)
		previous = at
		for _, c := range columns {
			watts, err := t.watts(r, c)
			if err != nil {
				return nil, fmt.Errorf("row %d: %s: %w", r.number, c.heading, err)
			}
			name := labels.of(r)
			if len(columns) > 1 {
				name += " " + c.heading
			}
			name = fmt.Sprintf("%.100s", strings.TrimSpace(name))
			in := byName[name]
			if in == nil {
				in = &Input{Name: name, Shared: labels.shared && labels.of(r) != ""}
				byName[name] = in
				inputs = append(inputs, in)
			}
			if len(inputs) > maxInputs {
				return nil, fmt.Errorf("row %d: more than %d inputs; choose some with --column", r.number, maxInputs)
			}
			if math.IsNaN(watts) {
				blanks++
			} else {
				in.Readings = append(in.Readings, Reading{At: at, Watts: watts, Row: r.number})
			}
		}
	}
	if blanks > 0 {
		t.note("What is blank or marked as no reading is left out: %s.", human.Count(blanks, "value"))
	}
	return inputs, t.settle(inputs, labels)
}

var totalName = regexp.MustCompile(`(?i)total|\bsum\b|sigma|Σ`)

// settle refuses inputs that would give a wrong sum.
func (t *table) settle(inputs []*Input, labels labels) error {
	totals := 0
	for _, in := range inputs {
		if len(in.Readings) == 0 {
			return fmt.Errorf("%s has no reading at all; check the meter, or choose the others with --column",
				strings.TrimSpace("the input "+in.Name))
		}
		if totalName.MatchString(in.Name) {
			totals++
		}
		t.averageRepeats(in)
	}
	if labels.columns != nil && totals > 0 && totals < len(inputs) {
		return fmt.Errorf("some rows of its column %s are totals of the others, and would be counted twice; "+
			"log only the totals, or only the others", t.headings[labels.columns[0]])
	}
	if len(inputs) == 1 && !inputs[0].Shared {
		inputs[0].Name = ""
	}
	return nil
}

// averageRepeats joins the readings that a meter took faster than its clock counts. Where many
// times come twice in a table of unknown make, they may be of two inputs, and are left to be refused.
func (t *table) averageRepeats(in *Input) {
	var joined []Reading
	together := 0.0
	for _, r := range in.Readings {
		if len(joined) == 0 || !r.At.Equal(joined[len(joined)-1].At) {
			joined = append(joined, r)
			together = 1
			continue
		}
		together++
		last := &joined[len(joined)-1]
		last.Watts += (r.Watts - last.Watts) / together
	}
	repeats := len(in.Readings) - len(joined)
	if repeats > 0 && (t.oneMeter || repeats <= len(joined)/10) {
		in.Readings = joined
		t.note("Readings of one time were averaged, which took the place of %s.", human.Count(repeats, "row"))
	}
}
