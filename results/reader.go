package results

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/sign"
)

// AlteredError says that a run is unsealed, or not as it was sealed.
type AlteredError struct {
	Run     string
	File    string // within the run
	Problem string
	Cure    string
}

func (e *AlteredError) Error() string {
	cure := cmp.Or(e.Cure, "ask the tester for a fresh copy of the run")
	return fmt.Sprintf("%s: %s; %s", e.Run, human.Line(strings.TrimSpace(e.File+" "+e.Problem)), cure)
}

// Open reads the run in a folder, a zip or a tar.gz, and verifies every seal.
// A run that is unsealed or altered gives an *AlteredError. A signer who is not
// among signers is no error: see Run.Trusted.
func Open(location string, signers sign.Signers) (*Run, error) {
	return open(location, signers, wholeFiles)
}

func open(location string, signers sign.Signers, compressAbove int) (*Run, error) {
	t, unread, err := readTree(location)
	if err != nil {
		return nil, err
	}
	order, folders, err := t.parts(location)
	if err != nil {
		return nil, err
	}
	clear(t) // so that nothing else holds a file that is compressed
	run, err := readParts(location, order, folders, signers, compressAbove)
	if err != nil {
		return nil, err
	}
	run.Unread = unread
	return run, nil
}

// OpenFiles is Open for a run that is in memory. The files have their slash-separated
// names within the run, such as "01-spc1/run.json". The location is for errors.
func OpenFiles(location string, files map[string][]byte, signers sign.Signers) (*Run, error) {
	if len(files) == 0 {
		return nil, notRun(location)
	}
	return tree(files).run(location, signers)
}

// parts divides a run's files by folder, and lists the folders in order.
func (t tree) parts(location string) (order []string, folders map[string]tree, err error) {
	folders = map[string]tree{}
	for _, name := range slices.Sorted(maps.Keys(t)) {
		folder, file, nested := strings.Cut(name, "/")
		if !nested || !partFolder.MatchString(folder) {
			return nil, nil, &AlteredError{location, name, "belongs to no sealed part", "move it out of the run"}
		}
		if folders[folder] == nil {
			folders[folder] = tree{}
		}
		if file != "" {
			folders[folder][file] = t[name]
		}
	}
	return slices.SortedFunc(maps.Keys(folders), compareFolders), folders, nil
}

// compareFolders puts the folders of parts in order, whatever the number of their digits.
func compareFolders(a, b string) int {
	return cmp.Or(strings.Index(a, "-")-strings.Index(b, "-"), strings.Compare(a, b))
}

func (t tree) run(location string, signers sign.Signers) (*Run, error) {
	order, folders, err := t.parts(location)
	if err != nil {
		return nil, err
	}
	return readParts(location, order, folders, signers, wholeFiles)
}

func readParts(
	location string, order []string, folders map[string]tree, signers sign.Signers, compressAbove int,
) (*Run, error) {
	run := &Run{}
	for _, folder := range order {
		part, err := readPart(location, folder, folders[folder], compressAbove)
		if err != nil {
			return nil, err
		}
		if problem := run.misfit(folder, part); problem != "" {
			return nil, &AlteredError{Run: location, File: path.Join(folder, HeaderFile), Problem: problem}
		}
		part.TrustedAs, _ = signers.Trusts(part.Seal.Signer)
		run.Parts = append(run.Parts, part)
	}
	return run, nil
}

// misfit says why part cannot be the run's next part, if it cannot.
func (r *Run) misfit(folder string, p *Part) string {
	n := len(r.Parts)
	switch {
	case p.Folder() != folder:
		return fmt.Sprintf("was sealed as part %s: its folder was renamed or swapped", p.Folder())
	case p.Part > n+1:
		return fmt.Sprintf("follows part %02d, which is missing", p.Part-1)
	case p.Part != n+1:
		return fmt.Sprintf("has the same number as %s", r.Parts[n-1].Folder())
	case n == 0 && (p.Previous != "" || p.Kind != string(p.Benchmark)):
		return "is not the first part of a run"
	case n > 0 && (p.RunID != r.First().RunID || p.Benchmark != r.Benchmark()):
		return fmt.Sprintf("belongs to another run than %s", r.First().Folder())
	case n > 0 && p.Previous != r.Digest().String():
		return fmt.Sprintf("was sealed after a different %s", r.Parts[n-1].Folder())
	}
	return ""
}

// statement is what a header of any format says of itself.
type statement struct {
	Format  int     `json:"format"`
	Outcome Outcome `json:"outcome"`
}

// statementOf leaves a bad header for the strict reading to report.
func statementOf(files tree) (s statement) {
	_ = json.Unmarshal(files[HeaderFile], &s)
	return s
}

// tooNew says why this program cannot read the part, if its format is the reason.
func (s statement) tooNew() string {
	if s.Format <= formats.newest {
		return ""
	}
	return fmt.Sprintf("has format version %d, newer than the %d that this program reads", s.Format, formats.newest)
}

func readPart(location, folder string, files tree, compressAbove int) (*Part, error) {
	stated := statementOf(files)
	tooNew := stated.tooNew()
	seal, err := sign.Verify(files)
	if b, ok := errors.AsType[*sign.Broken](err); ok {
		altered := &AlteredError{Run: location, File: path.Join(folder, b.File), Problem: b.Problem, Cure: b.Cure}
		_, signed := files[sign.SignatureFile]
		if tooNew != "" && b.Cure == "" {
			altered.Cure = "the part " + tooNew + ", so try a newer Assay"
		} else if !signed && stated.Outcome != Complete {
			altered.Cure = "if its collector has died, seal what it left with assay recover"
		}
		return nil, altered
	}
	if tooNew != "" {
		return nil, fmt.Errorf("%s: %s %s; install a newer Assay", location, folder, tooNew)
	}
	p, err := parsePart(files, compressAbove)
	if err != nil {
		cure := "ask the signer how this run was made"
		if _, unknown := errors.AsType[*unknownKeyError](err); unknown {
			cure = "a newer Assay may be needed to read it"
		}
		return nil, fmt.Errorf("%s: %s/%w; the seal is intact, so %s", location, folder, err, cure)
	}
	if p.Outcome == Running {
		const problem = "was signed before the part had ended"
		return nil, &AlteredError{Run: location, File: path.Join(folder, HeaderFile), Problem: problem}
	}
	p.Seal = seal
	return p, nil
}

func parsePart(files tree, compressAbove int) (*Part, error) {
	for _, name := range []string{HeaderFile, SamplesFile, EventsFile} {
		if _, ok := files[name]; !ok {
			return nil, fmt.Errorf("%s: is not in the part", name)
		}
	}
	p := &Part{Files: files}
	err := p.parse(files[HeaderFile])
	if err != nil {
		return nil, fmt.Errorf("%s: %w", HeaderFile, err)
	}
	p.compress(compressAbove)
	samples, events := p.lineReaders()
	if p.Samples, err = samples.all(p); err != nil {
		return nil, err
	}
	if p.Events, err = events.all(p); err != nil {
		return nil, err
	}
	return p, nil
}

func (h *Header) parse(data []byte) error {
	if err := decode(data, h); err != nil {
		return err
	}
	if err := h.check(); err != nil {
		return err
	}
	return formats.header(h).within(h.Format)
}

// lineReader reads the records of one of a part's files, in order.
type lineReader[T any] struct {
	file    string
	format  int // the part's
	novelty func(*T) novelty
	check   func(*T) error
}

// lineReaders returns the readers of a part. Events are checked against the samples, so those are read first.
func (h *Header) lineReaders() (lineReader[Sample], lineReader[Event]) {
	c := newChecker(h)
	var store streamStore
	samples := lineReader[Sample]{SamplesFile, h.Format, formats.sample, func(s *Sample) error {
		s.Streams = store.keep(s.Streams)
		return c.sample(s)
	}}
	events := lineReader[Event]{EventsFile, h.Format, formats.event, c.event}
	return samples, events
}

func (r lineReader[T]) next(line []byte) (*T, error) {
	record := new(T)
	if err := decode(line, record); err != nil {
		return nil, err
	}
	if err := r.novelty(record).within(r.format); err != nil {
		return nil, err
	}
	return record, r.check(record)
}

func (r lineReader[T]) all(p *Part) ([]T, error) {
	var records []T
	for line := range p.File(r.file).lines() {
		record, err := r.next(line)
		if err != nil {
			return nil, fmt.Errorf("%s: line %d: %w", r.file, len(records)+1, err)
		}
		records = append(records, *record)
	}
	return records, nil
}
