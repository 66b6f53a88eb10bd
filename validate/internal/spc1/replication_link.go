package spc1

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"time"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/rule"
)

// fastestTransfer is more bytes a second than the links between any two arrays carry.
const fastestTransfer = 100 * spec.GB

func tooQuick(bytes int64, length time.Duration) bool {
	return length < time.Second || float64(bytes) > fastestTransfer*length.Seconds()
}

func baselineTransfer(a attempt) []rule.Finding {
	const subject = "baseline"
	b := a.Baseline
	if b == nil || a.Phase == nil {
		return rule.One(rule.Lacks(subject, "The run does not show the pair in sync, and then a load."))
	}
	length := b.To - b.From
	f := rule.Judge(subject, b.To <= a.Phase.Start(), human.Duration(length), "over before the load",
		"The load began during the baseline transfer.")
	first := a.Links[0]
	capacity := a.evidence.SPC1.ASUBytes
	switch {
	case f.Status == rule.Fail:
	case first.Action == results.InSync && answerOf(first) == inSync:
		f = f.ForReview("The pair was in sync before the baseline command, so this is not the length of a transfer. " +
			"Ask when the data were copied, and how long that took.")
	case tooQuick(capacity, length):
		f = f.ForReview("No link carries " + human.Bytes(capacity) + " so quickly. Ask whether the pair was in sync already.")
	case !a.seenOutOfSyncBy(b.To):
		f = f.ForReview("No command found the pair out of sync, so it may have been in sync already. " +
			"Confirm the start and the end of the transfer from the event log.")
	}
	return rule.One(f)
}

// seenOutOfSyncBy reports whether the in-sync command said "out of sync" before a moment.
// An operator is never asked that.
func (a attempt) seenOutOfSyncBy(moment time.Duration) bool {
	return slices.ContainsFunc(a.Links, func(l *results.Link) bool {
		return l.Action == results.InSync && l.Command.Start < moment && answerOf(l) == outOfSync
	})
}

// watched reports whether the operator, and no command, said when the pair was in sync.
func (a attempt) watched() bool {
	return slices.ContainsFunc(a.Links, func(l *results.Link) bool { return l.Manual && l.Action == results.InSync })
}

// What the in-sync command can say.
const (
	inSync    = "in sync"
	outOfSync = "out of sync"
)

// crash is what an interpreter, a shell or ssh prints when a script breaks, which may leave exit status 1.
var crash = regexp.MustCompile(`Traceback \(most recent call last\)|Exception in thread |\n\s+at .*\.js:\d+|\.rb:\d+:in |` +
	`: unbound variable|: (command )?not found|: [Ss]yntax error|(?m:^(ssh|curl|wget|kex_\w+): )|sudo: a (password|terminal)|Permission denied`)

// answerOf is empty if the command gave none: it was stopped, could not be run, or crashed.
func answerOf(l *results.Link) string {
	switch {
	case l.Command.Exit == 0:
		return inSync
	case l.Command.Exit == 1 && !crash.MatchString(l.Command.Output):
		return outOfSync
	}
	return ""
}

// longestSilence is how long a sub-phase may go without an answer before the event log must vouch for it.
const longestSilence = time.Minute

// answered judges what the in-sync command said within a sub-phase.
func (a attempt) answered(s *metrics.SubPhase, want, whyNot string) rule.Finding {
	if s == nil {
		return rule.Lacks("sub-phase", "The run did not get this far.")
	}
	// An answer that ends one sub-phase says nothing of the next.
	polls := slices.DeleteFunc(a.Answers(s), func(l *results.Link) bool { return l.Command.Start+l.Command.Length == s.From })
	if len(polls) == 0 && a.watched() {
		return rule.Ask(s.Name, "watched by the operator", "Confirm the state of the pair from the event log.")
	}
	var good, unanswered []*results.Link
	for _, l := range polls {
		switch answerOf(l) {
		case want:
			good = append(good, l)
		case "":
			unanswered = append(unanswered, l)
		default:
			measured := fmt.Sprintf("%s, %s into the sub-phase", answerOf(l), human.Duration(l.Command.Start-s.From))
			return rule.Breaks(s.Name, measured, want, whyNot)
		}
	}
	f := rule.Present(s.Name, fmt.Sprintf("%s in %d of %s", want, len(good), human.Count(len(polls), "poll")))
	silent := longestBetween(s, good)
	switch {
	case len(polls) == 0:
		return f.Unproven("The pair was not asked.")
	case len(good) == 0 || len(unanswered) > max(len(polls)/10, 1):
		return f.Unproven(describeSilence(unanswered[0]))
	case len(unanswered) > 0:
		return f.ForReview(describeSilence(unanswered[0]) + " Confirm those moments from the event log.")
	case silent > longestSilence:
		return f.ForReview("The pair gave no answer for " + human.Duration(silent) + ". Confirm that time from the event log.")
	}
	return f
}

func describeSilence(l *results.Link) string {
	return fmt.Sprintf("The in-sync command gave no answer (%s); only exit 0 and a clean exit 1 are answers.",
		cmp.Or(l.Command.Error, fmt.Sprint("exit ", l.Command.Exit)))
}

// longestBetween is the longest stretch of a sub-phase in which none of the polls ended.
// One that is under way shows nothing, since a command may wait until the pair is in sync again.
func longestBetween(s *metrics.SubPhase, polls []*results.Link) (longest time.Duration) {
	last := s.From
	for _, l := range polls {
		ended := l.Command.Start + l.Command.Length
		longest = max(longest, ended-last)
		last = ended
	}
	return max(longest, s.To-last)
}

func staysInSync(a attempt) []rule.Finding {
	const whyNot = "The pair did not replicate throughout."
	return []rule.Finding{a.answered(a.Synchronous, inSync, whyNot), a.answered(a.Resumption, inSync, whyNot)}
}

// linkIsDown lets the first answers be stale: a pair learns of a broken link only when that times out.
func linkIsDown(a attempt) []rule.Finding {
	const whyNot = "The cut did not work, or the in-sync command always says yes."
	down := a.SingleSystem
	f := a.answered(down, outOfSync, whyNot)
	if f.Status != rule.Fail {
		return rule.One(f)
	}
	polls := a.Answers(down)
	noticed := slices.IndexFunc(polls, func(l *results.Link) bool { return answerOf(l) == outOfSync })
	tooLate := func(l *results.Link) bool { return answerOf(l) == inSync && l.Command.Start-down.From > longestTimeOut }
	if noticed < 1 || slices.ContainsFunc(polls, tooLate) {
		return rule.One(f)
	}
	rest := *down
	rest.From = polls[noticed].Command.Start - 1
	late := rule.Ask(down.Name, "in sync for up to "+human.Duration(rest.From+1-down.From)+" after the cut",
		"The pair may not have noticed the cut at once. Confirm from the event log when the link failed.")
	return rule.One(rule.Worst(late, a.answered(&rest, outOfSync, whyNot)))
}

// longestTimeOut is how long a pair may take to notice a broken link.
const longestTimeOut = 2 * time.Minute

// The commands that part a pair by agreement, and the option that skips it.
var (
	orderly = regexp.MustCompile(`(?i)disconnect|suspend|pause|split|quiesce|fracture|stoprc`)
	forced  = regexp.MustCompile(`(?i)--force\b`)
)

func instantCut(a attempt) []rule.Finding {
	const confirm = "Confirm from the event log that every link failed within a second, unannounced."
	switch {
	case a.Cut == nil:
		return rule.One(rule.Lacks("cut", "The link was not cut."))
	case a.Cut.Manual:
		return rule.One(rule.Ask("cut", "by the operator", confirm))
	}
	took := a.Cut.Command.Length
	f := rule.Meets("cut", human.Duration(took), "at most "+human.Duration(spec.LongestCut))
	if line := a.Cut.Command.Line; orderly.MatchString(line) && !forced.MatchString(line) {
		f.Measured += ", by " + rule.Quoted(line)
		return rule.One(f.ForReview("Such a command may tell the other system first. " + confirm))
	}
	if took > spec.LongestCut {
		f = f.ForReview("The limit is on the failure, and not on the command. " + confirm)
	}
	return rule.One(f)
}
