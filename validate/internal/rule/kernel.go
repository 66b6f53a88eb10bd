package rule

import (
	"fmt"
	"math"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

const (
	// kernelPercent is how far the bytes may differ, beyond what the edges of the interval explain.
	kernelPercent = 0.5
	// widestEdges is the share of an interval above which its edges leave nothing to compare.
	widestEdges = 0.1
	// fewestKernelMs is how many of the kernel's whole milliseconds a mean must rest on.
	fewestKernelMs = 1000
)

// KernelCounts is the rule that holds the generator's figures against the host's own block layer.
func KernelCounts(clause string) Rule {
	return New("kernel-counts", clause, kernelCounts, "The hosts' kernels counted the run's bytes on the volumes, and no others")
}

func kernelCounts(e *Evidence) (findings []Finding) {
	for _, p := range e.Phases {
		if p.Kernel != nil {
			findings = append(findings, againstKernel(p))
		}
	}
	if findings == nil {
		return One(Exempt("run", "The run has no counts from a kernel, which keeps them only for block devices with queue/iostats on."))
	}
	return findings
}

// againstKernel goes by bytes, which neither splitting nor merging changes.
func againstKernel(p *metrics.Phase) Finding {
	k, m := p.Kernel, p.Measured
	// The requests in flight at an edge, and those made before the counters were read, may fall on either side.
	edges := 2 * (k.Late.Seconds() + float64(k.Readings)*p.Whole.MaxResponse.Seconds())
	share := edges / m.Length.Seconds()
	switch {
	case k.Uncounted != "":
		return Exempt(p.Name, "The kernel keeps no counts of "+k.Uncounted+".")
	case k.Requests == 0 && m.Requests > 0:
		return Exempt(p.Name, "The devices keep no counts.")
	case !(share <= widestEdges):
		return Exempt(p.Name, "The interval is too short to compare, beside its longest response time.")
	}
	// Even an idle phase may have the last of the load before it.
	slack := float64(m.Bytes)*kernelPercent/100 + share*math.Max(float64(m.Bytes), float64(p.Whole.Bytes)/2)
	read := k.BytesRead - float64(m.Bytes-m.BytesWritten)
	written := k.BytesWritten - float64(m.BytesWritten)
	measured := fmt.Sprintf("the kernel counted %s read and %s written, and Assay %s and %s",
		human.Bytes(int64(k.BytesRead)), human.Bytes(int64(k.BytesWritten)),
		human.Bytes(m.Bytes-m.BytesWritten), human.Bytes(m.BytesWritten))
	limit := fmt.Sprintf("within %g%%, and the interval's edges", kernelPercent)
	f := Meets(p.Name, measured, limit)
	switch {
	case min(read, written) < -slack && k.Hosts < len(p.Part.Hosts) && p.Part.Outcome != results.Complete:
		return Exempt(p.Name, "A host that was lost took its counts with it.")
	case min(read, written) < -slack: // in a run that is not over, another host's counts may be still to come
		return Breaks(p.Name, measured, limit, "The run counts requests that never reached the devices.").SoFar()
	case max(read, written) > slack+probeBytes(m):
		return f.ForReview("Something else on a host used the volumes. Ask what it was.")
	case k.BytesDiscarded > 0:
		return f.ForReview("Something else on a host discarded " + human.Bytes(int64(k.BytesDiscarded)) + " of the volumes. Ask what it was.")
	}
	return withKernelTime(f, p, share)
}

// probeBytes allows for the system's own looks at a volume, such as a path checker's.
func probeBytes(m metrics.Tally) float64 {
	const bytesASecond = 4096
	return bytesASecond * m.Length.Seconds()
}

// withKernelTime adds what the generator and the system calls added to the response time, where that shows.
func withKernelTime(f Finding, p *metrics.Phase, edges float64) Finding {
	k, requests := p.Kernel, float64(p.Measured.Requests)
	if k.ResponseMs*k.Requests < fewestKernelMs || requests == 0 {
		return f
	}
	if math.Abs(k.Requests-requests) > requests*(0.02+edges) {
		f.Measured += fmt.Sprintf("; it split or merged %s requests into %s, of %s each",
			human.Int(p.Measured.Requests), human.Int(int64(k.Requests)), human.Millis(k.ResponseMs))
		return f
	}
	added := p.ResponseMs - k.ResponseMs
	f.Measured += fmt.Sprintf("; it timed %s of the response time of %s", human.Millis(k.ResponseMs), human.Millis(p.ResponseMs))
	if added < -k.ResponseMs/10 {
		return f.ForReview("A response cannot be quicker than the kernel's part in it. Some drivers time only roughly; ask whether this one does.")
	}
	if added > k.ResponseMs && added > spec.TimerWait.Seconds()*1000 {
		f = f.ForReview("Most of the response time passed in the host, above its block layer. " +
			"Ask what else ran, and whether the depth exceeds the device's queue.")
	}
	return f.WithSeverity(added / p.ResponseMs)
}
