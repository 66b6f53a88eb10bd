package pdf

import "math"

// cost ranks the ways of breaking strips into pages. It is whole, so that rounding rarely decides.
type cost int

// What it costs to end a page at a place.
const (
	withinTable      cost = 15
	withinShortTable cost = 400
	// tied parts a heading from its text, or leaves a line or a row alone. Only what is taller than a page pays it.
	tied cost = 50_000
)

// What a page costs.
const (
	anyPage cost = 300
	// allBlank and allSqueezed are scaled by the square of the share, which spreads both evenly.
	allBlank    cost = 1000
	allSqueezed cost = 150
	// runningOn is for a section that asked for a page of its own, and does not get one.
	runningOn   cost = 1500
	nearlyEmpty cost = 5000
)

// LeastFill is the share of its room under which a page is nearly empty.
const LeastFill = 0.3

// load is what the strips of one page come to.
type load struct{ height, give float64 }

// opening is the load of a page that has one strip.
func opening(s strip) load {
	l := load{s.height, s.give}
	for _, heading := range s.repeat {
		l.height += heading.height
	}
	return l
}

func (l *load) add(s strip) {
	if l.height > 0 {
		l.height += s.before
		l.give += gapGive * s.before
	}
	l.height += s.height
	l.give += s.give
}

// squeeze is the share of its give that the load must lose to fit. Over 1, it cannot.
func (l load) squeeze(room float64) float64 {
	const slack = 0.01
	if l.height <= room+slack {
		return 0
	}
	return (l.height - room) / max(l.give, slack)
}

func (c cost) times(share float64) cost { return cost(math.Round(float64(c) * share)) }

// price is the cost of a page with the load. One that closes a section is expected to have room left.
func (l load) price(room float64, closes bool) cost {
	squeeze := min(l.squeeze(room), 1)
	fill := min(l.height/room, 1)
	price := anyPage + allSqueezed.times(squeeze*squeeze)
	if !closes {
		price += allBlank.times((1 - fill) * (1 - fill))
	}
	if fill < LeastFill {
		price += nearlyEmpty.times(2 - fill/LeastFill)
	}
	return price
}

// leaf is the strips of one page, and the share of their give that they lose.
type leaf struct {
	strips  []strip
	squeeze float64
}

// breakUp finds the cheapest pages for all the strips together, as TeX does for the lines of a paragraph.
// So a chapter's last few lines are drawn back onto the page before, or else are given company.
func breakUp(strips []strip, room float64) (leaves []leaf) {
	// best[i] is the first page of the cheapest way to set the strips from i on, and total[i] is that way's cost.
	best := make([]leaf, len(strips))
	total := make([]cost, len(strips)+1)
	for i := len(strips) - 1; i >= 0; i-- {
		total[i] = math.MaxInt
		l := opening(strips[i])
		var passed cost
		for end := i + 1; ; end++ {
			last := end == len(strips)
			closes := last || strips[end].start == atTopIfFair
			price := l.price(room, closes) + passed + total[end]
			if !last {
				price += strips[end-1].hold
			}
			if price <= total[i] {
				total[i] = price
				best[i] = leaf{strips[i:end], min(l.squeeze(room), 1)}
			}
			if last {
				break
			}
			if closes {
				passed += runningOn
			}
			l.add(strips[end])
			if l.squeeze(room) > 1 {
				break
			}
		}
	}
	for i := 0; i < len(strips); i += len(best[i].strips) {
		leaves = append(leaves, best[i])
	}
	return leaves
}
