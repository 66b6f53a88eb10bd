package pdf

import (
	"slices"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/render/typeface"
)

type page struct {
	strips []strip
	// section is the chapter at its top, and onward the one at its foot.
	section, onward string
	// fill is the share of the room under its header that is used.
	fill         float64
	opensChapter bool
}

// stretch is the strips from one forced break to the next, and what opens each of their pages.
type stretch struct{ header, strips []strip }

func (s stretch) empty() bool {
	return !slices.ContainsFunc(s.strips, func(s strip) bool { return s.height > 0 })
}

// stretches has no empty one, unless there is nothing else.
func stretches(strips []strip) (all []stretch) {
	var current stretch
	for _, s := range strips {
		if s.start == atTop && !current.empty() {
			all = append(all, current)
			current.strips = nil
		}
		if s.header != nil {
			current.header = *s.header
			continue
		}
		current.strips = append(current.strips, s)
	}
	if !current.empty() || all == nil {
		all = append(all, current)
	}
	return all
}

// underHeader is the space between a page's header and its body.
const underHeader = 10

func (w *writer) paginate(strips []strip) (pages []page) {
	var section string
	for _, s := range stretches(strips) {
		header := stack(s.header)
		header.y = w.top
		top := w.top
		if len(s.header) > 0 {
			top += header.height + underHeader
		}
		for _, l := range breakUp(s.strips, w.bottom-top) {
			p := page{section: section, onward: section}
			if len(s.header) > 0 {
				p.strips = []strip{header}
			}
			p.fill = p.set(l, top, len(pages)+1) / (w.bottom - top)
			section = p.onward
			pages = append(pages, p)
		}
	}
	if pages == nil {
		return []page{{}}
	}
	return pages
}

// set puts a leaf's strips on the page with the given number, and returns the height that they take.
func (p *page) set(l leaf, top float64, number int) (used float64) {
	for _, s := range slices.Concat(l.strips[0].repeat, l.strips) {
		s = s.squeezed(l.squeeze)
		if s.place != nil {
			s.place.page = number
			if s.place.Level == 1 {
				p.onward = s.place.Text
			}
			if s.place.Level == 1 && used == 0 {
				p.section = s.place.Text
				p.opensChapter = true
			}
		}
		if used > 0 {
			used += s.before
		}
		s.y = top + used
		used += s.height
		if s.draw != nil {
			p.strips = append(p.strips, s)
		}
	}
	return used
}

// PageUse says how a page is used.
type PageUse struct {
	Chapter string
	// Fill is the share of its room that is taken.
	Fill float64
	// OpensChapter is true if a chapter's heading is at its top.
	OpensChapter bool
}

// Survey lays a document out, without drawing it.
func Survey(d *doc.Document, fonts *typeface.Set) (uses []PageUse) {
	w := newWriter(d, fonts)
	for _, p := range w.paginate(w.layout(d.Blocks, w.width())) {
		uses = append(uses, PageUse{p.section, p.fill, p.opensChapter})
	}
	return uses
}
