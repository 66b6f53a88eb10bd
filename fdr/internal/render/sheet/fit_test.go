package sheet

import (
	"slices"
	"strings"
	"testing"
)

func TestColumnsFitWhatTheyHold(t *testing.T) {
	t.Parallel()
	s := Sheet{Widths: []float64{5, 5, 5, 70}}
	s.Add(Text(strings.Repeat("a title that runs on ", 9)))
	s.Head("name", "bytes", "a heading that is far too long for one line", "why")
	s.Add(Text("twelve chars"), Number(1234567890123.0, 2), Number(1, 0), Text(strings.Repeat("x", 200)))
	s.Add()
	s.Add(Text("digest"), Text(strings.Repeat("0", 64)))
	fitted := s.fitted()
	if want := []float64{14, 22, 20, 70}; !slices.Equal(fitted.Widths, want) {
		t.Errorf("the widths are %v, want %v", fitted.Widths, want)
	}
	if !fitted.Rows[2][3].Style.Wrap || fitted.Rows[4][1].Style.Wrap || fitted.Rows[0][0].Style.Wrap {
		t.Error("long text must wrap within a table, and run on outside one")
	}
	if s.Widths[0] != 5 || s.Rows[2][3].Style.Wrap {
		t.Error("the caller's sheet has changed")
	}
}

func TestHeadingsAreAlignedAsTheirColumns(t *testing.T) {
	t.Parallel()
	var s Sheet
	s.Head("text", "numbers", "text", "empty")
	s.Add(Text("a"), Number(1, 0), Text("b"))
	s.Add(Text("a"), Text("none"), Text("b"))
	s.Add(Text("a"), Number(2, 0), Text("b"))
	s.Head("numbers", "text")
	s.Add(Number(1, 0), Text("c"))
	s.Add()
	s.Add(Number(1, 0), Text("outside a table"))
	rows := s.fitted().Rows
	for row, want := range map[int][]bool{0: {false, true, false, true}, 2: {false, true, false}, 4: {true, false}} {
		for i, c := range rows[row] {
			if c.Style.right != want[i] {
				t.Errorf("row %d, column %d is on the right: %t", row, i, c.Style.right)
			}
		}
	}
	if !rows[1][2].Style.indented || !rows[7][1].Style.indented || rows[1][0].Style.indented {
		t.Error("text must stand clear of the numbers before it, and only then")
	}
}
