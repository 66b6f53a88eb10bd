package results

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/parcel"
)

// This file holds a writer to the reader's own checks.

// ErrSetAside says that a part was sealed as Failed, without some records that could not be true.
// They stay in the part, in files that end in .torn.
var ErrSetAside = errors.New("impossible records were set aside")

// closingBytes is kept free for a part's events, its header and its seal.
const closingBytes = 64 << 20

func roomAfter(earlier *Run) int64 {
	room := int64(parcel.MaxBytes - closingBytes)
	for _, p := range earlier.Parts {
		for _, name := range p.FileNames() {
			room -= int64(p.File(name).Size)
		}
	}
	return room
}

func (w *Writer) takeRoom(bytes int) error {
	if w.room.Add(-int64(bytes)) < 0 {
		w.room.Add(int64(bytes))
		return fmt.Errorf("the run would exceed %s, which is the most that can be read", human.Block(parcel.MaxBytes))
	}
	return nil
}

// vet readies the part for a sample of so many bytes, unless a reader would refuse it.
func (w *Writer) vet(s *Sample, bytes int) error {
	if err := w.takeRoom(bytes + 1); err != nil {
		return err
	}
	w.saving.Lock()
	err := w.checker.sample(s)
	w.saving.Unlock()
	if err != nil {
		return fmt.Errorf("an interval of %s cannot be true: %w", s.Phase, err)
	}
	return w.admit(formats.sample(s))
}

// readBack parses the part as it stands on the disk. The files are nil if they could not be read at all.
func (w *Writer) readBack() (tree, error) {
	files := tree{}
	for _, name := range []string{HeaderFile, SamplesFile, EventsFile} {
		data, err := os.ReadFile(filepath.Join(w.dir, name))
		if err != nil {
			return nil, err
		}
		files[name] = data
	}
	_, err := parsePart(files, wholeFiles)
	return files, err
}

// makeReadable returns nil if the part can be read, and ErrSetAside if it can now that it is cut short.
func (w *Writer) makeReadable() error {
	files, refusal := w.readBack()
	if refusal == nil || files == nil {
		return refusal
	}
	if w.Header.Outcome != Recovered {
		w.Header.Outcome = Failed
	}
	fault := fmt.Errorf("%w: %w", ErrSetAside, refusal)
	w.Header.Error = strings.TrimPrefix(w.Header.Error+"; "+fault.Error(), "; ")
	if err := errors.Join(w.keepWholeRecords(files, &Recovery{}), w.writeHeader()); err != nil {
		return err
	}
	if _, err := w.readBack(); err != nil {
		return fmt.Errorf("%s: it could not be read again, so it is not sealed: %w", w.dir, err)
	}
	return fault
}
