package results

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/input"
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

// Open reads the run in a folder or a zip, and verifies every seal. A run
// that is unsealed or altered gives an *AlteredError. A signer who is not
// among signers is no error: see Run.Trusted.
func Open(location string, signers sign.Signers) (*Run, error) {
	t, err := openTree(location)
	if err != nil {
		return nil, err
	}
	return t.run(location, signers)
}

func openTree(location string) (tree, error) {
	t, err := readTree(location)
	if b, ok := errors.AsType[*sign.Broken](err); ok {
		return nil, &AlteredError{Run: location, File: b.File, Problem: b.Problem}
	}
	return t, err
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
	return slices.SortedFunc(maps.Keys(folders), func(a, b string) int {
		return cmp.Or(strings.Index(a, "-")-strings.Index(b, "-"), strings.Compare(a, b))
	}), folders, nil
}

func (t tree) run(location string, signers sign.Signers) (*Run, error) {
	order, folders, err := t.parts(location)
	if err != nil {
		return nil, err
	}
	run := &Run{}
	for _, folder := range order {
		part, err := readPart(location, folder, folders[folder])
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

func readPart(location, folder string, files tree) (*Part, error) {
	var stated struct {
		Format  int     `json:"format"`
		Outcome Outcome `json:"outcome"`
	}
	_ = json.Unmarshal(files[HeaderFile], &stated) // a bad header is reported below
	newer := fmt.Sprintf("has format version %d, newer than the %d that this program reads", stated.Format, FormatVersion)

	seal, err := sign.Verify(files)
	if b, ok := errors.AsType[*sign.Broken](err); ok {
		altered := &AlteredError{Run: location, File: path.Join(folder, b.File), Problem: b.Problem}
		if stated.Format > FormatVersion {
			altered.Cure = "the part " + newer + ", so try a newer Assay"
		} else if _, signed := files[sign.SignatureFile]; !signed && stated.Outcome != Complete {
			altered.Cure = "if its collector has died, seal what it left with assay recover"
		}
		return nil, altered
	}
	if stated.Format > FormatVersion {
		return nil, fmt.Errorf("%s: %s %s; install a newer Assay", location, folder, newer)
	}
	p, err := parsePart(files)
	if err != nil {
		return nil, fmt.Errorf("%s: %s/%w; the seal is intact, so ask the signer how this run was made", location, folder, err)
	}
	if p.Outcome == Running {
		return nil, &AlteredError{Run: location, File: path.Join(folder, HeaderFile), Problem: "was signed before the part had ended"}
	}
	p.Seal = seal
	return p, nil
}

func parsePart(files tree) (*Part, error) {
	for _, name := range []string{HeaderFile, SamplesFile, EventsFile} {
		if _, ok := files[name]; !ok {
			return nil, fmt.Errorf("%s: is not in the part", name)
		}
	}
	p := &Part{Files: files}
	err := input.StrictJSON(files[HeaderFile], &p.Header)
	if err == nil {
		err = p.check()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", HeaderFile, err)
	}
	c := newChecker(&p.Header)
	if p.Samples, err = parseLines(SamplesFile, files, c.sample); err != nil {
		return nil, err
	}
	if p.Events, err = parseLines(EventsFile, files, c.event); err != nil {
		return nil, err
	}
	return p, nil
}

func parseLines[T any](name string, files tree, check func(*T) error) ([]T, error) {
	var records []T
	for line := range bytes.Lines(files[name]) {
		var record T
		err := input.StrictJSON(line, &record)
		if err == nil {
			err = check(&record)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: line %d: %w", name, len(records)+1, err)
		}
		records = append(records, record)
	}
	return records, nil
}
