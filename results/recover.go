package results

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/internal/version"
	"github.com/assay-storage/assay/sign"
)

// Recovery says what Recover did.
type Recovery struct {
	Part string
	// Removed says that the part had not begun, so its empty files are gone.
	Removed bool
	Samples int
	// SetAside counts the bytes that were not whole records. They stay in the part, in files that end in .torn.
	SetAside int
}

const tornSuffix = ".torn"

// Recover seals the last part of the run in dir, which its writer left unsealed. The part is marked
// as Recovered, because anyone could have changed it while it had no seal.
func Recover(dir string, key *sign.Key) (Recovery, error) {
	folder, _, _, err := unsealedPart(dir)
	if err != nil {
		return Recovery{}, err
	}
	w, done := &Writer{dir: filepath.Join(dir, folder)}, Recovery{Part: folder}
	var busy bool
	w.unlock, busy = lockPart(w.dir)
	defer w.unlock()
	// Its writer may have gone on, or even sealed it, between that reading and the lock.
	locked, files, earlier, err := unsealedPart(dir)
	if err != nil {
		return done, err
	} else if busy || locked != folder {
		return done, fmt.Errorf("%s: is still being written; let the run end, or stop it with Ctrl-C", w.dir)
	}
	if w.notBegun(files) {
		done.Removed = true
		return done, w.remove(HeaderFile+draftSuffix, EventsFile, SamplesFile, "")
	}
	for _, name := range []string{HeaderFile, SamplesFile, EventsFile} {
		if _, there := files[name]; !there {
			return done, fmt.Errorf("%s: has no %s, so it cannot be recovered; move it out of the run", w.dir, name)
		}
	}
	if err := w.Header.salvage(files[HeaderFile]); err != nil {
		return done, fmt.Errorf("%s: %w; this part cannot be recovered, so move it out of the run", filepath.Join(w.dir, HeaderFile), err)
	}
	if problem := earlier.misfit(folder, &Part{Header: w.Header}); problem != "" {
		return done, &AlteredError{Run: dir, File: folder, Problem: problem, Cure: "move it out of the run"}
	}
	samples := wholeLines(files[SamplesFile], newChecker(&w.Header).sample)
	// The checker has also counted a refused sample, so the events get one that has seen only the kept ones.
	c := newChecker(&w.Header)
	wholeLines(samples, c.sample)
	done.Samples = bytes.Count(samples, []byte("\n"))
	for name, kept := range map[string][]byte{SamplesFile: samples, EventsFile: wholeLines(files[EventsFile], c.event)} {
		torn := files[name][len(kept):]
		if done.SetAside += len(torn); len(torn) > 0 {
			if earlier := files[name+tornSuffix]; !bytes.HasSuffix(earlier, torn) {
				err = errors.Join(err, w.Attach(name+tornSuffix, slices.Concat(earlier, torn)))
			}
			if err == nil {
				err = w.truncate(name, len(kept))
			}
		}
	}
	if err == nil {
		err = w.remove(sign.ManifestFile, sign.ManifestFile+draftSuffix, sign.SignatureFile+draftSuffix)
	}
	if err == nil {
		err = w.Seal(Recovered, key)
	}
	if err != nil {
		return done, fmt.Errorf("%w; mend that, and run assay recover again", err)
	}
	return done, nil
}

// unsealedPart returns the run's last part, which must lack its signature, and the verified parts before it.
func unsealedPart(dir string) (folder string, files tree, earlier *Run, err error) {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return "", nil, nil, fmt.Errorf("%s: only a folder can be recovered; unzip the run first", dir)
	}
	t, err := openTree(dir)
	if err != nil {
		return "", nil, nil, err
	}
	order, folders, err := t.parts(dir)
	if err != nil {
		return "", nil, nil, err
	}
	folder = order[len(order)-1]
	if _, signed := folders[folder][sign.SignatureFile]; signed {
		if _, err = t.run(dir, sign.Signers{}); err == nil {
			err = fmt.Errorf("%s: every part is sealed, so there is nothing to recover", dir)
		}
		return "", nil, nil, err
	}
	for name := range t {
		if strings.HasPrefix(name, folder+"/") {
			delete(t, name)
		}
	}
	earlier, err = t.run(dir, sign.Signers{})
	return folder, folders[folder], earlier, err
}

// notBegun reports whether the folder holds only what a writer makes before its first header.
func (w *Writer) notBegun(files tree) bool {
	entries, err := os.ReadDir(w.dir)
	_, ours := files[SamplesFile]
	return err == nil && ours && len(files[SamplesFile])+len(files[EventsFile]) == 0 && !slices.ContainsFunc(entries, func(e fs.DirEntry) bool {
		return e.IsDir() || !slices.Contains([]string{SamplesFile, EventsFile, HeaderFile + draftSuffix}, e.Name())
	})
}

func (h *Header) salvage(data []byte) error {
	if err := input.StrictJSON(data, h); err != nil {
		return err
	}
	if h.Format > FormatVersion {
		return fmt.Errorf("has format version %d, which needs a newer Assay", h.Format)
	}
	if h.Outcome != Recovered { // or else an earlier recovery was itself cut short
		h.Error = strings.TrimSuffix("it was left unsealed, and was sealed afterwards by Assay "+version.String()+"; "+h.Error, "; ")
	}
	return h.check()
}

// wholeLines returns the records before the first one that a reader would refuse.
func wholeLines[T any](data []byte, check func(*T) error) []byte {
	n := 0
	for line := range bytes.Lines(data) {
		var record T
		if !bytes.HasSuffix(line, []byte("\n")) || input.StrictJSON(line, &record) != nil || check(&record) != nil {
			break
		}
		n += len(line)
	}
	return data[:n]
}

func (w *Writer) truncate(name string, keep int) error {
	f, err := os.OpenFile(filepath.Join(w.dir, name), os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return errors.Join(f.Truncate(int64(keep)), f.Sync(), f.Close())
}

func (w *Writer) remove(names ...string) error {
	for _, name := range names {
		if err := os.Remove(filepath.Join(w.dir, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}
