package rule

import (
	"fmt"
	"math"
	"time"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

// This file has what the counts alone show of a workload, for measured and imported runs alike.

// NoWrites is why the mix of some imported runs cannot be judged.
const NoWrites = "The table does not show which requests were writes; import it with a writes column."

// HasSize reports whether every request can have been of the given size.
func HasSize(t metrics.Tally, bytes int64) bool {
	if t.Requests == 0 {
		return t.Bytes == 0
	}
	return t.Bytes%t.Requests == 0 && t.Bytes/t.Requests == bytes
}

// WrongSize is the finding for counts that do not have the size. They must have requests.
func WrongSize(subject string, t metrics.Tally, want int64) Finding {
	return Breaks(subject, BytesEach(t), human.Block(want), "The transfer size is wrong.")
}

// BytesEach words the mean size of some requests.
func BytesEach(t metrics.Tally) string {
	return human.Float(float64(t.Bytes)/float64(t.Requests), 2) + " bytes a request"
}

// HasMix reports whether chance explains the writes, if each request is drawn to be a read with the given probability.
func HasMix(t metrics.Tally, reads float64) bool {
	due := float64(t.Requests) * (1 - reads)
	var chance float64
	if reads > 0 && reads < 1 {
		chance = 6*math.Sqrt(due*reads) + 3
	}
	return math.Abs(float64(t.Writes)-due) <= chance
}

// WrongMix is the finding for counts that do not have the mix. They must have requests.
func WrongMix(subject string, t metrics.Tally, reads float64) Finding {
	return Breaks(subject, Fraction(t.Requests-t.Writes, t.Requests).Percent()+" reads",
		human.Float(100*reads, 0)+"% reads", "The mix is not that of the workload.")
}

// Outstanding is the mean number of requests in flight: the rate times the response time.
func Outstanding(t metrics.Tally) float64 {
	if t.Length == 0 {
		return 0
	}
	return t.ResponseNs / float64(t.Length)
}

// WithinDepth checks that no more requests were in flight than the workload allows. A table's rounded
// means get 5%. The requests in flight at one end count whole, which adds up to the longest of them.
func WithinDepth(subject string, t metrics.Tally, depth int) Finding {
	most := float64(depth) * (1.05*float64(t.Length) + float64(min(t.MaxResponse, t.Length)))
	measured := fmt.Sprintf("%s outstanding (%s requests a second, of %s)",
		human.Float(Outstanding(t), 2), human.Float(t.IOPS(), 0), human.Millis(t.ResponseMs()))
	return Judge(subject, t.ResponseNs <= most, measured, "at most "+human.Int(depth),
		"More requests were in flight than the workload allows.")
}

// LowMaximum has a finding only for counts that have slow requests, and a maximum that leaves them out.
func LowMaximum(subject string, t metrics.Tally) []Finding {
	if t.Over30ms == 0 || t.MaxResponse > spec.MaxResponse {
		return nil
	}
	measured := fmt.Sprintf("a maximum of %v, and %s over %s",
		t.MaxResponse, human.Count(t.Over30ms, "request"), MaxResponse)
	return One(Breaks(subject, measured, "a maximum over "+MaxResponse, "The response times contradict each other."))
}

// quickest is less than any storage and its driver take.
const quickest = 2 * time.Microsecond

// Instant reports whether some requests were answered too quickly to have reached any storage.
func Instant(t metrics.Tally) bool { return t.ResponseNs < float64(quickest)*float64(t.Requests) }

// TooQuick is the finding for counts that are Instant.
func TooQuick(subject string, t metrics.Tally) Finding {
	measured := "a mean of " + human.Float(t.ResponseNs/float64(t.Requests), 0) + " ns"
	return Ask(subject, measured,
		"That is too quick for storage. Check the unit, and that the requests left the host's memory.")
}

// LeftTheHost checks each stream of each measured interval, since slow ones would hide the others in a mean.
func LeftTheHost(p *metrics.Phase) Finding {
	for _, s := range p.Of(results.Measurement) {
		for _, c := range s.Streams {
			if t := (metrics.Tally{Requests: c.Requests, ResponseNs: float64(c.Response)}); Instant(t) {
				return TooQuick(p.Name+" "+c.Stream, t)
			}
		}
	}
	return Present(p.Name, "no response is too quick")
}

// KeptBusy checks a closed loop, which issues its next request at once, for a least percentage of its depth.
func KeptBusy(subject string, t metrics.Tally, depth, percent int) Finding {
	measured := fmt.Sprintf("%s of %s outstanding (%s of %s)",
		human.Float(Outstanding(t), 2), human.Int(depth), human.Count(t.Requests, "request"),
		human.Millis(t.ResponseMs()))
	f := Meets(subject, measured, fmt.Sprintf("at least %d%%", percent))
	if 100*Outstanding(t) < float64(depth*percent) {
		return f.ForReview("The load was idle for most of the time, so the generator set the rate.")
	}
	return f
}

// Plain checks the counts of a closed loop of one size, and its wait. They must have requests.
func Plain(subject string, t metrics.Tally, bytes int64, readPercent, depth int) Finding {
	return Worst(Shaped(subject, t, bytes, readPercent, depth), Waited(subject, t))
}

// Shaped checks the size, the mix and the depth of some counts. They must have requests.
func Shaped(subject string, t metrics.Tally, bytes int64, readPercent, depth int) Finding {
	reads := float64(readPercent) / 100
	switch {
	case !HasSize(t, bytes):
		return WrongSize(subject, t, bytes)
	case !HasMix(t, reads):
		return WrongMix(subject, t, reads)
	}
	return WithinDepth(subject, t, depth)
}

// KeepsUp checks that a period beside the measurement interval had real load. The share
// is that of the measured load which some counts amount to. A period may begin lightly, as a ramp does.
func KeepsUp(p *metrics.Phase, period results.SubPhase, share func(metrics.Tally) float64) Finding {
	const trickle, light = 0.1, 0.5
	subject := p.Name + " " + string(period)
	samples := p.Of(period)
	whole := share(metrics.Sum(samples, nil))
	end := share(metrics.Sum(samples[len(samples)*2/3:], nil))
	switch {
	case whole < trickle:
		return Breaks(subject, human.Percent(100*whole)+" of the load", "at least 10%",
			"The load only trickled, so the storage could rest.")
	case end < light:
		return Ask(subject, human.Percent(100*end)+" of the load in its last third",
			"The load was light. Judge whether the storage was in steady state.")
	}
	return Meets(subject, human.Percent(100*whole)+" of the load", "at least 10%")
}
