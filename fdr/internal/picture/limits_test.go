package picture_test

import (
	"bytes"
	"testing"

	"codeberg.org/go-pdf/fpdf"

	"github.com/assay-storage/assay/fdr/internal/picture"
	"github.com/assay-storage/assay/internal/testkit"
)

func TestAPictureHasAtMostTwoHundredPages(t *testing.T) {
	d := fpdf.New("P", "pt", "A4", "")
	for range 201 {
		d.AddPage()
	}
	var out bytes.Buffer
	testkit.Check(t, d.Output(&out))
	_, err := picture.Parse("p", out.Bytes())
	testkit.Refused(t, err, "200")
}
