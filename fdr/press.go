package fdr

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"time"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/render/pdf"
	"github.com/assay-storage/assay/fdr/internal/render/sheet"
	"github.com/assay-storage/assay/fdr/internal/render/typeface"
	"github.com/assay-storage/assay/fdr/internal/render/web"
	"github.com/assay-storage/assay/fdr/internal/section"
)

// filePress is the section.Press that writes PDF, HTML, xlsx and zip.
type filePress struct{ fonts *typeface.Set }

func (p filePress) Glyphs() []byte {
	if len(p.fonts.Borrowed) == 0 {
		return nil
	}
	return p.fonts.Borrowed.Text()
}

func (p filePress) PDF(d *doc.Document) ([]byte, error) { return pdf.Write(d, p.fonts) }

func (p filePress) Page(d *doc.Document) []byte { return web.Write(d, p.fonts) }

func (filePress) Workbook(sheets []sheet.Sheet) ([]byte, error) { return sheet.Write(sheets) }

// Archive dates every file at the earliest time that a zip can hold, so that two builds are the same.
func (filePress) Archive(files []section.Entry) ([]byte, error) {
	earliest := time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC)
	var size int
	for _, f := range files {
		size += f.Size
	}
	var out bytes.Buffer
	out.Grow(size / 6) // what a run's records shrink to; growing would hold them twice
	z := zip.NewWriter(&out)
	for _, f := range files {
		header := &zip.FileHeader{Name: f.Name, Method: zip.Deflate, Modified: earliest}
		header.SetMode(0o644)
		w, err := z.CreateHeader(header)
		if err != nil {
			return nil, err
		}
		if err := copyEvenly(w, f.Content); err != nil {
			return nil, err
		}
	}
	err := z.Close()
	return out.Bytes(), err
}

// copyEvenly writes pieces of one size, so that what is compressed cannot depend on how the reader delivers it.
func copyEvenly(w io.Writer, r io.Reader) error {
	var piece bytes.Buffer
	for {
		_, readErr := io.CopyN(&piece, r, 1<<20)
		if _, err := piece.WriteTo(w); err != nil || errors.Is(readErr, io.EOF) {
			return err
		}
		if readErr != nil {
			return readErr
		}
	}
}
