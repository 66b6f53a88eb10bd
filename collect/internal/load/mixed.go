package load

import (
	"time"

	"github.com/assay-storage/assay/internal/spec"
)

// Mixed is a step of the Persistent Memory PTS: synchronous requests from
// each of the job's workers, which only the runner of package pmem issues.
type Mixed struct {
	Streams []spec.IOStream
	// Weights gives each stream's share, for one stretch of Each after another. A single row lasts the whole step.
	Weights [][]int64
	Each    time.Duration
	// Fine asks for the histogram in the specification's bins.
	Fine bool
}

func (m *Mixed) shape() (s shape) {
	for _, stream := range m.Streams {
		s.streams, s.maxBytes = append(s.streams, stream.String()), max(s.maxBytes, int(stream.Bytes))
	}
	return s
}
