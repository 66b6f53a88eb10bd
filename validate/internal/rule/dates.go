package rule

import (
	"time"

	"github.com/assay-storage/assay/results/disclosure"
)

// Day is a day on the calendar.
const Day = 24 * time.Hour

// Dated is a day, and what happened on it.
type Dated struct {
	disclosure.Date
	What string
}

// Ended is the day in UTC on which the run's last load ended. It is zero for a table without timestamps.
func (e *Evidence) Ended() Dated {
	ended := Dated{What: "the run"}
	for _, p := range e.Run.Parts {
		var length time.Duration
		if n := len(p.Samples); n > 0 {
			length = p.Samples[n-1].End()
		} else if p.Part > 1 { // a log, and no load
			continue
		}
		if at, known := p.Time(length); known && at.After(ended.Time) {
			ended.Time = at.UTC().Truncate(Day)
		}
		for _, event := range p.Events {
			if r := event.Reading; r != nil && r.Job != nil && r.Job.Ended.After(ended.Time) {
				ended.Time = r.Job.Ended.UTC().Truncate(Day)
			}
		}
	}
	return ended
}

// NotBefore checks that a disclosed date is no earlier than what it depends on.
// Parties in different time zones may be a day apart. There is no finding unless both are known.
func NotBefore(key string, date disclosure.Date, earlier Dated) []Finding {
	if date.IsZero() || earlier.IsZero() {
		return nil
	}
	ok := !date.Add(Day).Before(earlier.Time)
	return One(Judge(key, ok, date.String(), "not before "+earlier.What+", on "+earlier.String(), "It cannot have come first."))
}

// OrUndated is the findings, or says that no two dates could be compared. Other rules ask for those that are required.
func OrUndated(findings []Finding) []Finding {
	if len(findings) == 0 {
		return One(Exempt("dates", "No two dates are known that could contradict each other."))
	}
	return findings
}

// ReportDates is the rule for the dates of a SNIA report.
func ReportDates(clause string) Rule {
	return New("dates", clause, reportDates, "The report is dated after the test, and the test as the run has it")
}

// mostYearsToReport is how long after its run a report is still probable.
const mostYearsToReport = 5

func reportedAfter(date disclosure.Date, test Dated) []Finding {
	findings := NotBefore("test.report_date", date, test)
	if findings != nil && date.After(test.AddDate(mostYearsToReport, 0, 0)) {
		return One(findings[0].ForReview("That is many years after the run. Confirm the date."))
	}
	return findings
}

func reportDates(e *Evidence) []Finding {
	const key = "test.date"
	test := &e.Disclosure.Test
	ended := e.Ended()
	if ended.IsZero() {
		return OrUndated(reportedAfter(test.ReportDate, Dated{test.Date, "the test"}))
	}
	findings := reportedAfter(test.ReportDate, ended)
	if !test.Date.IsZero() {
		began := disclosure.Date{Time: e.First.Started.UTC().Truncate(Day)}
		during := !test.Date.Add(Day).Before(began.Time) && !test.Date.After(ended.Add(Day))
		findings = append(findings, Judge(key, during, test.Date.String(), began.String()+" to "+ended.String(),
			"The run contradicts the disclosure."))
	}
	return OrUndated(findings)
}
