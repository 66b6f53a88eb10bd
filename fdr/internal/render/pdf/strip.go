package pdf

// strip is a piece of a block that is never split.
type strip struct {
	height float64
	// before is the space above it, which is dropped at the top of a page.
	before float64
	draw   func(x, y float64)

	// hold is what it costs to end a page after it.
	hold  cost
	start start
	// repeat is drawn first when the strip opens a page: its table's headings.
	repeat []strip
	// header, if not nil, replaces what opens each page from here on.
	header *[]strip
	// give is the height that it can lose on a crowded page, and sized makes it again at another height.
	give  float64
	sized func(height float64) strip
	place *place

	y float64 // once it is on a page
}

// start says whether a strip opens a page.
type start int

const (
	_ start = iota // anywhere
	// atTopIfFair opens one unless that leaves the page before nearly empty.
	atTopIfFair
	atTop
)

// yielding makes a strip that can lose a share of its height.
func yielding(height, share float64, sized func(height float64) strip) strip {
	s := sized(height)
	s.give = height * share
	s.sized = sized
	return s
}

// gapGive is the share of the space above a strip that a crowded page can take.
const gapGive = 0.4

// squeezed takes a share of all that the strip can give.
func (s strip) squeezed(share float64) strip {
	s.before -= share * gapGive * s.before
	if s.sized != nil && share > 0 {
		smaller := s.sized(s.height - share*s.give)
		s.height = smaller.height
		s.draw = smaller.draw
	}
	return s
}

// stack joins strips into one.
func stack(strips []strip) strip {
	var whole strip
	for i := range strips {
		if i > 0 {
			whole.height += strips[i].before
		}
		strips[i].y = whole.height
		whole.height += strips[i].height
	}
	whole.draw = func(x, y float64) {
		for _, s := range strips {
			if s.draw != nil {
				s.draw(x, y+s.y)
			}
		}
	}
	return whole
}
