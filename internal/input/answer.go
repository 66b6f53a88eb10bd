package input

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Answer is what a piece of free text amounts to.
type Answer int

// The kinds of answer.
const (
	// Blank is no text at all.
	Blank Answer = iota
	// Placeholder stands in for an answer: TBD, unknown, a dash.
	Placeholder
	// Denial says that there is nothing: none, n/a, "no exceptions".
	Denial
	// Statement is anything else.
	Statement
)

func wordSet(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

var (
	denials = wordSet("no not none nothing nil null na 无 没有 不适用 無 なし 無し 該当なし 없음 해당없음 " +
		"kein keine aucun aucune ninguno ninguna нет")
	// negatives deny only when they stand alone. In a sentence they may admit something.
	negatives = wordSet("false off absent without never disabled failed unsupported unprotected unused")
	// markers make a placeholder of whatever they begin.
	markers   = wordSet("tbd tba tbc tbs todo fixme xxx placeholder lorem changeme")
	deferrals = wordSet("unknown unavailable unspecified undisclosed pending later soon confidential nda redacted withheld omitted blank " +
		"anonymous empty default determined decided defined announced confirmed filled follow request progress 待定 未知 未定 不明 미정")
	// withholdings turn a denial into a placeholder: "not available" does not say that there is none.
	withholdings = wordSet("available provided disclosed specified given stated supplied yet sure know")
	fillers      = wordSet("a an the this i it its there is are was were be been has have had do does did will we to of " +
		"or and at any by in on under upon here known applicable required needed necessary used present made found " +
		"observed encountered reported report declare claimed system storage array run oem string coming")
)

var (
	// initials are such as n/a, N.A. and T.B.D.
	initials = regexp.MustCompile(`\b\pL(?:[./]\pL\b)+`)
	// modelCode finds the real products whose names begin like a marker, such as TBS-464.
	modelCode = regexp.MustCompile(`\b(tbs)-(\pL?\d)`)
	// company finds the names that begin like a marker, such as TBC Corporation.
	company = regexp.MustCompile(`^TB[ACS]( \p{Lu}\pL*\.?)+$`)
	// withNa finds the names of people that hold a word for n/a, such as An Na.
	withNa = regexp.MustCompile(`^(Na \p{Lu}\p{Ll}+|\p{Lu}\p{Ll}+ Na)$`)
	// stubs are what a form leaves to be replaced, such as <name> and [your text], and promises to do so.
	stubs = regexp.MustCompile(`^x+$|^[<\[{][\pL ]*\b(here|your|insert|enter|name|text|describe|description)\b[\pL ]*[>\]}]$|` +
		`^(to|will) be (add|check|complet|confirm|decid|determin|fill|provid|suppli)ed\b|^to be (written|done)\b|` +
		`^not (known|reported)\W*$|^(system (manufacturer|product name) ?)+$`)
)

// plain is a text in lower case, with its initials joined and its contractions undone.
func plain(text string) string {
	text = initials.ReplaceAllStringFunc(strings.ToLower(norm.NFKC.String(text)), Fold)
	text = modelCode.ReplaceAllString(text, "$1$2")
	return plainer.Replace(text)
}

var plainer = strings.NewReplacer("n't", " not", "n’t", " not", " at all", "")

func wordsOf(text string) []string {
	return strings.FieldsFunc(plain(text), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

// Classify says what the text under a key amounts to. The key's own words add
// nothing, so "no power loss protection" under power_loss_protection is a denial.
func Classify(key, text string) Answer {
	text = strings.TrimSpace(text)
	if text == "" {
		return Blank
	}
	words := wordsOf(text)
	if withNa.MatchString(text) {
		return Statement
	}
	if len(words) == 0 || markers[words[0]] && !company.MatchString(text) || stubs.MatchString(strings.ToLower(text)) {
		return Placeholder
	}
	topic := wordsOf(key)
	words = slices.DeleteFunc(words, func(word string) bool {
		return isTopic(topic, word)
	})
	if len(words) == 1 && negatives[words[0]] {
		return Denial
	}
	var denies, defers, withholds bool
	for _, word := range words {
		switch {
		case denials[word]:
			denies = true
		case deferrals[word] || markers[word]:
			defers = true
		case withholdings[word]:
			withholds = true
		case !fillers[word] && !fillers[strings.TrimSuffix(word, "s")]:
			return Statement
		}
	}
	switch {
	case defers || withholds && denies:
		return Placeholder
	case denies && deniesThroughout(topic, text):
		return Denial
	}
	return Statement
}

// clauseEnd finds where one claim may end and another begin.
var clauseEnd = regexp.MustCompile(`[.,;:!?()\n–—。、]|\s[-/]\s|\band\b`)

// isTopic reports whether a word only names what the key asks about.
func isTopic(topic []string, word string) bool {
	return slices.Contains(topic, word) || slices.Contains(topic, word+"s") || strings.TrimSuffix(word, "s") == "waiver"
}

// deniesThroughout reports whether every clause has a denial of its own, since one does not
// cancel the next. A heading, as in "Exceptions and waivers: none", claims nothing.
func deniesThroughout(topic []string, text string) bool {
	heading := true
	for _, clause := range clauseEnd.Split(plain(text), -1) {
		words := wordsOf(clause)
		heading = heading && !slices.ContainsFunc(words, func(word string) bool { return !isTopic(topic, word) })
		if !heading && len(words) > 0 && !Negates(clause) {
			return false
		}
	}
	return true
}

var articles = wordSet("a an the this")

// AdmitsNothing reports whether the text under a key that should say "none" says that and no more.
// A denial that speaks of "the exception" takes for granted that there was one.
func AdmitsNothing(key, text string) bool {
	topic := wordsOf(key)
	words := wordsOf(text)
	for i := 1; i < len(words); i++ {
		if articles[words[i-1]] && isTopic(topic, words[i]) {
			return false
		}
	}
	return Classify(key, text) == Denial && OpensWithDenial(text)
}

// OpensWithDenial reports whether a text begins with "no", "none" or their like, or with "there is no".
func OpensWithDenial(text string) bool {
	words := wordsOf(text)
	if len(words) > 2 && words[0] == "there" {
		words = words[2:]
	}
	return len(words) > 0 && denials[words[0]]
}

// Negates reports whether a text has any word that denies.
func Negates(text string) bool {
	return slices.ContainsFunc(wordsOf(text), func(word string) bool { return denials[word] || negatives[word] })
}

// promises finds the markers in longer words.
var promises = regexp.MustCompile(`(?i)\bto be (announc|confirm|decid|determin|specifi)ed\b`)

// Unfinished reports whether a text leaves a part of itself for later, with a marker such as TBD.
func Unfinished(text string) bool {
	words := wordsOf(strings.ReplaceAll(text, "TBs", "terabytes"))
	return slices.ContainsFunc(words, func(word string) bool { return markers[word] }) || promises.MatchString(text)
}

// Doubtful reports whether a statement may be a denial or a placeholder all the same: it opens
// with a denial, has a marker such as TBD, or is too short to hold more than the negation in it.
func Doubtful(text string) bool {
	const short = 8
	words := wordsOf(text)
	undermined := Negates(text) || slices.Contains(words, "unknown")
	return Unfinished(text) || OpensWithDenial(text) || len(words) <= short && undermined
}

// pointer finds a text that begins by sending its reader away.
var pointer = regexp.MustCompile(`(?i)^\W*(please )?(see|refer|consult|ask|cf|ditto|same as|as (above|below|before)|` +
	`(as )?(per|in|on) (the )?(\S+ )?(data ?sheet|spec\w*|manual|label|web ?site))\b`)

// PointsElsewhere reports whether a text says where an answer is, and is too short to hold one too.
func PointsElsewhere(text string) bool {
	const short = 8
	return pointer.MatchString(text) && len(strings.Fields(text)) <= short
}
