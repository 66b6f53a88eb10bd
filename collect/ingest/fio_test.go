package ingest

import (
	"encoding/json"
	"fmt"
	"net"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/assay-storage/assay/internal/testkit"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

// sealedFigures seals an import, and computes its figures from the run.
func sealedFigures(t *testing.T, format string, paths ...string) (*metrics.Figures, *Import) {
	t.Helper()
	m, err := Read(format, paths, Options{})
	testkit.Check(t, err)
	key, signers := testkit.Key(1)
	dir := t.TempDir()
	testkit.Check(t, m.Seal(dir, key))
	return testkit.Must(metrics.Compute(testkit.Must(results.Open(dir, signers)), nil)), m
}

func summary(f *metrics.Figures) (text string) {
	for _, p := range f.Phases {
		text += fmt.Sprintf("%.1f %.2f %.4g; ", p.IOPS, p.MBps, p.ResponseMs)
	}
	return text
}

func TestRealOutput(t *testing.T) {
	for name, want := range map[string]string{
		"fio/v2.18-randread.json":        "73.2 0.30 13.65; ",
		"fio/v3.16-mixed.json":           "51.7 0.21 19.34; ",
		"fio/v3.1-with-logs.json":        "28981.8 118.71 0.06538; ",
		"fio/v3.32-two-jobs.json":        "22472.4 1268.12 0.08861; ",
		"fio/v3.8-jsonplus-mixed.json":   "30015.0 122.94 1.064; ",
		"fio/v2.1.4-five-groups.json":    "133.0 69.75 478.7; 253.0 132.95 250.8; 1610.0 6.60 0.6177; 317.0 1.30 3.147; 323.0 1.32 198.1; ",
		"vdbench/v5.04.01-flatfile.html": "50.0 0.20 5.395; 212.4 0.87 9.4; 310.1 1.27 6.439; ",
	} {
		if f, _ := sealedFigures(t, filepath.Dir(name), testkit.Reference(t, name)); summary(f) != want {
			t.Errorf("%s: %s", name, summary(f))
		}
	}
	if _, m := sealedFigures(t, "fio", testkit.Reference(t, "fio/v3.33-failed-text-first.json")); !strings.Contains(strings.Join(m.Notes, " "), "error 22") {
		t.Errorf("%q", m.Notes)
	}
}

// job is a fio 3 job that read so many 4 KiB blocks in two seconds.
func job(name string, group, requests int, more string) string {
	return fmt.Sprintf(`{"jobname": %q, "groupid": %d, %s "read": {"io_bytes": %d, "io_kbytes": %d, "bw": %d, "iops": %d, "runtime": 2000, "total_ios": %d,
		"lat_ns": {"mean": 500000, "max": 900000}, "clat_ns": {"mean": 400000, "bins": {"400000": %[8]d}}}}`, name, group, more, requests*4096, requests*4, requests*2, requests/2, requests)
}

func document(list string, jobs ...string) string {
	return fmt.Sprintf("{\n\"fio version\": \"fio-3.33\", %q: [%s]}\n", list, strings.Join(jobs, ","))
}

const fio2 = `{"fio version": "fio-2.2", "jobs": [{"jobname": "a", "write": {"io_bytes": 8000, "bw": 4000, "iops": 1000, "runtime": 2000, "lat": {"mean": 500, "max": 900}}}]}`

func TestTheFormsOfFiosOutput(t *testing.T) {
	const one, two = "1000.0 4.10 0.5; ", "2000.0 8.19 0.5; "
	whole := document("jobs", job("a", 0, 2000, ""))
	for text, want := range map[string]string{
		"note: {both} engines\n" + whole + "fio: terminating\n":                                                 one,
		strings.Replace(document("jobs", job("a", 0, 500, "")), `"runtime": 2000`, `"runtime": 500`, 1) + whole: one,
		document("jobs", job("a", 0, 500, "")) +
			whole: "250.0 1.02 0.5; " + one,
		whole + whole[:60]: one,
		fio2:               one,
		document("jobs", job("a", 0, 2000, ""), job("a", 0, 2000, "")):                     two,
		document("jobs", job("a", 0, 2000, ""), job("a", 1, 4000, "")):                     one + two,
		document("client_stats", job("a", 0, 4000, `"hostname": "x",`)):                    two,
		document("client_stats", job("a", 0, 2000, ""), job("All clients", 0, 90_000, "")): one,
	} {
		for form, data := range testkit.TextForms(text) {
			if f, _ := sealedFigures(t, "fio", testkit.Write(t, t.TempDir(), "out.json", data)); summary(f) != want {
				t.Errorf("%s, %s: %s", text, form, summary(f))
			}
		}
	}
	for text, says := range map[string]string{"a: (groupid=0, jobs=1): err= 0\n  read: IOPS=5, BW=": "line 2",
		"3;fio-3.33;a;0;0;": "terse", whole[:60]: "cut short", "{}": "no fio results"} {
		_, err := readText(t, "fio", []byte(text), Options{})
		testkit.Refused(t, err, "table.csv", says)
	}
	f, m := sealedFigures(t, "fio", testkit.Write(t, t.TempDir(), "out.json", "a warning\n"+document("jobs", job("a", 0, 2000, `"error": 5,`))))
	if p := f.Phases[0]; *p.Failed != 1 || p.Histogram.Read[0].Count != 2000 || !strings.Contains(m.Notes[0], "a warning") {
		t.Errorf("%+v, %q", p, m.Notes)
	}
}

func TestLogsThatAreMissingChangeNoFigure(t *testing.T) {
	dir := t.TempDir()
	testkit.Write(t, dir, "run_bw.2.log", "500, 3000, 0, 0\n1000, 5000, 0, 0\n1500, 4000, 0, 0\n20")
	testkit.Write(t, dir, "run_lat.1.log", "500, 450000, 0, 0, 0\n")
	f, m := sealedFigures(t, "fio", testkit.Write(t, dir, "run.json", document("jobs", job("a", 0, 2000, ""), job("b", 0, 2000, ""))))
	p := f.Phases[0]
	if got := fmt.Sprint(p.IOPS, p.Series[1].Values, p.Series[0].Values); got != "2000 [3.072 5.12 4.096] [0.45]" ||
		!strings.Contains(strings.Join(m.Notes, " "), "no bw log of job a") {
		t.Errorf("%s, %q", got, m.Notes)
	}
	_, err := Read("fio", []string{filepath.Join(dir, "run.json"), testkit.Write(t, dir, "x_iops.1.log", "500, many, 0, 0\n")}, Options{})
	testkit.Refused(t, err, "x_iops.1.log: line 1")
}

func TestRealClientsAreSummed(t *testing.T) {
	testkit.Need(t, "fio")
	dir := t.TempDir()
	args := []string{"--output-format=json"}
	for range 2 {
		free := testkit.Must(net.Listen("tcp", "127.0.0.1:0"))
		address := strings.Replace(free.Addr().String(), ":", ",", 1)
		free.Close()
		server := exec.Command("fio", "--server="+address)
		server.Dir = dir
		testkit.Check(t, server.Start())
		t.Cleanup(func() { _ = server.Process.Kill(); _ = server.Wait() })
		for tries := 0; tries < 3000; tries++ {
			if c, err := net.Dial("tcp", free.Addr().String()); err == nil {
				c.Close()
				break
			}
			time.Sleep(10 * time.Millisecond)
		}
		args = append(args, "--client="+address, testkit.Write(t, dir, "job.fio", "[j]\nioengine=null\nsize=4M\nrw=randread\nrate_iops=20000\n"))
	}
	f, _ := sealedFigures(t, "fio", testkit.Write(t, dir, "out.json", testkit.Run(t, "fio", args...)))
	if p := f.Phases[0]; p.Measured.Requests != 2048 || len(p.Reported.Jobs) != 2 || p.IOPS != 2048/p.Seconds {
		t.Errorf("%+v", p.Reported)
	}
}

func TestAFolderOfRoundsIsAPTSTest(t *testing.T) {
	dir := t.TempDir()
	for round, requests := range []int{9000, 8000, 7000, 6000, 5000, 4000, 2000, 2000, 2000, 2000, 2000} {
		writes := strings.Replace(job("a", 0, requests, `"job options": {"rw": "randrw", "rwmixread": "0"},`), `"read"`, `"write"`, 1)
		testkit.Write(t, dir, fmt.Sprintf("4k/cell_%d.json", round+1), document("jobs", writes))
	}
	if f, _ := sealedFigures(t, "pts-iops", dir); !f.PTS.Tests[0].Steady || fmt.Sprint(f.PTS.Tests[0].Window, f.PTS.Tests[0].Average) != "[7 11] 1000" {
		t.Errorf("%+v", f.PTS.Tests[0])
	}
	testkit.Write(t, dir, "4k/cell_12.json", document("jobs", job("a", 0, 1, `"error": 5,`)))
	_, err := Read("pts-iops", []string{dir}, Options{})
	testkit.Refused(t, err, "cell_12.json", "error 5")
}

func TestARoundMustHaveTheMixThatItsJobAsksFor(t *testing.T) {
	allReads := func(asked string) error {
		options := `"job options": {"rw": "randrw", "rwmixread": "` + asked + `"},`
		writes := strings.Replace(job("a", 0, 2000, ""), `"read"`, `"write"`, 1)
		output := document("jobs", writes, job("b", 1, 2_000_000, options))
		_, err := Read("pts-iops", []string{testkit.Write(t, t.TempDir(), "round1.json", output)}, Options{})
		return err
	}
	testkit.Check(t, allReads("98"))
	testkit.Refused(t, allReads("97"), "97% reads", "100.0%")
}

const textRound = `a: (g=0): rw=randwrite, bs=(R) 4096B-4096B, (W) 4096B-4096B, (T) 4096B-4096B, ioengine=sync, iodepth=1
a: (groupid=0, jobs=1): err= 0: pid=70: Wed Mar  4 09:00:10 2026
  write: IOPS=1000, BW=4000KiB/s (4096kB/s)(234MiB/60000msec)
     issued rwts: total=0,60000,0,0 short=0,0,0,0 dropped=0,0,0,0
Run status group 0 (all jobs):
`

func TestRoundsMayBeTextAppendedToOneFile(t *testing.T) {
	dir := t.TempDir()
	testkit.Write(t, dir, "notes.txt", "The drive was purged.")
	testkit.Write(t, dir, "all.txt", strings.Repeat(textRound, 5))
	if f, _ := sealedFigures(t, "pts-iops", dir); !f.PTS.Tests[0].Steady || f.PTS.Tests[0].Average != 1000 {
		t.Errorf("%+v", f.PTS.Tests[0])
	}
}

// FuzzImport reads the data in every format. Whatever is accepted and can be sealed must give figures.
func FuzzImport(f *testing.F) {
	formats := slices.DeleteFunc(Formats(), func(name string) bool { return name == results.KindEventLog })
	for i, format := range formats {
		f.Add(uint8(i), []byte(map[string]string{
			"fio": document("jobs", job("a", 0, 2000, `"latency_ms": {"2": 50, ">=2000": 50},`)), "vdbench": flatfile, "spc2": spc2Table,
			"spc1":  "phase,part,start,seconds,load,stream,requests,bytes,response_ms\nRAMP_0,measurement,0,60,0,ASU1-1,1,8192,0.5\n",
			"power": "time,watts\n2026-03-14 11:00:01,5\n", "pts-iops": "round,read_pct,block_size_kib,iops\n1,0,4,10\n",
		}[format]))
	}
	f.Add(uint8(slices.Index(formats, "fio")), []byte(textRound))
	f.Add(uint8(slices.Index(formats, "pts-iops")), []byte(textRound))
	path := filepath.Join(f.TempDir(), "input")
	f.Fuzz(func(t *testing.T, format uint8, data []byte) {
		m, err := Read(formats[int(format)%len(formats)], []string{testkit.Write(t, filepath.Dir(path), "input", data)}, meteredRun())
		if err != nil {
			return
		}
		part := &results.Part{Header: m.header, Samples: m.samples, Events: m.events}
		if part.Format, part.Part, part.RunID, part.Outcome = 1, 1, "fuzz", results.Complete; results.CheckRecords(&part.Header, m.samples, m.events) == nil {
			testkit.Must(json.Marshal(testkit.Must(metrics.Compute(&results.Run{Parts: []*results.Part{part}}, nil))))
		}
	})
}

func TestARunThatASignalEndedIsInterrupted(t *testing.T) {
	m, err := readText(t, "fio", []byte("\nfio: terminating on signal 2\n"+document("jobs", job("a", 0, 2000, ""))), Options{})
	testkit.Check(t, err)
	if m.header.Outcome != results.Interrupted {
		t.Errorf("it is %q", m.header.Outcome)
	}
}

func TestRoundsKeepHowFioRanThem(t *testing.T) {
	const options = `"job options": {"rw": "randwrite", "ioengine": "null"},`
	output := strings.Replace(document("jobs", job("a", 0, 2000, options)), "{", `{"timestamp": 1796256000,`, 1)
	output = strings.Replace(output, `"read":`, `"write":`, 1)
	m, err := Read("pts-iops", []string{testkit.Write(t, t.TempDir(), "round1.json", output)}, Options{})
	testkit.Check(t, err)
	ran := m.events[0].Reading.Job
	got := fmt.Sprintf("%s %s %s %s", ran.Length, ran.Pattern, ran.Access[0].Engine, m.header.Started.Format(time.DateOnly))
	if want := "2s randwrite null 2026-12-02"; got != want { // it ended at midnight
		t.Errorf("got %s, want %s", got, want)
	}
}
