package spc2

import (
	"fmt"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/rule"
)

func mostStreams(e *rule.Evidence) (findings []rule.Finding) {
	enough := func(p *metrics.Phase) rule.Finding {
		f := rule.Judge(p.Name, p.Streams >= spec.SPC2LeastStreams, human.Count(p.Streams, "stream"),
			fmt.Sprint("at least ", spec.SPC2LeastStreams), "The maximum is too low.")
		return f.WithSeverity(-float64(p.Streams))
	}
	for _, q := range spec.SPC2Sequences {
		findings = append(findings, e.InPhase(q.Run(0), enough).Citing(testClause(q, 3)))
	}
	return findings
}

// hasStreams checks every interval in which the streams must all be active, and that no other has more.
func hasStreams(want int) rule.PhaseCheck {
	return func(p *metrics.Phase) rule.Finding {
		got := p.Streams
		for _, s := range p.Samples {
			steady := s.Part == results.Measurement || s.Part == results.RunOut
			if s.Active > want || steady && s.Active != want {
				got = s.Active
			}
		}
		return rule.Judge(p.Name, got == want, human.Count(got, "stream"), human.Int(want),
			"It has the wrong number of streams.")
	}
}

func streamCounts(e *rule.Evidence) (findings []rule.Finding) {
	for _, q := range e.SPC2.Sequences {
		clause := testClause(q.Sequence, 4)
		if q.Runs[0] == nil {
			findings = append(findings, rule.NotRun(q.Run(0)).Citing(clause))
			continue
		}
		for i, want := range spec.StreamCounts(q.Runs[0].Streams) {
			findings = append(findings, e.InPhase(q.Run(i), hasStreams(want)).Citing(clause))
		}
	}
	return findings
}

func persistenceStreams(e *rule.Evidence) []rule.Finding {
	first := e.SPC2.Sequences[0].Runs[0]
	second := e.SPC2.Sequences[1].Runs[0]
	if first == nil || second == nil {
		return rule.One(rule.Lacks("WRITE ONLY", "The run does not have this phase."))
	}
	return e.InPhases([]string{spec.Persist1, spec.Persist2}, hasStreams(max(first.Streams, second.Streams)))
}
