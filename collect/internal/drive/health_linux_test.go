package drive

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/assay-storage/assay/internal/testkit"
	"github.com/assay-storage/assay/results"
)

// prints is a stand-in's case that prints a text and exits.
func prints(command, text string, exit int) string {
	return fmt.Sprintf("%q*) cat <<'END'\n%s\nEND\nexit %d;;", command, text, exit)
}

// newDisk is a stand-in that the kernel presents as a SCSI disk.
func newDisk(t *testing.T, vendor string, cases ...string) *standIn {
	s := newStandIn(t, "sda", cases...)
	testkit.Write(t, s.Sysfs, "device/vendor", vendor+"\n")
	testkit.Write(t, s.Sysfs, cacheType, "write back\n")
	return s
}

// wantReading compares a reading, without its commands, with the keys and values that follow "moment" in its JSON.
func wantReading(t *testing.T, h results.Health, want string) {
	t.Helper()
	h.Commands = nil
	_, got, _ := strings.Cut(string(testkit.Must(json.Marshal(h))), `"moment":"",`)
	if got = strings.ReplaceAll(strings.TrimSuffix(got, "}"), `"`, ""); got != want {
		t.Errorf("read %s\nwant %s", got, want)
	}
}

func TestTheHealthOfAnNVMeDrive(t *testing.T) {
	s := newStandIn(t, "nvme0n1", prints("nvme smart-log", nvmeSample, 0))
	light := s.Temperature(t.Context())
	wantReading(t, light, "celsius:41")
	if s.ran() != "nvme smart-log --output-format=json DRIVE\n" || light.Commands != nil {
		t.Errorf("the temperature kept %v, and took:\n%s", light.Commands, s.ran())
	}
	h := s.Health(t.Context())
	wantReading(t, h, "celsius:41,media_errors:7,throttlings:5,throttled_seconds:90,hot_minutes:13,"+
		"used_percent:3,host_bytes_written:1024000000")
	if len(h.Commands) != 1 || h.Commands[0].Output != nvmeSample || len(s.log) > 0 {
		t.Errorf("it kept %+v, and logged %+v as changes", h.Commands, s.log)
	}
	if !s.QueuesHealth() || newDisk(t, "ATA").QueuesHealth() {
		t.Error("NVMe, and only NVMe, can be read under load")
	}
}

func TestEachWayThatNVMeCLIPrintsItsLog(t *testing.T) {
	for fields, want := range map[string]string{
		`0,"data_units_written":"1,000"`:      "host_bytes_written:512000000",
		`0,"data_units_written":"1000"`:       "host_bytes_written:512000000",
		`0,"data_units_written":1000.0`:       "host_bytes_written:512000000",
		`0,"data_units_written":1e3`:          "host_bytes_written:512000000",
		`0,"data_units_written":1e15`:         "",
		`0,"media_errors":3.4e38`:             "",
		`0,"media_errors":-1`:                 "",
		`0,"media_errors":1.5`:                "",
		`0,"media_errors":null`:               "",
		`0,"thm_temp1_trans_count":1`:         "",
		`0,"temperature":0`:                   "",
		`0,"temperature":273`:                 "",
		`0,"temperature":65535`:               "",
		`0,"temperature":263`:                 "celsius:-10",
		`0,"temperature":[],"media_errors":2`: "media_errors:2",
		`{"value":2,"temp_threshold":1}`:      "warnings:[temperature is beyond a threshold]",
		`137`:                                 "warnings:[spare capacity is low,the media is read-only,warning bits 0x80 are set]",
	} {
		t.Run(fields, func(t *testing.T) {
			wantReading(t, testkit.Must(parseSmartLog(`{"critical_warning":`+fields+"}")), want)
		})
	}
}

func TestMediaWritesComeOnlyFromAnOCPLogThatTheDriveLists(t *testing.T) {
	const written = 5_000_000_000_123
	ocp := dump(ocpPage(0, written))
	foreign := ocpPage(0, written)
	foreign[500]++
	for name, c := range map[string]struct {
		version    int
		listed     byte
		log        string
		asks, gets bool
	}{
		"OCP":              {0x20000, 1, ocp, true, true},
		"not listed":       {0x20000, 0, ocp, false, false},
		"before NVMe 2.0":  {0x10400, 1, ocp, false, false},
		"another's log":    {0x20000, 1, dump(foreign), true, false},
		"a line is lost":   {0x20000, 1, strings.Replace(ocp, "0000:", "", 1), true, false},
		"never counted":    {0x20000, 1, dump(ocpPage(0, 0)), true, false},
		"too large to use": {0x20000, 1, dump(ocpPage(1, written)), true, false},
	} {
		t.Run(name, func(t *testing.T) {
			list := make([]byte, 1024)
			list[768] = c.listed
			s := newStandIn(t, "nvme0n1",
				prints("nvme smart-log", nvmeSample, 0),
				prints("nvme id-ctrl", fmt.Sprintf(`{"ver":%d}`, c.version), 0),
				prints("nvme get-log --log-id=0 --log-len=1024", dump(list), 0),
				prints("nvme get-log --log-id=192 --log-len=512", c.log, 0))
			h := s.Health(t.Context())
			if h.Unread != "" || (h.MediaBytes != nil) != c.gets || c.gets && *h.MediaBytes != written {
				t.Errorf("read %s", testkit.Must(json.Marshal(h)))
			}
			if strings.Contains(s.ran(), "--log-id=192") != c.asks {
				t.Errorf("it ran:\n%s", s.ran())
			}
		})
	}
}

func TestHealthThroughSmartctl(t *testing.T) {
	const ataCounters = "celsius:35,media_errors:6,hot_minutes:12,used_percent:4,"
	intel := strings.Replace(ataSample, "ACME", "Intel DC", 1)
	for name, c := range map[string]struct {
		vendor, out string
		exit        int
		want        string
	}{
		"ATA":   {"ATA", ataSample, 0, ataCounters + "host_bytes_written:4096000"},
		"Intel": {"ATA", intel, 0, ataCounters + "host_bytes_written:67108864,media_bytes_written:100663296"},
		"Intel, for clients": {"ATA", strings.Replace(intel, "NAND_Writes_32MiB", "NAND_Writes_1GiB", 1), 0,
			ataCounters + "host_bytes_written:67108864"},
		"ATA without statistics": {"ATA", strings.ReplaceAll(ataSample, `"valid":true`, `"valid":false`), 4,
			"celsius:35,media_errors:9"},
		"SCSI": {"ACME", scsiSample, 0, "celsius:31,media_errors:3,used_percent:5"},
		"SCSI, failing": {"ACME", strings.Replace(scsiSample, "true", "false", 1), 8,
			"celsius:31,warnings:[the drive fails its own health check],media_errors:3,used_percent:5"},
	} {
		t.Run(name, func(t *testing.T) {
			s := newDisk(t, c.vendor, prints("smartctl", c.out, c.exit))
			wantReading(t, s.Health(t.Context()), c.want)
			ata := c.vendor == "ATA"
			if strings.Contains(s.ran(), "devstat") != ata || strings.Contains(s.ran(), "--log=error") == ata {
				t.Errorf("it ran %s", s.ran())
			}
		})
	}
	s := newStandIn(t, "nvme0n1", prints("smartctl --json=c --health --attributes DRIVE", smartctlNVMeSample, 8))
	s.uninstall(t, "nvme")
	wantReading(t, s.Temperature(t.Context()), "celsius:44,warnings:[reliability is degraded]")
	wantReading(t, s.Health(t.Context()), "celsius:44,warnings:[reliability is degraded],media_errors:1,"+
		"hot_minutes:6,used_percent:101,host_bytes_written:5120000")
}

func TestWithoutAReadingTheReasonIsGiven(t *testing.T) {
	unread := func(s *standIn, says string) {
		t.Helper()
		h := s.Health(t.Context())
		if !strings.Contains(h.Unread, says) || !isBlank(h) || h.MediaErrors != nil {
			t.Errorf("read %+v; want %q", h, says)
		}
		if light := s.Temperature(t.Context()); light.Unread == "" {
			t.Errorf("the temperature is %+v", light)
		}
	}
	for _, sysfs := range []string{"loop0", "vda", "dm-0"} {
		s := newStandIn(t, sysfs)
		unread(s, "no health log")
		if s.ran() != "" {
			t.Errorf("on %s it ran %s", sysfs, s.ran())
		}
	}

	s := newStandIn(t, "nvme0n1")
	unread(s, "no such option")
	s.uninstall(t, "nvme")
	s.uninstall(t, "smartctl")
	unread(s, "install nvme-cli")
	unread(newStandIn(t, "nvme0n1", prints("nvme smart-log", `{"error":"no"}`, 0)), "update nvme-cli")
	const zeros = `{"critical_warning":0,"temperature":0,"media_errors":0}`
	unread(newStandIn(t, "nvme0n1", prints("nvme smart-log", zeros, 0)), "virtual disk")

	s = newDisk(t, "ATA")
	unread(s, "7.0 or later")
	s.uninstall(t, "smartctl")
	unread(s, "install smartmontools")
	const denied = `{"smartctl":{"messages":[{"string":"Permission denied"}]}}`
	unread(newDisk(t, "ATA", prints("smartctl", denied, 2)), "Permission denied")
	unread(newDisk(t, "ATA", prints("smartctl", `{"smartctl":{}}`, 2)), "exit status 2")
	const virtual = `{"smartctl":{},"smart_status":{"passed":true},"temperature":{"current":0}}`
	unread(newDisk(t, "ACME", prints("smartctl", virtual, 4)), "virtual disk")

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	wantReading(t, newDisk(t, "ATA").Temperature(ctx), "unread:smartctl was stopped: context canceled")
}
