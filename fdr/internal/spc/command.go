package spc

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/results"
)

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// Flag is a flag and its value, as a shell must be given them.
func Flag(name, value string) string {
	if !plainWord.MatchString(value) {
		value = "'" + strings.ReplaceAll(value, "'", `'\''`) + "'"
	}
	return "--" + name + " " + value
}

// CountFlag is a flag that takes a number.
func CountFlag[N ~int | ~int64](name string, n N) string {
	return Flag(name, strconv.FormatInt(int64(n), 10))
}

// TimeFlag is a flag that takes a length of time.
func TimeFlag(name string, d time.Duration) string {
	switch {
	case d%time.Hour == 0:
		return Flag(name, fmt.Sprintf("%dh", d/time.Hour))
	case d%time.Minute == 0:
		return Flag(name, fmt.Sprintf("%dmin", d/time.Minute))
	}
	return Flag(name, strconv.FormatFloat(d.Seconds(), 'f', -1, 64)+"s")
}

// elided stands for the middle of a long list of flags.
const elided = "…"

// repeated gives a flag for each value, or for the first and the last of many.
func repeated(name string, values []string) (flags []string) {
	const most = 4
	if len(values) > most {
		return []string{Flag(name, values[0]), elided, Flag(name, values[len(values)-1])}
	}
	for _, value := range values {
		flags = append(flags, Flag(name, value))
	}
	return flags
}

// VolumeFlags names the volumes of an ASU. A simulation has none to name.
func (r Report) VolumeFlags(name string, asu int) []string {
	var paths []string
	for _, v := range r.First.Volumes {
		if v.ASU == asu && r.Origin != results.Simulated {
			paths = append(paths, v.Path)
		}
	}
	return repeated(name, paths)
}

func hostFlags(p *results.Part) []string {
	var names []string
	if p.Fleet() != nil {
		for _, h := range p.Hosts {
			names = append(names, h.Name)
		}
	}
	return repeated("host", names)
}

// sharedFlags are those that both benchmarks take.
func (r Report) sharedFlags() (flags []string) {
	var all, used int64
	for _, v := range r.First.Volumes {
		all += v.Bytes
		used += v.UsedBytes
	}
	if r.Origin == results.Simulated {
		flags = append(flags, "--simulate")
	}
	// Rounding to whole blocks leaves a little of a volume unused.
	if r.Origin == results.Simulated || all-used > all/1000 {
		flags = append(flags, Flag("capacity", fmt.Sprintf("%dB", used)))
	}
	if scale := r.First.Plan.TimeScale; scale != 1 {
		flags = append(flags, Flag("time-scale", strconv.FormatFloat(scale, 'f', -1, 64)))
	}
	if r.First.Engine.Polls {
		flags = append(flags, "--poll")
	}
	return append(flags, CountFlag("seed", r.First.Seed), "--out run")
}

// Commands lists those that make a run like this one. The benchmark's own flags come a line at a time.
func (r Report) Commands(lines ...[]string) []doc.Block {
	const onward = " \\\n    "
	command := "assay collect " + string(r.First.Benchmark)
	for _, flags := range slices.Concat(lines, [][]string{hostFlags(r.First), r.sharedFlags()}) {
		if len(flags) > 0 {
			command += onward + strings.Join(flags, " ")
		}
	}
	t := block.Table("", "Commands")
	t.Add(block.Row(command))
	if r.Origin != results.Simulated { // which checks its own blocks
		check := "assay collect persist2 run " + strings.Join(hostFlags(r.First), " ")
		t.Add(block.Row(strings.TrimSpace(check)))
	}
	note := "The commands are rebuilt from the sealed parameters. The tester may have given them in a plan. " +
		"They leave out the choice of engine, and what differs from host to host."
	if strings.Contains(command, elided) {
		note += " An ellipsis stands for the rest of the volumes or the hosts, in order."
	}
	return []doc.Block{block.Small(t), block.Note(note)}
}
