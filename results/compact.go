package results

import (
	"bufio"
	"bytes"
	"compress/flate"
	"io"
	"iter"
	"maps"
	"math"
	"slices"
	"unique"

	"github.com/assay-storage/assay/sign"
)

// largeFile is the size above which OpenCompact keeps a file compressed.
const largeFile = 8 << 20

// OpenCompact is Open in much less memory, if the run is long. Once a part's large files are verified,
// it holds them compressed. They are then not in Part.Files, so read them through Part.File.
func OpenCompact(location string, signers sign.Signers) (*Run, error) {
	return open(location, signers, largeFile)
}

// wholeFiles is a size that no file is above.
const wholeFiles = math.MaxInt

// File is the verified content of one of a part's files.
type File struct {
	Size int

	data       []byte
	compressed bool
}

// Reader reads the content from its start.
func (f File) Reader() io.Reader {
	if f.compressed {
		return flate.NewReader(bytes.NewReader(f.data))
	}
	return bytes.NewReader(f.data)
}

// FileNames lists the part's files in order, however it was opened.
func (p *Part) FileNames() []string {
	names := slices.AppendSeq(slices.Collect(maps.Keys(p.Files)), maps.Keys(p.compressed))
	slices.Sort(names)
	return names
}

// File is empty if the part has none of that name.
func (p *Part) File(name string) File {
	if f, ok := p.compressed[name]; ok {
		return f
	}
	return File{Size: len(p.Files[name]), data: p.Files[name]}
}

// compress takes the files above a size out of p.Files.
func (p *Part) compress(above int) {
	for name, data := range p.Files {
		if len(data) <= above {
			continue
		}
		// Neither the level nor a buffer can fail.
		out := bytes.NewBuffer(make([]byte, 0, len(data)/5))
		w, _ := flate.NewWriter(out, flate.BestSpeed)
		_, _ = w.Write(data)
		_ = w.Close()
		if p.compressed == nil {
			p.compressed = map[string]File{}
		}
		p.compressed[name] = File{Size: len(data), data: bytes.Clone(out.Bytes()), compressed: true}
		delete(p.Files, name)
	}
}

// lines is bytes.Lines of the content.
func (f File) lines() iter.Seq[[]byte] {
	if !f.compressed {
		return bytes.Lines(f.data)
	}
	return func(yield func([]byte) bool) {
		r := bufio.NewReader(f.Reader())
		for {
			line, err := r.ReadBytes('\n')
			if err != nil && err != io.EOF {
				panic(err) // compress made these bytes
			}
			if len(line) == 0 || !yield(line) {
				return
			}
		}
	}
}

// streamStore holds the streams of many samples with no room to spare, and one copy of each name.
type streamStore struct{ free []StreamCounts }

func (store *streamStore) keep(streams []StreamCounts) []StreamCounts {
	const samplesAtOnce, mostStreams = 64, 64
	n := len(streams)
	if n == 0 || n > mostStreams {
		return streams
	}
	if len(store.free) < n {
		store.free = slices.Grow([]StreamCounts{}, n*samplesAtOnce)
		store.free = store.free[:cap(store.free)]
	}
	kept := store.free[:n:n]
	store.free = store.free[n:]
	for i, s := range streams {
		s.Stream = unique.Make(s.Stream).Value()
		kept[i] = s
	}
	return kept
}
