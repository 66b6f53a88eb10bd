package results

// HealthMoment says when in a pass the drive's log was read.
type HealthMoment string

// The moments. A pass starts once its purge is over.
const (
	AtPassStart HealthMoment = "start"
	DuringPass  HealthMoment = "during"
	AtPassEnd   HealthMoment = "end"
)

// Health is what a drive's own log said at one moment of a pass. The counters run
// over the drive's life. Each is nil if the drive does not report it.
type Health struct {
	Pass   PassID       `json:"pass"`
	Moment HealthMoment `json:"moment"`
	// Unread says why there is no reading.
	Unread string `json:"unread,omitempty"`

	Celsius *int64 `json:"celsius,omitempty"`
	// Warnings has the drive's critical warnings, in words.
	Warnings    []string `json:"warnings,omitempty"`
	MediaErrors *int64   `json:"media_errors,omitempty"`
	// Throttlings counts the times that the drive slowed down to stay cool, and ThrottledSeconds for how long.
	Throttlings      *int64 `json:"throttlings,omitempty"`
	ThrottledSeconds *int64 `json:"throttled_seconds,omitempty"`
	// HotMinutes is the time at or above the drive's warning temperature.
	HotMinutes *int64 `json:"hot_minutes,omitempty"`
	// UsedPercent is the drive's estimate of its wear, and may exceed 100.
	UsedPercent *int64 `json:"used_percent,omitempty"`
	// HostBytes were written to the drive, and MediaBytes by the drive to its media.
	HostBytes  *int64 `json:"host_bytes_written,omitempty"`
	MediaBytes *int64 `json:"media_bytes_written,omitempty"`

	// Commands hold the log as the tools printed it. A reading during a pass has none.
	Commands []Command `json:"commands,omitempty"`
}

const (
	absoluteZero = -274
	hottest      = 1000
)

func (h *Health) valid() bool {
	counters := []*int64{
		h.MediaErrors, h.Throttlings, h.ThrottledSeconds, h.HotMinutes, h.UsedPercent, h.HostBytes, h.MediaBytes,
	}
	for _, counter := range counters {
		if counter != nil && !within(maxBytes, *counter) {
			return false
		}
	}
	if h.Celsius != nil && (*h.Celsius < absoluteZero || *h.Celsius > hottest) {
		return false
	}
	return h.Moment == AtPassStart || h.Moment == DuringPass || h.Moment == AtPassEnd
}
