// Package spec holds each specification's tables and limits, written once.
// The collector builds its plans from them and the rules judge by them. It
// does no arithmetic on results: that is package metrics.
package spec

// Binary and decimal units, in bytes. MB and GB are decimal everywhere.
const (
	KiB = 1 << 10
	MiB = 1 << 20
	GiB = 1 << 30
	MB  = 1_000_000
	GB  = 1_000_000_000
)
