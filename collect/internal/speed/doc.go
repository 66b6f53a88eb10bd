// Package speed has no code of its own. Its benchmarks measure the product
// against its speed targets, most of them side by side with fio. Run them on
// a quiet machine:
//
//	go test ./collect/internal/speed -bench Target -benchtime 15x -timeout 1h
//
// The count is the number of alternating pairs. ASSAY_BENCH_DIR chooses the
// folder, and so the disk, in which the test file is made.
package speed
