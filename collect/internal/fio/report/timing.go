package report

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/assay-storage/assay/internal/human"
)

// Phase is a group, with the time from its first measured request to its last.
type Phase struct {
	Group
	Length time.Duration
	// Remarks say what had to be taken for granted about that time.
	Remarks []string
}

func (j *Job) longest() (length time.Duration) {
	for _, d := range j.Active() {
		if d != nil {
			length = max(length, d.Length())
		}
	}
	return length
}

// Length is how long the job measured. fio times the reads that verify a job's writes by themselves.
func (j *Job) Length() time.Duration {
	if !j.verifiesAfterwards() {
		return j.longest()
	}
	both := j.Read.Length() + j.Write.Length()
	if whole := millis(j.Runtime); whole > 0 && whole+10*time.Millisecond < both*9/10 {
		return max(whole, j.longest())
	}
	return both
}

func (j *Job) verifiesAfterwards() bool {
	if active := j.Active(); active[0] == nil || active[1] == nil {
		return false
	}
	together := (j.Read.Length()-j.Write.Length()).Abs() <= 2*time.Millisecond && j.Write.Runtime > 100
	if together && j.Runtime == 0 {
		return false
	}
	unknown := false
	for _, s := range j.Sections {
		pattern, _, _ := strings.Cut(s.Setting("rw").Value, ":")
		unknown = unknown || pattern == ""
		onlyWrites := strings.HasSuffix(pattern, "write") && pattern != "readwrite"
		if pattern != "" && !onlyWrites {
			return false
		}
	}
	if unknown || j.Hidden {
		// The reads may be another section's.
		listed := slices.ContainsFunc(j.Sections, func(s Section) bool { return len(s.own)+len(s.global) > 0 })
		verify := j.Setting("verify")
		return !together && j.Read.requests() <= j.Write.requests() && (verify.Given || verify.Unsure || !listed)
	}
	return true
}

// timeline follows the jobs of a run, from fio's start.
type timeline struct {
	*Output
	// base is when the group could begin, and end when all jobs so far had ended.
	base, end time.Duration
	ended     map[string]time.Duration
	// spare is the time of the run that its groups' lengths do not explain.
	spare time.Duration
}

// Phases returns the groups in order.
func (o *Output) Phases() (phases []Phase) {
	groups := o.Groups()
	t := &timeline{Output: o, ended: map[string]time.Duration{}}
	if len(groups) > 0 {
		t.spare = o.elapsed()
	}
	for _, g := range groups {
		t.spare -= g.Length() + g[0].Ramp()
	}
	for _, g := range groups {
		if !g[0].Setting("new_group").On() || g[0].Setting("stonewall").On() {
			t.base = t.end
		}
		phases = append(phases, t.phase(g))
	}
	return phases
}

// Overlaps reports whether the run was too short for its groups to have followed one another.
func (o *Output) Overlaps() bool {
	var all time.Duration
	for _, g := range o.Groups() {
		all += g.Length()
	}
	return all > 0 && o.elapsed() > 0 && all > o.elapsed()+2*clockSlack
}

const importJobFile = "Import the job file too, to settle it."

func (t *timeline) phase(g Group) Phase {
	p := Phase{Group: g}
	var first, last time.Duration
	var sections []Section
	threads := 0
	for i := range g {
		j := &g[i]
		if j.Length() == 0 {
			continue
		}
		from, to := t.place(j, &p)
		if threads == 0 {
			first, last = from, to
		}
		first = min(first, from)
		last = max(last, to)
		p.Length = max(p.Length, j.Length())
		threads += j.Threads
		sections = append(sections, j.Sections[0], j.Sections[len(j.Sections)-1])
	}
	if threads < 2 && !g[0].Hidden {
		return p
	}
	if stamped := g.stampedSpan(); stamped > 0 {
		return Phase{Group: g, Length: stamped}
	}
	p.Length = max(p.Length, last-first)
	several := slices.ContainsFunc(sections, func(s Section) bool { return s.Name != sections[0].Name })
	if several && sections[0].source == fromText {
		p.remark("The text output does not show startdelay or wait_for, " +
			"so the jobs are taken to have begun together. " + importJobFile)
	}
	if several && slices.ContainsFunc(sections, func(s Section) bool { return s.Setting("startdelay").Unsure }) {
		p.remark("The output does not show which jobs the global startdelay stood before. " + importJobFile)
	}
	return p
}

func (p *Phase) remark(text string) {
	if !slices.Contains(p.Remarks, text) {
		p.Remarks = append(p.Remarks, text)
	}
}

const longestPossible = "The output does not show when each job ran, " +
	"so the rates are over the longest that they can have taken."

// place gives the earliest at which the entry can have begun to measure, and the latest at which it can have ended.
// A delay counts from fio's start, and not from that of the job's group.
func (t *timeline) place(j *Job, p *Phase) (from, to time.Duration) {
	length := j.Length()
	var unseen bool
	for i, s := range j.Sections {
		ready := t.base
		if waitee := s.Setting("wait_for"); waitee.Given {
			ended, known := t.ended[waitee.Value]
			ready = max(ready, ended)
			unseen = unseen || !known && j.Hidden
		}
		soonest, latest := s.Setting("startdelay").times()
		leastRamp, mostRamp := s.Setting("ramp_time").times()
		begins := max(ready, soonest) + leastRamp
		ends := min(max(ready, latest)+mostRamp+length, maxTime)
		if _, own := s.own.last("startdelay"); j.Hidden && own {
			begins = t.base + leastRamp
		}
		if i == 0 {
			from = begins
		}
		from = min(from, begins)
		to = max(to, ends)
		t.ended[s.Name] = max(t.ended[s.Name], ends)
	}
	switch {
	case unseen:
		to = from + t.mostFor(j)
	case j.Hidden && t.spare > 2*clockSlack:
		p.remark(fmt.Sprintf("fio merged several sections, which are taken to have run together, "+
			"though the run lasted %s longer than that explains. %s", human.Duration(t.spare), importJobFile))
	}
	if to-from > length && j.Hidden {
		p.remark(longestPossible + " " + importJobFile)
	} else if to-from > length {
		p.remark(longestPossible)
	}
	t.end = max(t.end, to)
	return from, to
}

// maxTime keeps a chain of waits from overflowing.
const maxTime = 1 << 61

// mostFor bounds an entry in which a section waited for one that is not shown.
func (t *timeline) mostFor(j *Job) time.Duration {
	most := max(millis(j.Runtime), j.Length())
	if j.Runtime == 0 {
		most *= 2
	}
	if t.elapsed() > 0 {
		most = min(most, j.Length()+max(t.spare, 0))
	}
	return most
}

// stampedSpan goes by the start that fio gives for each job from version 3.36. It is zero if that cannot be done.
func (g Group) stampedSpan() time.Duration {
	var span time.Duration
	first := g[0].Start
	for i := range g {
		// The clocks of several hosts differ, and an entry has the start of only one of its sections.
		if j := &g[i]; j.Start <= 0 || j.Host != "" || j.Hidden || len(j.Sections) > 1 || !j.Counted {
			return 0
		}
		first = min(first, g[i].Start)
	}
	for i := range g {
		span = max(span, millis(g[i].Start-first)+g[i].Length())
	}
	return span
}

// endsEarly has the options by which a job may stop before its runtime, or make no requests.
var endsEarly = []string{"steadystate", "io_size", "number_ios", "read_iolog", "exitall", "fill_device", "create_only"}

// CutShort says why the group cannot have gone to its end, or is empty. fio does not always log the signal that it got.
func (g Group) CutShort() string {
	var asked, ran time.Duration
	for i := range g {
		j := &g[i]
		excused := slices.ContainsFunc(endsEarly, func(name string) bool {
			s := j.Setting(name)
			return s.Given || s.Unsure
		})
		if excused || j.Failure() != nil || j.Setting("ioengine").Value == "cpuio" {
			return ""
		}
		timed, runtime := j.Setting("time_based"), j.Setting("runtime")
		if timed.On() && !timed.Unsure && !runtime.Unsure {
			least, _ := runtime.times()
			asked = max(asked, least)
		}
		ran = max(ran, j.Length())
	}
	if ran >= asked*9/10-time.Second {
		return ""
	}
	return fmt.Sprintf("ran for %s of its %s", human.Duration(ran), human.Duration(asked))
}
