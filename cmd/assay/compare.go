package main

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/assay-storage/assay/fdr"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/wording"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate"
)

func compareCommand() *cli.Command {
	return &cli.Command{
		Name:      "compare",
		ArgsUsage: "RUN RUN...",
		Usage:     "set runs side by side",
		Description: example(
			"assay compare before after",
			"assay compare a b --disclosure a.yaml --disclosure b.yaml --out comparison",
		),
		Flags: []cli.Flag{
			list("disclosure", "a run's disclosure, a YAML `FILE`; give one for each run, in order"),
			text("out", "write a report with overlaid curves to `FOLDER`"),
			outsideFlag(),
			fontFlag(),
			signersFlag(),
			jsonFlag(),
		},
		Action: compare,
	}
}

type comparedRun struct {
	Name    string           `json:"name"`
	Digest  string           `json:"digest"`
	Origin  results.Origin   `json:"origin"`
	Verdict validate.Verdict `json:"verdict"`
	// Standard is empty if the verdict is that of the general checks.
	Standard string `json:"standard"`
}

type comparison struct {
	Runs []comparedRun `json:"runs"`
	*metrics.Comparison
	Files []string `json:"files,omitempty"`
}

func compare(c *cli.Context) error {
	if err := arguments(c, 2, -1); err != nil {
		return err
	}
	entrants, err := openEntrants(c)
	if err != nil {
		return err
	}
	compared, err := fdr.Compare(entrants)
	if err != nil {
		return err
	}
	all := comparison{Comparison: compared.Comparison}
	for i, e := range entrants {
		all.Runs = append(all.Runs, comparedRun{
			Name:     e.Name,
			Digest:   e.Run.Digest().String(),
			Origin:   e.Run.Origin(),
			Verdict:  compared.Verdicts[i].Verdict,
			Standard: compared.Verdicts[i].Standard,
		})
	}
	if c.String("out") != "" {
		if all.Files, err = writeComparison(c, compared); err != nil {
			return err
		}
	}
	if c.Bool("json") {
		return printJSON(all)
	}
	showComparison(all, compared.Verdicts)
	return nil
}

func openEntrants(c *cli.Context) (entrants []metrics.Entrant, err error) {
	disclosures := c.StringSlice("disclosure")
	if len(disclosures) == 0 {
		disclosures = make([]string, c.NArg())
	} else if len(disclosures) != c.NArg() {
		return nil, fmt.Errorf("there are %d runs and %s; give --disclosure once for each run, in order",
			c.NArg(), human.Count(len(disclosures), "disclosure"))
	}
	for i, name := range c.Args().Slice() {
		e := metrics.Entrant{Name: name}
		if e.Run, err = openRun(c, name); err != nil {
			return nil, err
		}
		if e.Disclosure, err = loadDisclosure(c, disclosures[i]); err != nil {
			return nil, err
		}
		warnIfUntrusted(e.Run)
		entrants = append(entrants, e)
	}
	return entrants, nil
}

func writeComparison(c *cli.Context, compared *fdr.Comparison) ([]string, error) {
	options, err := reportOptions(c)
	if err != nil {
		return nil, err
	}
	for _, run := range c.Args().Slice() {
		if err := fdr.CheckOutside(c.String("out"), run); err != nil {
			return nil, err
		}
	}
	files, err := compared.Build(options)
	if err != nil {
		return nil, err
	}
	return save(c.String("out"), files)
}

func showComparison(all comparison, verdicts []*validate.Report) {
	names := []string{""}
	origins := []string{"Origin"}
	for _, r := range all.Runs {
		names = append(names, r.Name)
		origins = append(origins, string(r.Origin))
	}
	rows := [][]string{names, origins}
	for _, f := range all.Figures {
		rows = append(rows, wording.ComparedRow(f, "-"))
	}
	for _, price := range all.Prices {
		rows = append(rows, price.Row(metrics.Money.String, "-"))
	}
	showColumns("l"+strings.Repeat("r", len(all.Runs)), rows)
	for i, r := range all.Runs {
		show("Verdict on %s: %s.", r.Name, verdicts[i].Headline())
	}
	for _, difference := range all.Unlike {
		show("The runs were not made alike: %s", difference)
	}
	if all.PricesRefused != "" {
		show("Prices are not compared (SPC-1 8.5.4): %s.", all.PricesRefused)
	}
	if all.IdenticalPerformance {
		show("The performance data are identical.")
	} else {
		show("The performance data are not identical.")
	}
	for _, path := range all.Files {
		show("%s", path)
	}
}
