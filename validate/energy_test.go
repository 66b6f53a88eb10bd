package validate

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/assay-storage/assay/internal/testkit/fixture"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

var energySuite = suite{fixture.SPC2Energy, fixture.SPC2Disclosure, func(rule string) bool { return !slices.Contains(energyRules, rule) }}

func (s *subject) power() *results.Event {
	return s.event(func(e *results.Event) bool { return e.Power != nil })
}

func (s *subject) log() *results.Power { return s.power().Power }

// reading is the place in the log at which a phase begins.
func (s *subject) reading(phase string) int {
	return int(s.Samples[s.start(phase)].Start / (5 * time.Second))
}

// draws has the log show the same power throughout a phase.
func (s *subject) draws(phase string, watts float64) {
	for _, x := range s.Samples {
		for at := x.Start; x.Phase == phase && at < x.End(); at += 5 * time.Second {
			s.log().Watts[at/(5*time.Second)] = watts
		}
	}
}

// lose takes readings out of the log.
func (s *subject) lose(from, n int) {
	s.log().At = slices.Delete(s.log().At, from, from+n)
	s.log().Watts = slices.Delete(s.log().Watts, from, from+n)
}

// logBegins has the first reading come some time into the idle test.
func (s *subject) logBegins(after time.Duration) {
	s.lose(0, 9)
	s.log().At[0] += after - 10*time.Second
}

func (s *subject) loseLast(n int) { s.lose(len(s.log().At)-n, n) }

func celsius(degrees string) *decimal.Decimal { return new(decimal.RequireFromString(degrees)) }

// idleStates puts idle phases of the given lengths before the last.
func (s *subject) idleStates(lengths ...time.Duration) {
	for n, length := range lengths {
		at := s.start("IDLE_L")
		state := results.Sample{Phase: fmt.Sprint("IDLE_", n), Part: results.Measurement, Start: s.Samples[at].Start, Length: length}
		s.shift(at, length)
		s.Samples = slices.Insert(s.Samples, at, state)
	}
}

// idleRampUp opens the last idle phase with a ramp-up.
func idleRampUp(s *subject, length time.Duration) {
	at := s.start("IDLE_L")
	rampUp := results.Sample{Phase: "IDLE_L", Part: results.RampUp, Start: s.Samples[at].Start, Length: length}
	s.shift(at, length)
	s.Samples = slices.Insert(s.Samples, at, rampUp)
}

func TestSPC2Energy(t *testing.T) {
	type d = disclosure.Disclosure
	loaded := []string{"PRE_IDLE", "POST_IDLE"}
	energySuite.try(t,
		energyConflictCases(),
		energyCrossCases(),
		energyOrdinaryCases(),
		lastsExactly("measurement", results.Measurement, firstRuns...),
		needs("analyser", func(d *d) *string { return &d.Energy.Analyser }),
		when("analyser", "logs added twice", Review, func(s *subject) {
			for range 2 {
				added := s.again(s.second())
				added.Kind, added.Samples, added.Events = results.KindPower, nil, []results.Event{*s.power()}
				added.Notes = []string{"The log's times were read as UTC."}
			}
		}),
		sides("power-inputs", "count", 1, 2, func(s *subject, n int64) { s.d.Energy.ACInputs = &n }),
		when("power-inputs", "a dead channel", Fail, func(s *subject) { clear(s.log().Watts) }),
		without("power-inputs", func(s *subject) { s.power().Power = nil }),
		without("power-inputs", func(s *subject) { s.d.Energy.ACInputs = nil }),
		sides("power-supplies", "no supply", 1, 0, func(s *subject, n int64) {
			s.d.Energy.PowerSupplies = &n
			s.d.Energy.Failover = "none"
		}),
		sides("power-supplies", "no input", 1, 0, inputs),
		doubts("power-supplies", "more inputs than supplies", 2, 3, inputs),
		inTurn("power-levels", "0 W", Fail, slices.Concat(loaded, []string{"IDLE_L", "VOD"}, firstRuns), func(s *subject, phase string) {
			s.draws(phase, 0)
		}),
		limit("power-levels", "readings of 0 W", Review, 1, Fail, 2, func(s *subject, n int) { clear(s.log().Watts[s.reading("IDLE_L"):][:n]) }),
		// LDQ_1 draws 620 W.
		doubts("power-levels", "next to nothing", 62.01, 61.99, func(s *subject, watts float64) { s.draws("IDLE_L", watts) }),
		doubts("power-levels", "too little for the devices", 558, 559, func(s *subject, n int64) { s.d.Storage.Devices[0].Count = n }),
		when("power-levels", "one of two inputs at 0 W", Review, func(s *subject) {
			other := results.Power{Input: "B", At: s.log().At, Watts: slices.Clone(s.log().Watts)}
			s.draws("IDLE_L", 0)
			s.Events = append(s.Events, results.Event{Power: &other})
		}),
		without("power-levels", func(s *subject) { s.lose(s.reading("IDLE_L")+5, 2) }),
		limit("power-gaps", "lost readings", Review, 1, Fail, 2, func(s *subject, n int) { s.lose(s.reading("LFP_3")+5, n) }),
		when("power-gaps", "two lost in one run", Fail, func(s *subject) {
			s.lose(s.reading("LFP_3")+50, 1)
			s.lose(s.reading("LFP_3")+5, 1)
		}),
		when("power-gaps", "one lost in each of two runs", Review, func(s *subject) {
			s.lose(s.reading("LFP_4")+50, 1)
			s.lose(s.reading("LFP_3")+5, 1)
		}),
		limit("temperatures", "hot", Review, "60", Fail, "60.1", func(s *subject, c string) { s.d.Energy.FinalCelsius = celsius(c) }),
		limit("temperatures", "cold", Review, "-40", Fail, "-40.1", func(s *subject, c string) { s.d.Energy.InitialCelsius = celsius(c) }),
		doubts("temperatures", "warm", "40", "40.1", func(s *subject, c string) { s.d.Energy.InitialCelsius = celsius(c) }),
		doubts("temperatures", "cool", "10", "9.9", func(s *subject, c string) { s.d.Energy.FinalCelsius = celsius(c) }),
		takesNone("power-supplies", func(d *d) *string { return &d.Energy.Failover }),
		without("power-supplies", func(s *subject) { s.d.Energy.PowerSupplies = nil }),
		sides("power-period", "5 s", 5100*ms, 5100*ms+1, func(s *subject, period time.Duration) {
			for i := range s.log().At {
				s.log().At[i] = time.Duration(i) * period
			}
		}),
		without("power-period", func(s *subject) { s.log().At, s.log().Watts = s.log().At[:1], s.log().Watts[:1] }),
		doubts("power-gaps", "7 s", 0, 1, func(s *subject, by time.Duration) { s.log().At[100] += 2*time.Second + by }),
		without("power-gaps", func(s *subject) { s.power().Power = nil }),
		// The idle test begins 35 s into the run, and the persistence run takes the last 96 readings.
		doubts("power-coverage", "start", 7*time.Second, 7*time.Second+1, (*subject).logBegins),
		limit("power-coverage", "a lost first reading", Review, 12*time.Second, Fail, 12*time.Second+1, (*subject).logBegins),
		doubts("power-coverage", "end", 96, 97, (*subject).loseLast),
		limit("power-coverage", "a lost last reading", Review, 97, Fail, 98, (*subject).loseLast),
		when("power-levels", "a log that starts with the idle test", Pass, func(s *subject) { s.logBegins(5 * time.Second) }),
		lasts("idle-test", results.Measurement, "IDLE_L"),
		lastsExactly("idle-test", results.Measurement, "PRE_IDLE"),
		doubts("idle-test", "a shorter POST_IDLE", 0, -1, func(s *subject, by time.Duration) { s.lengthen("POST_IDLE", results.Measurement, by) }),
		doubts("idle-test", "its ramp-up", 0, -1, func(s *subject, by time.Duration) { s.lengthen("POST_IDLE", results.RampUp, by) }),
		lastsExactly("idle-test", results.RampUp, "PRE_IDLE"),
		lasts("idle-test", results.RunOut, "PRE_IDLE"),
		inTurn("idle-test", "streams", Fail, loaded, func(s *subject, phase string) { s.streams(phase, 5) }),
		inTurn("idle-test", "transfer", Fail, loaded, func(s *subject, phase string) { s.counts(phase).Bytes++ }),
		inTurn("idle-test", "absent", Missing, []string{"PRE_IDLE", "IDLE_L", "POST_IDLE", "LFP_11", "LFP_13"}, (*subject).drop),
		sides("idle-test", "a request", 0, 1, func(s *subject, n int64) { s.counts("IDLE_L").Requests = n }),
		sides("idle-test", "an idle state", 0, 1, func(s *subject, by time.Duration) { s.idleStates(10*time.Minute - by) }),
		doubts("idle-test", "two idle states", 0, 1, func(s *subject, by time.Duration) { s.idleStates(12*time.Minute, 12*time.Minute+by) }),
		sides("idle-test", "transitions", 0, 1, func(s *subject, by time.Duration) {
			s.pause("IDLE_L", 3*time.Minute+by)
			s.pause("POST_IDLE", 3*time.Minute+by)
		}),
		doubts("idle-test", "unequal transitions", 0, 1, func(s *subject, by time.Duration) {
			s.pause("IDLE_L", 2*time.Minute)
			s.pause("POST_IDLE", 2*time.Minute+5*time.Second+by)
		}),
		limit("idle-test", "one transition only", Review, time.Minute, Fail, time.Minute+1, func(s *subject, d time.Duration) { s.pause("IDLE_L", d) }),
		when("idle-test", "a long transition within the phase", Fail, func(s *subject) {
			s.lengthen("IDLE_L", results.Measurement, time.Hour)
			first := s.sample("IDLE_L", results.Measurement)
			first.Part = results.Transition
			s.lengthen("IDLE_L", results.Measurement, 5*time.Second)
		}),
		alone(
			limit("idle-test", "a transition called a ramp-up", Review, 3*time.Minute, Fail, 3*time.Minute+1, idleRampUp),
			sides("idle-test", "a pause and a ramp-up", time.Minute, time.Minute+1, func(s *subject, d time.Duration) {
				idleRampUp(s, d)
				s.pause("IDLE_L", 2*time.Minute)
				s.pause("POST_IDLE", 2*time.Minute)
			}),
			doubts("idle-test", "a short one", time.Minute, time.Minute+1, idleRampUp),
			when("idle-test", "a trickle after the idle", Review, func(s *subject) {
				for i := s.start("POST_IDLE"); s.Samples[i].Part == results.RampUp; i++ {
					two := results.Counts{Requests: 2, Writes: 1, Bytes: 2 << 20, Response: ms}
					s.Samples[i].Streams = []results.StreamCounts{{Counts: two}}
				}
			}),
		),
		alone(limit("idle-test", "a drain", Review, time.Minute, Fail, time.Minute+1, func(s *subject, d time.Duration) {
			s.insert(s.start("POST_IDLE"), results.Sample{Phase: "IDLE_L", Part: results.Drain, Length: d})
		})),
		when("idle-test", "a hole", Fail, func(s *subject) { s.shift(s.start("IDLE_L")+5, time.Hour) }),
		when("power-period", "jitter", Pass, func(s *subject) {
			for i := 1; i < len(s.log().At); i += 2 {
				s.log().At[i] += 900 * ms
			}
		}),
		when("power-period", "slower before the run", Pass, func(s *subject) {
			for range 2000 {
				s.log().At = slices.Insert(s.log().At, 0, s.log().At[0]-7*time.Second)
				s.log().Watts = slices.Insert(s.log().Watts, 0, 280)
			}
		}),
		when("power-period", "slower in one phase", Fail, func(s *subject) {
			first := s.reading("IDLE_L")
			for i := range s.log().At[first:] {
				s.log().At[first+i] += time.Duration(min(i, 300)) * time.Second
			}
		}),
		doubts("power-levels", "an input that shows only noise", 20, 2, func(s *subject, watts float64) {
			other := &results.Power{Input: "B", At: s.log().At}
			for i := range other.At {
				other.Watts = append(other.Watts, watts+float64(i%2)/10)
			}
			s.Events = append(s.Events, results.Event{Power: other})
		}),
		when("power-period", "every 10 s", Fail, func(s *subject) {
			for i := range s.log().At {
				s.log().At[i] *= 2
			}
		}),
		when("power-levels", "0 W between the usual readings", Fail, func(s *subject) {
			for _, at := range []int{s.reading("IDLE_L") + 9, s.reading("IDLE_L") + 3} {
				s.log().At = slices.Insert(s.log().At, at+1, s.log().At[at]+time.Second)
				s.log().Watts = slices.Insert(s.log().Watts, at+1, 0)
			}
		}),
		when("power-levels", "one reading next to nothing", Review, func(s *subject) { s.log().Watts[s.reading("LFP_2")+60] = 1 }),
		doubts("power-levels", "less under load than at rest", 252.1, 251.9, func(s *subject, watts float64) { s.draws("LDQ_3", watts) }),
		when("power-levels", "a stuck meter", Review, func(s *subject) { s.log().Watts = slices.Repeat([]float64{280}, len(s.log().At)) }),
		doubts("power-levels", "a meter that sticks for an hour", 721, 722, func(s *subject, readings int) {
			copy(s.log().Watts[s.reading("LFP_3"):], slices.Repeat([]float64{555.5}, readings))
		}),
		when("idle-test", "a short state in an imported table", Review, func(s *subject) {
			s.idleStates(5 * time.Minute)
			s.imported()
		}),
		when("power-gaps", "only in a pause between two tests", Review, func(s *subject) {
			first := s.reading("LDQ_1")
			s.pause("LDQ_1", 30*time.Second)
			for i := range s.log().At[first:] {
				s.log().At[first+i] += 30 * time.Second
			}
		}),
		when("idle-test", "a pause before the first test", Fail, func(s *subject) { s.pause("LFP_1", 2*time.Minute) }),
		when("idle-test", "after another load", Fail, func(s *subject) { s.swap("PREFILL", "WARM_UP") }),
		without("temperatures", func(s *subject) { s.d.Energy.InitialCelsius = nil }),
		without("temperatures", func(s *subject) { s.d.Energy.FinalCelsius = nil }),
		without("metering-diagram", func(s *subject) { s.d.Energy.Diagram = disclosure.Picture{} }),
	)
}

// inputs leaves the failover out of the question.
func inputs(s *subject, n int64) {
	s.d.Energy.ACInputs = &n
	s.d.Energy.Failover = "none"
}
