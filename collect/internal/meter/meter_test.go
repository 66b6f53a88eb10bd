package meter

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"
	_ "time/tzdata"

	"github.com/assay-storage/assay/internal/testkit"
)

var began = time.Date(2026, 3, 4, 9, 0, 0, 0, time.UTC)

func options(columns ...string) Options {
	return Options{Zone: time.UTC, From: began, To: began.Add(time.Hour), Columns: columns}
}

// shown gives each input's readings as seconds=watts.
func shown(log *Log) string {
	var inputs []string
	for _, in := range log.Inputs {
		text := in.Name
		for _, r := range in.Readings {
			text += fmt.Sprintf(" %g=%g", r.At.Sub(began).Seconds(), r.Watts)
		}
		inputs = append(inputs, strings.TrimSpace(text))
	}
	return strings.Join(inputs, "; ")
}

const dcmi = `
    Instantaneous power reading:                   %d Watts
    Minimum during sampling period:                  6 Watts
    Average power reading over sample period:       49 Watts
    IPMI timestamp:                           %s
    Power reading state is:                   activated
`

// sameReadings are all 610 W at the start, and 620 W five seconds later.
var sameReadings = []string{
	"epoch_ms,power_mW\n1772614800000,610000\n1772614805000,620000\n",
	"ts,powerKW,apparentPowerVA\n1772614800.0,0.61,700\n1772614805.0,0.62,700\n",
	"time,Active Power [kW],Apparent Power [kVA],Power Factor\n1772614800000000000,0.610,1,1\n" +
		"1772614805000000000,0.620,1,1\n",
	"timestamp, power.draw [W]\n2026/03/04 09:00:00.000, 610.00 W\n2026/03/04 09:00:05.000, 620.00 W\n",
	"when;PSU\n04.03.2026 09:00:00;0,61 kW\n04.03.2026 09:00:05;620 Watts\n",
	"Date,Time,Watts,Watt Hours\n03/04/2026,9:00:00 AM,610,1\n03/04/2026,9:00:05 AM,620,2\n",
	"Date,Time,Watts\n04/03/2026,09:00:00,610\n04/03/2026,09:00:05,620\n",
	"Date,Time,Watts\n04/03/26,09:00:00,610\n04/03/26,09:00:05,620\n",
	"Date,Time,P[W],S[VA]\n26/03/04,09:00:00:000,6.1E+02,1\n26/03/04,09:00:05:000,6.2E+02,1\n",
	"Time,Voltage,Power\n,V,kW\n2026-03-04T10:00:00+01:00,230,0.61\n2026-03-04T10:00:05+01:00,230,0.62\n",
	"time,value,unit\n1772614800,610,W\n1772614805,0.62,kW\n",
	"time,Current Power,Max Power,Power State\n1772614800,610,900,on\n1772614805,620,900,on\n",
	"time,watts\n1772614800,610\n1772614801,NAN\n1772614802,9.91E+37\n1772614803,-1\n1772614804,\n1772614805,620\n",
	"Model,x\ntime,watts,volts\n1772614800,610,1\nModel,x\ntime,watts,volts\n1772614805,620,1\n1772614810,6",
	"time,ms,watts\n20260304085959.0,0,NAN\n20260304T090000,0,610\n2026-03-04_09-00-05,0,620\n",
	"time,watts,ms\n2026-03-04 09:00:00,610,1200\n2026-03-04 09:00:05,620,7\n",
	"# time watts\n1772614800 610\n1772614805 620\n",
	"1772614800 610 W\n1772614805 620 W\n",
	"2026-03-04 09:00:00 610W\n2026-03-04 09:00:05 620W\n",
	"Wed Mar  4 09:00:00 UTC 2026 610 Watts\nWed Mar  4 09:00:05 UTC 2026 620 Watts\n",
	"Wed Mar  4 09:00:00 CST 2026,610 Watts\nWed Mar  4 09:00:05 CST 2026,620 Watts\n",
	"Mar  4 09:00:00 | Pwr Consumption | 610 Watts | ok\nMar  4 09:00:05 | Pwr Consumption | 620 Watts | ok\n",
	"time,watts\n09:00:00,610\n09:00:05,620\n",
	fmt.Sprintf(dcmi+dcmi, 610, "Wed Mar  4 09:00:00 2026", 620, "03/04/2026 09:00:05 UTC"),
	fmt.Sprintf("1772614800"+dcmi+"1772614805"+dcmi, 610, "Thu Jan  1 00:00:00 1970", 620, "Thu Jan  1 00:00:05 1970"),
	"Time,03-04-2026 09:00:00.000,Watts,600.0,Volts,230\nTime,03-04-2026 09:00:00.000,Watts,620.0,Volts,230\n" +
		"Time,03-04-2026 09:00:01.000,ERROR,Bad watts reading\nBuffer was 1;2\n" +
		"Time,03-04-2026 09:00:01.000,Watts,-2.000000,Volts,-2\nTime,03-04-2026 09:00:05.000,Watts,620.0,Volts,230\n",
}

func TestLogsAsMetersAndScriptsWriteThem(t *testing.T) {
	for _, text := range sameReadings {
		log, err := Read("log", []byte(text), options())
		if err != nil {
			t.Errorf("%s: %v", text, err)
		} else if got := shown(log); got != "0=610 5=620" {
			t.Errorf("%s: %s", text, got)
		}
	}
}

const channels = "Time,03-04-2026 09:00:00.000,Watts,%d,Volts,-1,Mark,x,Ch1,Watts,300,Volts,1,Ch2,Watts,310,Volts,1\n"

func TestASecondPowerColumnIsNeverIgnoredSilently(t *testing.T) {
	const at = "\n1772614800,"
	for _, c := range []struct{ text, column, want, says string }{
		{"time,PSU1 (W),PSU2 (W)" + at + "300,300", "", "PSU1 (W) 0=300; PSU2 (W) 0=300", "are summed"},
		{"time,Feed A kW,Feed B kW" + at + "0.3,0.31", "", "Feed A kW 0=300; Feed B kW 0=310", "are summed"},
		{"time,P-1,P-2,P-SigmaA,S-1" + at + "300,310,610,9", "", "P-1 0=300; P-2 0=310", `not by "P-SigmaA"`},
		{"time,Power,Power 1,Power 2" + at + "610,300,310", "", "Power 1 0=300; Power 2 0=310", `not by "Power"`},
		{"time,Power (W),Peak Power (W)" + at + "610,900", "", "0=610", `not by "Peak Power (W)"`},
		{"time,Input (W),Output (W)" + at + "610,550", "input", "0=610", `not by "Output (W)"`},
		{"time,P-1,P-2" + at + "300,NAN", "2", "0=300", `not by "P-2"`},
		{"time,load" + at + "610", "load", "0=610", "read as watts"},
		{fmt.Sprintf(channels, 610), "", "Ch1 (W) 0=300; Ch2 (W) 0=310", `not by "Watts"`},
		{fmt.Sprintf(channels, -1), "", "Ch1 (W) 0=300; Ch2 (W) 0=310", `not by "Watts"`},
		{fmt.Sprintf(channels, 610), "ch2", "0=310", `not by "Watts" and "Ch1 (W)"`},
		{"time,outlet,watts" + at + "1,300" + at + "2,310", "", "1 0=300; 2 0=310", ""},
	} {
		log, err := Read("log", []byte(c.text), options(strings.Fields(c.column)...))
		if err != nil {
			t.Errorf("%s: %v", c.text, err)
		} else if shown(log) != c.want || !strings.Contains(strings.Join(log.Notes, " "), c.says) {
			t.Errorf("%s: %s, %q", c.text, shown(log), log.Notes)
		}
	}
}

func TestWhatIsNotClearlyWattsIsRefused(t *testing.T) {
	const at = "\n1772614800,"
	for _, c := range []struct{ text, column, says string }{
		{"time,Power (VA)" + at + "610", "", "no column holds active power"},
		{"time,power_kwh" + at + "610", "", "no column holds active power"},
		{"time,Watt-hours" + at + "610", "", "no column holds active power"},
		{"time,Apparent Power" + at + "610", "", "no column holds active power"},
		{"time,Power Limit (W)" + at + "610", "", "no column holds active power"},
		{"time,POWER (MW)" + at + "610", "", "no column holds active power"},
		{"time,Power (W/kg)" + at + "610", "", "--column"},
		{"time,Power (dW)" + at + "610", "", "unit is not clear"},
		{"1772614800,610", "", "--column"},
		{"time,Power (VA)" + at + "610", "2", "apparent power, not watts"},
		{"time,S-1-Total" + at + "610", "S-1-Total", "apparent power, not watts"},
		{"time,WP-1" + at + "610", "WP-1", "energy, not watts"},
		{"time,power" + at + "610 VA", "", "row 2: power: \"VA\" is not a unit of active power"},
		{"time,power (W)" + at + "1 kW", "", "another unit"},
		{"time,power" + at + "-610", "", "negative"},
		{"time;power\n1772614800;1.234", "", "ambiguous"},
		{"time,Input (W),Output (W)" + at + "610,550", "", "name each AC input with --column"},
		{"time,Input (W),Output (W)" + at + "610,608", "", "name each AC input with --column"},
		{"time,P-1,P-2,P-SigmaA" + at + "300,310,300", "", "name each AC input with --column"},
		{"time,watts,watts" + at + "300,310", "", "name each AC input with --column"},
		{"time,P-1,P-2" + at + "300,NAN", "", "P-2 has no reading at all"},
		{"time,outlet,watts" + at + "1,300" + at + "Total,300", "", "counted twice"},
		{"time,watts" + at + "1\nnoon,2", "", "row 3"},
		{"time,watts" + at + "1,200.5", "", "row 2: 3 cells"},
		{"a letter\nto a friend", "", "not a power log"},
		{"time,watts" + strings.Repeat(",", maxColumns), "", "split the file"},
	} {
		_, err := Read("log", []byte(c.text), options(strings.Fields(c.column)...))
		if err == nil || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%.80s: %v", c.text, err)
		}
	}
}

func TestALogWithoutDatesGoesOverMidnight(t *testing.T) {
	log := testkit.Must(Read("log", []byte("time,watts\n23:00:00,1\n09:00:00,2\n"), options()))
	if got := shown(log); got != "-36000=1 0=2" || !strings.Contains(log.Notes[0], "begin on 2026-03-03") {
		t.Errorf("%s, %q", got, log.Notes)
	}
}

func FuzzMeter(f *testing.F) {
	for _, text := range append(sameReadings, fmt.Sprintf(channels, 610)) {
		f.Add([]byte(text), "2")
		f.Add([]byte(text), "")
	}
	f.Fuzz(func(t *testing.T, data []byte, columns string) {
		log, err := Read("log", data, options(strings.Fields(columns)...))
		if err != nil {
			return
		}
		for _, in := range log.Inputs {
			for _, r := range in.Readings {
				if r.Watts < 0 || math.IsNaN(r.Watts) {
					t.Errorf("%+v", r)
				}
			}
		}
		if len(log.Inputs) == 0 || len(log.Inputs[0].Readings) == 0 {
			t.Error("a log without readings was accepted")
		}
	})
}

func TestALogGoesOnThroughTheHourThatRepeats(t *testing.T) {
	for zone, times := range map[string][]string{
		"Europe/Paris":     {"2026-10-25 01:50", "2026-10-25 02:10", "2026-10-25 02:30", "2026-10-25 02:50", "2026-10-25 02:10"},
		"America/New_York": {"2026-11-01 00:50", "2026-11-01 01:10", "2026-11-01 01:30", "2026-11-01 01:50", "2026-11-01 01:10"},
	} {
		o := options()
		o.Zone = testkit.Must(time.LoadLocation(zone))
		text := "time,watts\n" + strings.Join(times, ":00,610\n") + ":00,610\n"
		readings := testkit.Must(Read("log", []byte(text), o)).Inputs[0].Readings
		for i := 1; i < len(times); i++ {
			if wait := readings[i].At.Sub(readings[i-1].At); wait != 20*time.Minute {
				t.Errorf("%s: %s came %s after the row before", zone, times[i], wait)
			}
		}
	}
}
