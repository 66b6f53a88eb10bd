package results

import (
	"fmt"
	"reflect"
	"strconv"
	"strings"

	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/internal/spec"
)

// FormatVersion is the newest format that this program reads and writes.
// A part says the oldest format that has all of its keys and values, so that
// an older program reads what it can, and asks for a newer one otherwise.
const FormatVersion = 2

const firstFormat = 1

// newerValues gives the format of each value that format 1 lacks.
// A newer key is marked on its field instead: `json:"name,omitzero" format:"2"`.
// Raise FormatVersion with the first key or value of a format.
var newerValues = map[word]int{
	{"Kind", KindPersist1}:               2,
	{"LayerKind", string(MappingLayer)}:  2,
	{"LayerKind", string(CacheLayer)}:    2,
	{"LayerKind", string(FileLayer)}:     2,
	{"LayerKind", string(MemoryLayer)}:   2,
	{"LayerKind", string(InternalLayer)}: 2,
	{"LayerKind", string(AttachedLayer)}: 2,

	{"Benchmark", string(SSD)}:      2,
	{"PTSTest", spec.SSDSaturation}: 2,
	{"PTSTest", spec.SSDIdle}:       2,
	{"PTSTest", spec.SSDCross}:      2,
	{"PTSTest", spec.SSDDemand}:     2,

	{"Stage", string(FirstWritesStage)}:  2,
	{"Stage", string(OtherWritesStage)}:  2,
	{"Stage", string(SecondWritesStage)}: 2,

	{"HealthMoment", string(AtPassStart)}: 2,
	{"HealthMoment", string(DuringPass)}:  2,
	{"HealthMoment", string(AtPassEnd)}:   2,
}

// word is a value of a vocabulary. A field's vocabulary is named by its
// `vocabulary` tag or, without one, by its type.
type word struct {
	vocabulary, value string
}

// novelty is the key or value of a record that needs the newest format.
// It is zero if the record holds only what format 1 has.
type novelty struct {
	format int
	what   string
}

func (n novelty) or(other novelty) novelty {
	if other.format > n.format {
		return other
	}
	return n
}

// within returns an error if a part that says the given format cannot hold this.
// An older program would not know that it must leave such a part alone.
func (n novelty) within(format int) error {
	if n.format > format {
		return fmt.Errorf("has %s, which came with format %d, but the part says format %d", n.what, n.format, format)
	}
	return nil
}

// formatSet tells the format of each kind of record.
type formatSet struct {
	newest int
	header func(*Header) novelty
	sample func(*Sample) novelty
	event  func(*Event) novelty
}

var formats = newFormatSet(FormatVersion, newerValues)

func newFormatSet(newest int, values map[word]int) formatSet {
	return formatSet{
		newest: newest,
		header: noveltyOf[Header](values),
		sample: noveltyOf[Sample](values),
		event:  noveltyOf[Event](values),
	}
}

// noveltyOf studies a type once. The function that it returns visits only the fields that can hold something newer.
func noveltyOf[T any](values map[word]int) func(*T) novelty {
	search := searchOf(reflect.TypeFor[T](), "", values)
	return func(record *T) novelty {
		if search == nil {
			return novelty{}
		}
		return search(reflect.ValueOf(record).Elem())
	}
}

// A search looks for a novelty in a value. It is nil for a type that can hold none.
type search func(reflect.Value) novelty

func searchOf(t reflect.Type, vocabulary string, values map[word]int) search {
	switch t.Kind() {
	case reflect.String:
		if vocabulary == "" {
			vocabulary = t.Name()
		}
		return searchWords(vocabulary, values)
	case reflect.Pointer:
		return searchOf(t.Elem(), vocabulary, values).throughPointer()
	case reflect.Slice, reflect.Array:
		return searchOf(t.Elem(), vocabulary, values).throughList()
	case reflect.Struct:
		return searchFields(t, values)
	}
	return nil
}

func searchWords(vocabulary string, values map[word]int) search {
	newer := map[string]novelty{}
	for w, format := range values {
		if w.vocabulary == vocabulary {
			newer[w.value] = novelty{format, fmt.Sprintf("the value %q", w.value)}
		}
	}
	if len(newer) == 0 {
		return nil
	}
	return func(v reflect.Value) novelty { return newer[v.String()] }
}

func (s search) throughPointer() search {
	if s == nil {
		return nil
	}
	return func(v reflect.Value) novelty {
		if v.IsNil() {
			return novelty{}
		}
		return s(v.Elem())
	}
}

func (s search) throughList() search {
	if s == nil {
		return nil
	}
	return func(v reflect.Value) (found novelty) {
		for i := range v.Len() {
			found = found.or(s(v.Index(i)))
		}
		return found
	}
}

func searchFields(t reflect.Type, values map[word]int) search {
	type step struct {
		field  int
		search search
	}
	var steps []step
	for i := range t.NumField() {
		f := t.Field(i)
		if !f.IsExported() && !f.Anonymous || f.Tag.Get("json") == "-" {
			continue
		}
		for _, s := range []search{searchKey(f), searchOf(f.Type, f.Tag.Get("vocabulary"), values)} {
			if s != nil {
				steps = append(steps, step{i, s})
			}
		}
	}
	if steps == nil {
		return nil
	}
	return func(v reflect.Value) (found novelty) {
		for _, s := range steps {
			found = found.or(s.search(v.Field(s.field)))
		}
		return found
	}
}

// searchKey finds a marked field if encoding/json writes its key.
func searchKey(f reflect.StructField) search {
	format, err := strconv.Atoi(f.Tag.Get("format"))
	if err != nil {
		return nil
	}
	key, options, _ := strings.Cut(f.Tag.Get("json"), ",")
	found := novelty{format, fmt.Sprintf("the key %q", key)}
	omitsEmptyList := f.Type.Kind() == reflect.Slice && strings.Contains(options, "omitempty")
	return func(v reflect.Value) novelty {
		if v.IsZero() || omitsEmptyList && v.Len() == 0 {
			return novelty{}
		}
		return found
	}
}

// unknownKeyError names a well-formed key that no format up to this program's has.
type unknownKeyError struct {
	quotedKey string
}

func (e *unknownKeyError) Error() string {
	return fmt.Sprintf("has the key %.60s, which this program does not know", e.quotedKey)
}

// decode reads a header, a sample or an event.
func decode[T any](data []byte, record *T) error {
	err := input.StrictJSON(data, record)
	if err == nil {
		return nil
	}
	// encoding/json has no type for this error.
	if key, unknown := strings.CutPrefix(err.Error(), "json: unknown field "); unknown {
		return &unknownKeyError{key}
	}
	return err
}
