package drive

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/assay-storage/assay/collect/internal/command"
	"github.com/assay-storage/assay/results"
)

// smartctlReport is what smartctl prints of any kind of drive.
type smartctlReport struct {
	Smartctl *struct {
		Messages []struct {
			Text string `json:"string"`
		} `json:"messages"`
	} `json:"smartctl"`
	Status struct {
		Passed *bool `json:"passed"`
	} `json:"smart_status"`
	Temperature struct {
		Celsius number `json:"current"`
	} `json:"temperature"`

	NVMe *struct {
		Warning         number `json:"critical_warning"`
		UsedPercent     number `json:"percentage_used"`
		UnitsWritten    number `json:"data_units_written"`
		MediaErrors     number `json:"media_errors"`
		WarningMinutes  number `json:"warning_temp_time"`
		CriticalMinutes number `json:"critical_comp_time"`
	} `json:"nvme_smart_health_information_log"`

	SCSIUsedPercent number `json:"scsi_percentage_used_endurance_indicator"`
	SCSIErrors      struct {
		Read  scsiErrors `json:"read"`
		Write scsiErrors `json:"write"`
	} `json:"scsi_error_counter_log"`

	ataReport
}

type scsiErrors struct {
	Uncorrected number `json:"total_uncorrected_errors"`
}

// smartctlArgs asks for compact JSON and for no more than is used, since only 32 KiB of output are kept.
func (r *healthReader) smartctlArgs() []string {
	argv := []string{"smartctl", "--json=c", "--health", "--attributes"}
	switch {
	case !r.counters || r.isNVMe():
		return argv
	case r.attribute("device/vendor") == "ATA" || r.isBehindUSB():
		argv = append(argv, "--info")
		for _, page := range []int{generalPage, errorsPage, temperaturePage, solidStatePage} {
			argv = append(argv, fmt.Sprintf("--log=devstat,%d", page))
		}
		return argv
	}
	return append(argv, "--log=error")
}

// bySmartctl goes by what was printed. The exit status is a mask, whose higher
// bits tell of a failing drive, or of one that lacks a log that was asked for.
func (r *healthReader) bySmartctl(ctx context.Context) (results.Health, error) {
	const badOption, notOpened = 1 << 0, 1 << 1
	record, out, err := r.run(ctx, r.smartctlArgs()...)
	if err != nil {
		return results.Health{}, err
	}
	if record.Exit < 0 {
		return results.Health{}, errors.New("smartctl was stopped: " + record.Error)
	}
	report, err := parseSmartctl(out)
	switch {
	case err != nil:
		return results.Health{}, err
	case record.Exit&(badOption|notOpened) == 0:
		return report.health(), nil
	case len(report.Smartctl.Messages) > 0:
		return results.Health{}, errors.New("smartctl could not ask the drive: " + report.Smartctl.Messages[0].Text)
	}
	record.Output = ""
	return results.Health{}, command.Failure(record)
}

func parseSmartctl(out string) (*smartctlReport, error) {
	var report smartctlReport
	if json.Unmarshal([]byte(out), &report) != nil || report.Smartctl == nil {
		return nil, errors.New("smartctl printed no health log; install smartmontools 7.0 or later")
	}
	return &report, nil
}

func (s *smartctlReport) health() results.Health {
	h := s.ataHealth()
	h.Celsius = s.Temperature.Celsius.celsius()
	h.UsedPercent = cmp.Or(h.UsedPercent, s.SCSIUsedPercent.count())
	h.MediaErrors = cmp.Or(h.MediaErrors, total(s.SCSIErrors.Read.Uncorrected, s.SCSIErrors.Write.Uncorrected))
	if log := s.NVMe; log != nil {
		h.Warnings = criticalWarnings(log.Warning.value)
		h.MediaErrors = log.MediaErrors.count()
		h.HotMinutes = total(log.WarningMinutes, log.CriticalMinutes)
		h.UsedPercent = log.UsedPercent.count()
		h.HostBytes = log.UnitsWritten.times(dataUnit)
	}
	if passed := s.Status.Passed; passed != nil && !*passed && len(h.Warnings) == 0 {
		h.Warnings = []string{"the drive fails its own health check"}
	}
	return h
}
