package ingest

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/internal/testkit"
	"github.com/assay-storage/assay/results"
)

const spc2Table = `test,run,part,start,seconds,streams,requests,bytes,response_ms,starved
LFP,1,ramp-up,2026-03-04 10:00:00,5,8,2000,2097152000,0.5,
LFP,1,measurement,2026-03-04 10:00:05,5,8,2500,2621440000,12.25,
VOD,1,measurement,2026-03-04 10:00:12,60,10,1800,471859200,3.5,2
`

func readText(t *testing.T, format string, data []byte, o Options) (*Import, error) {
	return Read(format, []string{testkit.Write(t, t.TempDir(), "table.csv", data)}, o)
}

func TestSPC2TableInEveryForm(t *testing.T) {
	for name, data := range testkit.TableForms(spc2Table) {
		m, err := readText(t, "spc2", data, Options{})
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		s := m.samples
		if got := fmt.Sprint(s[1].Phase, s[1].Active, s[1].Streams[0].Bytes, s[1].Streams[0].Response, s[2].Start, s[2].Streams[0].Starved); got != "LFP_18 2621440000 30.625s 12s 2" {
			t.Errorf("%s: %s", name, got)
		}
	}
	for change, says := range map[[2]string]string{{"LFP,1,m", "LFP,31,m"}: "no run 31", {"10:00:05", "10:00:07"}: "gap", {"10:00:05", "10:00:00"}: "duplicate"} {
		_, err := readText(t, "spc2", []byte(strings.Replace(spc2Table, change[0], change[1], 1)), Options{})
		testkit.Refused(t, err, "row 3", says)
	}
}

func meteredRun() Options {
	part := &results.Part{Samples: []results.Sample{{Phase: spec.IdleLast, Length: time.Minute}}}
	part.Benchmark, part.Started = results.SPC2, time.Date(2026, 3, 14, 10, 0, 0, 0, time.UTC)
	return Options{Run: &results.Run{Parts: []*results.Part{part}}, Zone: time.FixedZone("+01:00", 3600), ClockOffset: -time.Second}
}

func TestPowerLogInEveryForm(t *testing.T) {
	forms := testkit.TableForms("timestamp,watts\n2026-03-14 11:00:01,1200.5\n2026-03-14 11:00:06,1310\n")
	forms["date and time apart"] = []byte("Date;Time;Power (W)\n14.03.2026;11:00:01;1200,5\n14.03.2026;11:00:06;1310\n")
	forms["American"] = []byte("Date,Time,W\n3/14/2026,11:00:01 AM,\"1,200.5\"\n3/14/2026,11:00:06 AM,1310\n")
	for name, data := range forms {
		m, err := readText(t, "power", data, meteredRun())
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if got := fmt.Sprint(*m.events[0].Power); got != "{1 [0s 5s] [1200.5 1310]}" {
			t.Errorf("%s: %s", name, got)
		}
	}
}

func TestPowerLogsJoinByInputAndMustFitTheRun(t *testing.T) {
	dir, o := t.TempDir(), meteredRun()
	a, b := testkit.Write(t, dir, "a.csv", "time,watts\n2026-03-14 11:00:01,5\n"), testkit.Write(t, dir, "b.csv", "time,watts\n2026-03-14 11:00:06,7\n")
	if m := testkit.Must(Read("power", []string{"left=" + b, "left=" + a}, o)); len(m.events) != 1 || fmt.Sprint(m.events[0].Power.Watts) != "[5 7]" {
		t.Errorf("one input gave %+v", m.events)
	}
	if m := testkit.Must(Read("power", []string{a, b}, o)); len(m.events) != 2 {
		t.Errorf("two inputs gave %+v", m.events)
	}
	_, err := Read("power", []string{a, a}, o)
	testkit.Refused(t, err, "twice")
	o.Zone = time.UTC
	_, err = Read("power", []string{a}, o)
	testkit.Refused(t, err, "none of it falls within the run", "--time-zone")
	o.Zone = nil
	_, err = Read("power", []string{a}, o)
	testkit.Refused(t, err, "row 2", "no time zone")
}
