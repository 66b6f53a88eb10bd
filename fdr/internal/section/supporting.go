package section

import (
	"bytes"
	"cmp"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
	"github.com/assay-storage/assay/sign"
)

// supported is an entry of the supporting files.
type supported struct {
	Entry
	purpose string
}

var runFilePurposes = map[string]string{
	results.HeaderFile:  "The generator's parameters, and the inventory of hosts and volumes",
	results.SamplesFile: "The raw counts of every interval",
	results.EventsFile:  "Response time distributions, content and persistence checks, and commands",
	sign.ManifestFile:   "The digest of each file in the part",
	sign.SignatureFile:  "The signature over those digests",
}

var workbookPurposes = map[string]string{
	ResultsFile: "Each phase's figures and intervals, and every finding",
	PricingFile: "The pricing spreadsheet, with its formulas",
}

// supporting lists the run, the sponsor's files, the workbooks made so far and the borrowed shapes.
func (r *Report) supporting() (list []supported) {
	add := func(name string, data []byte, purpose string) {
		list = append(list, supported{Entry{name, len(data), bytes.NewReader(data)}, purpose})
	}
	for _, p := range r.Run.Parts {
		for _, name := range p.FileNames() {
			f := p.File(name)
			purpose := cmp.Or(runFilePurposes[name], "A file sealed with the run")
			list = append(list, supported{Entry{RunFile(p, name), f.Size, f.Reader()}, purpose})
		}
	}
	seen := map[string]bool{}
	for i, f := range r.Disclosure.Files {
		if name := DisclosureFile(f.Name); !seen[name] {
			seen[name] = true
			add(name, f.Data, purposeOf(r.Disclosure, i))
		}
	}
	for _, f := range r.Files {
		if purpose, ok := workbookPurposes[f.Name]; ok {
			add(f.Name, f.Data, purpose)
		}
	}
	if glyphs := r.Press.Glyphs(); glyphs != nil {
		add(GlyphsFile, glyphs, "The shapes of the characters that the documents borrow from other fonts")
	}
	return list
}

// AddSupportingFiles writes the zip from which all the documents can be built again. It comes last.
func (r *Report) AddSupportingFiles() {
	var files []Entry
	for _, f := range r.supporting() {
		files = append(files, f.Entry)
	}
	r.AddArchive(SupportingFile, files)
}

// purposeOf describes file i of a disclosure.
func purposeOf(d *disclosure.Disclosure, i int) string {
	same := func(f disclosure.File) bool { return f.Name == d.Files[i].Name }
	replication := &d.Extensions.Replication
	switch {
	case i == 0:
		return "The sponsor's disclosure, with the tuning parameters"
	case same(d.Pricing.Items):
		return "The price list"
	case same(replication.Pricing.Items):
		return "The price list of the replication extension"
	case same(replication.Timestamps):
		return "The sponsor's record of when the pair was in sync"
	case slices.ContainsFunc(d.Configuration.Scripts, same), slices.ContainsFunc(replication.Scripts, same):
		return "A script or setting used to configure the storage"
	}
	return "A document or picture of the sponsor's"
}

// DisclosureFile is where a file of the disclosure's stands among the supporting files.
func DisclosureFile(name string) string { return path.Join(DisclosureFolder, SupportingName(name)) }

// SupportingName is where a file of the disclosure's goes within DisclosureFolder.
// One from outside the disclosure's own folder does not take its path along.
func SupportingName(name string) string {
	name = path.Clean(name)
	if fs.ValidPath(name) && !strings.Contains(name, ":") {
		return name
	}
	base := strings.ReplaceAll(path.Base(name), ":", "_")
	return fmt.Sprintf("outside/%.8s/%s", sign.Sum([]byte(name)), base)
}

// SupportingTable lists the supporting files.
func (r *Report) SupportingTable() doc.Table {
	t := block.Table("Contents of "+SupportingFile, "File", "Holds", ">Bytes")
	for _, f := range r.supporting() {
		t.Add(block.Row(f.Name, f.purpose, human.Int(f.Size)))
	}
	return block.Small(t)
}
