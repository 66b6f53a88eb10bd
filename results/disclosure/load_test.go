package disclosure

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/assay-storage/assay/internal/testkit"
)

// loadText loads a disclosure from a new folder, with the given names and contents beside it.
func loadText(t *testing.T, text string, beside ...string) (*Disclosure, error) {
	dir := t.TempDir()
	for file := range slices.Chunk(beside, 2) {
		testkit.Write(t, dir, file[0], file[1])
	}
	return Load(testkit.Write(t, dir, "d.yaml", text), Options{})
}

func TestEveryNamedFileIsLoadedInOrder(t *testing.T) {
	const text = `sponsor: {logo: 'art\logo.png', letter_of_good_faith: letter.pdf}
configuration: {scripts: [a.sh, b.sh]}
pricing: {quotations: [{file: quote.jpg}]}`
	beside := []string{
		"art/logo.png", "\x89PNG logo",
		"letter.pdf", "%PDF-letter",
		"a.sh", "first",
		"b.sh", "second",
		"quote.jpg", "\xff\xd8\xff quote",
	}
	d := testkit.Must(loadText(t, text, beside...))
	var got []string
	for _, f := range d.Files {
		got = append(got, f.Name, string(f.Data))
	}
	if want := append([]string{"d.yaml", text}, beside...); !slices.Equal(got, want) {
		t.Errorf("the files are %q, want %q", got, want)
	}
	if string(d.Sponsor.Logo.Data) != "\x89PNG logo" || string(d.Configuration.Scripts[1].Data) != "second" {
		t.Errorf("the logo is %q, and the scripts are %q", d.Sponsor.Logo.Data, d.Configuration.Scripts)
	}
}

func TestAnUnreadableDisclosureIsNamed(t *testing.T) {
	_, err := Load(filepath.Join(t.TempDir(), "absent.yaml"), Options{})
	testkit.Refused(t, err, "absent.yaml", "no such file")
	_, err = loadText(t, "sponsr: {name: x}")
	testkit.Refused(t, err, "d.yaml: line 1", `did you mean "sponsor"`)
	_, err = loadText(t, `sponsor: {logo: "a\tb"}`)
	testkit.Refused(t, err, "sponsor.logo", "control character")
}

func TestEachBadFileIsNamedWithItsKeyAndItsOwnCause(t *testing.T) {
	const text = `sponsor: {logo: absent.png, letter_of_good_faith: text}
configuration: {scripts: [folder, text, ../absent]}`
	_, err := loadText(t, text, "text", "PDF", "folder/file", "")
	testkit.Refused(t, err,
		"d.yaml: sponsor.logo: absent.png: no such file",
		"\nsponsor.letter_of_good_faith: text is not a PNG",
		"\nconfiguration.scripts[1]: folder: not an ordinary file",
		"\nconfiguration.scripts[3]: ../absent is outside",
	)
	if problems := strings.Count(err.Error(), "\n") + 1; problems != 4 {
		t.Errorf("%d problems: %v", problems, err)
	}
}

func TestTheLimitOnFilesIsAThousand(t *testing.T) {
	naming := func(n int) string { return "configuration: {scripts: [" + strings.Repeat("a,", n) + "]}" }
	if d := testkit.Must(loadText(t, naming(1000), "a", "")); len(d.Files) != 1001 {
		t.Errorf("%d files, with the disclosure", len(d.Files))
	}
	_, err := loadText(t, naming(1005), "a", "")
	testkit.Refused(t, err, "scripts[1001]: the disclosure names more than 1000 files or 256 MiB")
	if strings.Contains(err.Error(), "scripts[1002]") {
		t.Errorf("it goes on after the limit: %v", err)
	}
}

func TestTheLimitsOnBytes(t *testing.T) {
	dir := t.TempDir()
	testkit.Write(t, dir, "byte", "x")
	testkit.Sparse(t, dir, "large", 64<<20+1)
	root := testkit.Must(os.OpenRoot(dir))
	defer root.Close()
	for _, o := range []Options{{}, {AllowOutside: true}} {
		l := &loader{read: folder{root, o}.read, bytes: 256<<20 - 1}
		testkit.Refused(t, l.load(&File{Name: "large"}, "key"), "key: ", "limit of 64 MiB")
		testkit.Check(t, l.load(&File{Name: "byte"}, "key"))
		testkit.Check(t, l.load(&File{Name: "byte"}, "key"))
		testkit.Refused(t, l.load(&File{Name: "byte"}, "key"), "256 MiB")
	}
	if maxFileBytes != 64<<20 {
		t.Errorf("a file may have %d bytes", maxFileBytes)
	}
}

func TestBothSidesOfEachCheck(t *testing.T) {
	devices := func(list string) string { return "storage: {devices: [" + list + "]}" }
	runs := func(list string) string { return "submission: {reported_runs: {" + list + "}}" }
	const small = "{count: 1, capacity: 1 B}"
	half := fmt.Sprintf("{count: %d, capacity: 1 GiB}", 1<<30) // of 2^61 bytes
	for text, says := range map[string]string{
		devices(small):                           "",
		devices(small + ", {count: 1}"):          "storage.devices[2]: give both",
		devices("{capacity: 1 GB}"):              "storage.devices[1]: give both",
		devices(half + "," + half):               "",
		devices(half + "," + half + "," + small): "storage.devices[3]: the capacity is impossibly large",
		devices(small + "," + half + "," + half): "storage.devices[3]: the capacity is impossibly large",

		"storage: {asu_capacity: [1 B, 1 B, 1 B]}":      "",
		"storage: {asu_capacity: [1 B, 1 B, 1 B, 1 B]}": "storage.asu_capacity: give one size",
		"storage: {asu_capacity: [1 GB, 0 GB]}":         "storage.asu_capacity: give one size",

		"storage: {optimized_asus: [1, 2, 3]}": "",
		"storage: {optimized_asus: [0]}":       "storage.optimized_asus: list ASUs",
		"storage: {optimized_asus: [1, 4]}":    "storage.optimized_asus: list ASUs",

		"pricing: {packages: [{name: a}, {name: b}]}": "",
		"pricing: {packages: [{name: a}, {name: A}]}": "pricing.packages[2]: give it a name",
		"pricing: {packages: [{basis: volume}]}":      "pricing.packages[1]: give it a name",

		runs("lfp: [1, 6, 30], ldq: [5, 6, 20]"): "",
		runs("lfp: [0]"):                         "reported_runs.lfp: run 0 cannot be chosen; list runs from 1 to 30",
		runs("lfp: [31]"):                        "reported_runs.lfp: run 31",
		runs("ldq: [21]"):                        "reported_runs.ldq: run 21 cannot be chosen; list runs from 1 to 20",
		runs("lfp: [1, 5]"):                      "reported_runs.lfp: run 5",
		runs("ldq: [10, 6]"):                     "reported_runs.ldq: run 6",
	} {
		t.Run(text, func(t *testing.T) {
			if _, err := loadText(t, text); says == "" {
				testkit.Check(t, err)
			} else {
				testkit.Refused(t, err, "d.yaml: ", says)
			}
		})
	}
}

func TestPhysicalCapacityIsTheSumOverTheDevices(t *testing.T) {
	s := Storage{Devices: []Device{{Count: 3, Capacity: 100}, {Count: 2, Capacity: 7}}}
	if got, none := s.PhysicalBytes(), (&Storage{}).PhysicalBytes(); got != 314 || none != 0 {
		t.Errorf("%d bytes, and %d without devices", got, none)
	}
}

func TestReportedRunsAreKeptByTest(t *testing.T) {
	r := ReportedRuns{LFP: []int{1}, LDQ: []int{2}}
	if got := fmt.Sprint(r.Of("LFP"), r.Of("LDQ"), r.Of("VOD")); got != "[1] [2] []" {
		t.Error(got)
	}
}

func TestAnyTraceOfAnEarlierResultMakesADerivation(t *testing.T) {
	for text, want := range map[string]bool{
		"":                       false,
		"identifier: A1":         true,
		"date: 2027-03-23":       true,
		"status: accepted":       true,
		"sponsor: {name: x}":     true,
		"auditor: {email: x}":    true,
		"diagram: a.pdf":         true,
		"network_diagram: a.pdf": true,
		"components: a.pdf":      true,
	} {
		d := testkit.Must(loadText(t, "submission: {derived_from: {"+text+"}}", "a.pdf", "%PDF-"))
		if got := d.Submission.DerivedFrom.Given(); got != want {
			t.Errorf("%q: %v", text, got)
		}
	}
}

func TestAnExtensionIsClaimedUnlessItsStatusSaysNo(t *testing.T) {
	for _, status := range []string{"", "N/A", "None", "no", "FALSE", "Disabled", "Skipped", "Supported, but not tested"} {
		if (Extension{Status: status}).Claimed() {
			t.Errorf("%q is a claim", status)
		}
	}
	if !(Extension{Status: "Enabled"}).Claimed() {
		t.Error("Enabled is no claim")
	}
}

func TestExtensionsAreDeclaredInTheSummarysOrder(t *testing.T) {
	e := Extensions{Encryption: Extension{Status: "e"}, NDU: Extension{Status: "n"}, Snapshot: Extension{Status: "s"}}
	var got []string
	for _, x := range e.Declared() {
		got = append(got, x.Name+" "+x.Key+" "+x.Status)
	}
	if want := []string{"Encryption encryption e", "NDU ndu n", "Snapshot snapshot s"}; !slices.Equal(got, want) {
		t.Errorf("%q, want %q", got, want)
	}
}

func TestAvailabilityIsADateOrNow(t *testing.T) {
	var a Availability
	testkit.Check(t, a.UnmarshalText([]byte("currently available")))
	if !a.Now || a.String() != "Currently Available" {
		t.Errorf("%+v", a)
	}
	testkit.Check(t, a.UnmarshalText([]byte("2027-03-23")))
	if a.Now || a.String() != "March 23, 2027" {
		t.Errorf("%+v", a)
	}
	testkit.Refused(t, a.UnmarshalText([]byte("soon")), "soon")
}
