package ingest

import (
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/assay-storage/assay/collect/internal/fio/report"
	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/results"
)

func isJSON(path string) bool { return strings.EqualFold(filepath.Ext(path), ".json") }

var (
	digits    = regexp.MustCompile(`\d+`)
	roundName = regexp.MustCompile(`(?i)round[-_ =]?(\d{1,4})`)
)

// fioKind tells a file of fio's by its content. One that is named as JSON is taken for output, to be refused as such.
func fioKind(path string) (output, jobFile bool) {
	data, _ := input.ReadFile(path, input.MaxTableBytes)
	jobFile = report.IsJobFile(data)
	return !jobFile && (isJSON(path) || report.IsOutput(data)), jobFile
}

// fioFiles lists the outputs that the paths name or hold, with 2 before 10, and the job files
// that they name. It is nil if they are tables.
func fioFiles(paths []string) (files []string, err error) {
	for _, path := range paths {
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			if output, jobFile := fioKind(path); !output && !jobFile {
				return nil, nil
			}
			files = append(files, path)
			continue
		}
		before := len(files)
		root := path + string(filepath.Separator) // follows a link to the folder
		err := filepath.WalkDir(root, func(name string, d fs.DirEntry, err error) error {
			if err != nil || d.IsDir() || strings.HasPrefix(d.Name(), ".") {
				return err
			}
			if output, _ := fioKind(name); output {
				files = append(files, name)
			}
			return nil
		})
		if err != nil {
			return nil, input.PathError(path, err)
		} else if len(files) == before {
			return nil, fmt.Errorf("%s: the folder has no output of fio's; name one that has, or a table", path)
		}
		// A folder with JSON may have the same runs as text, in the logs of a script.
		if found := files[before:]; slices.ContainsFunc(found, isJSON) {
			files = append(files[:before], slices.DeleteFunc(found, func(name string) bool { return !isJSON(name) })...)
		}
	}
	padded := func(name string) string {
		return digits.ReplaceAllStringFunc(name, func(n string) string { return fmt.Sprintf("%020s", n) })
	}
	slices.SortFunc(files, func(a, b string) int { return strings.Compare(padded(a), padded(b)) })
	return slices.Compact(files), nil
}

// fioRounds takes each reporting group as one cell. Its round is the one that its
// file's name gives or, failing that, the count of that cell's appearances so far.
func (m *Import) fioRounds(files []string) error {
	latest, fromZero := map[results.Cell]int{}, 0
	for _, path := range files {
		if n := roundName.FindAllStringSubmatch(path, -1); n != nil && strings.Trim(n[len(n)-1][1], "0") == "" {
			fromZero = 1
		}
	}
	runs, _, err := m.fioSources(files)
	if err != nil {
		return err
	}
	for _, run := range runs {
		if run.Failures != nil {
			return fmt.Errorf("%s: a job failed (%.200s); run that round again, or leave the file out", run.path,
				run.Failures[0])
		}
		phases := run.Phases()
		ends := endsOf(phases, m.fioStamp(run.Output), run.Overlaps())
		for i, p := range phases {
			r, err := cellOf(p)
			if err != nil {
				return fmt.Errorf("%s: %w; run that round again, or leave the file out", run.path, err)
			}
			for _, remark := range p.Remarks {
				m.noteOnce(remark)
			}
			r.Job = &results.CellJob{
				Length:  p.Length,
				Pattern: fmt.Sprintf("%.60s", p.Group[0].Setting("rw").Value),
				Access:  run.Access(p.Group),
				Order:   orderOf(p.Group),
				Ended:   ends[i],
			}
			m.beginBy(r.Job)
			round := latest[r.Cell] + 1
			if n := roundName.FindAllStringSubmatch(run.path, -1); n != nil {
				round, _ = strconv.Atoi(n[len(n)-1][1])
				round += fromZero
			}
			if round <= latest[r.Cell] {
				return fmt.Errorf("%s: round %d of %s comes twice or out of order; import each pass by itself",
					run.path, round, r.Point())
			}
			latest[r.Cell], r.Round = round, round
			m.events = append(m.events, results.Event{Reading: r})
		}
	}
	return nil
}

// endsOf counts back from the time of an output to the latest at which each of its groups can have ended.
func endsOf(phases []report.Phase, stamp time.Time, together bool) []time.Time {
	ends := make([]time.Time, len(phases))
	for i, p := range slices.Backward(phases) {
		ends[i] = stamp
		if !stamp.IsZero() && !together {
			stamp = stamp.Add(-p.Length)
		}
	}
	return ends
}

// beginBy dates the run no later than the start of a cell.
func (m *Import) beginBy(job *results.CellJob) {
	if job.Ended.IsZero() {
		return
	}
	began := job.Ended.Add(-job.Length)
	if m.header.Started.IsZero() || began.Before(m.header.Started) {
		m.header.Started = began
	}
}

func cellOf(p report.Phase) (*results.Reading, error) {
	for i := range p.Group {
		if err := p.Group[i].Failure(); err != nil {
			return nil, err
		}
	}
	all := p.Total()
	if all.Requests <= 0 {
		return nil, fmt.Errorf("the job %.100s made no requests", p.Group[0].Name)
	}
	// Old versions give no options, and count requests only to the nearest whole one a second.
	size := float64(all.Bytes) / float64(all.Requests)
	r := &results.Reading{Cell: results.Cell{BlockBytes: int64(math.Exp2(math.Round(math.Log2(max(size, 1)))))}}
	if math.Abs(size/float64(r.BlockBytes)-1) > 0.02 {
		r.BlockBytes = int64(math.Round(size))
	}
	var err error
	if r.ReadPercent, err = readPercent(&p.Group[0], all); err != nil {
		return nil, err
	}
	reported := p.Reported()
	r.IOPS = &reported.IOPS
	r.MBps = &reported.MBps
	if reported.ResponseMs > 0 {
		r.AvgMs = &reported.ResponseMs
		r.MaxMs = new(all.MaxResponse.Seconds() * 1000)
	}
	return r, nil
}

// readPercent is the mix that the job was given, or else that of its counts, to the nearest 5%.
// The counts overrule a global option that may have stood after the job. Any other they must bear out.
func readPercent(j *report.Job, all results.Counts) (int, error) {
	made := 100 * float64(all.Requests-all.Writes) / float64(all.Requests)
	counted := 5 * int(math.Round(made/5))
	pattern := j.Setting("rw").Value
	if !strings.Contains(pattern, "rw") && !strings.Contains(pattern, "readwrite") {
		return counted, nil
	}
	var belied error
	for _, name := range []string{"rwmixread", "rwmixwrite"} {
		mix := j.Setting(name)
		given, err := strconv.Atoi(mix.Value)
		if name == "rwmixwrite" {
			given = 100 - given
		}
		switch {
		case err != nil:
		case math.Abs(made-float64(given)) <= mixSlack(given, all.Requests):
			return given, nil
		case !mix.Unsure:
			belied = fmt.Errorf("the job %.100s asks for %d%% reads and made %.1f%%, as a rate or a size can cause",
				j.Name, given, made)
		}
	}
	return counted, belied
}

// mixSlack is the points by which a mix may be off: two, and six standard deviations of chance.
func mixSlack(percent int, requests int64) float64 {
	return 2 + 6*math.Sqrt(float64(percent*(100-percent))/float64(requests))
}
