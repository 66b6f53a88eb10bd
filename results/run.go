package results

import (
	"fmt"
	"time"

	"github.com/assay-storage/assay/sign"
)

// Run is a sealed run, verified and parsed. It has at least one part.
type Run struct {
	Parts []*Part
	// Unread names the litter, and the files beside the run in its archive. No seal covers them.
	Unread []string
}

// Part is what one invocation added to a run.
type Part struct {
	Header
	Samples []Sample
	Events  []Event

	Seal sign.Seal
	// TrustedAs is the signer's name in the reader's list, or empty if the signer is not listed.
	TrustedAs string
	// Files holds every file of the part, as verified, unless it comes from OpenCompact.
	Files map[string][]byte

	compressed map[string]File
}

// Folder is the part's name within the run, such as "01-spc1".
func (h *Header) Folder() string { return fmt.Sprintf("%02d-%s", h.Part, h.Kind) }

// Time gives the wall-clock time of an offset within the part, if the part has a clock.
func (h *Header) Time(offset time.Duration) (time.Time, bool) {
	return h.Started.Add(offset), !h.Started.IsZero()
}

// First is the part that began the run.
func (r *Run) First() *Part { return r.Parts[0] }

// Benchmark names what the run measured.
func (r *Run) Benchmark() Benchmark { return r.First().Benchmark }

// Digest identifies the whole run, since each part names the digest of the one before.
func (r *Run) Digest() sign.Digest { return r.Parts[len(r.Parts)-1].Seal.Digest }

// Origin is Simulated if any part is, and otherwise that of the first part.
func (r *Run) Origin() Origin {
	for _, p := range r.Parts {
		if p.Origin == Simulated {
			return Simulated
		}
	}
	return r.First().Origin
}

// Trusted reports whether every part was sealed by a listed signer.
func (r *Run) Trusted() bool {
	for _, p := range r.Parts {
		if p.TrustedAs == "" {
			return false
		}
	}
	return true
}

// PartsOf returns the parts of one kind, in order.
func (r *Run) PartsOf(kind string) []*Part {
	var parts []*Part
	for _, p := range r.Parts {
		if p.Kind == kind {
			parts = append(parts, p)
		}
	}
	return parts
}

// Written returns what the part's first persistence phase wrote, or nil.
func (p *Part) Written() *Written {
	return find(p, func(e *Event) *Written { return e.Written })
}

// Verified returns what the part's second persistence phase found, or nil.
func (p *Part) Verified() *Verified {
	return find(p, func(e *Event) *Verified { return e.Verified })
}

func find[T any](p *Part, pick func(*Event) *T) *T {
	for i := range p.Events {
		if v := pick(&p.Events[i]); v != nil {
			return v
		}
	}
	return nil
}
