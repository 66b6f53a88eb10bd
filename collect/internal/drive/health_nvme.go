package drive

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/assay-storage/assay/collect/internal/command"
	"github.com/assay-storage/assay/results"
)

// dataUnit is the bytes in which NVMe counts the host's writes, whatever the size of a sector.
const dataUnit = 1000 * 512

// smartLog is the SMART / Health Information log, as nvme-cli prints it.
type smartLog struct {
	Warning          number `json:"critical_warning"`
	Kelvin           number `json:"temperature"`
	UsedPercent      number `json:"percent_used"`
	UnitsWritten     number `json:"data_units_written"`
	MediaErrors      number `json:"media_errors"`
	WarningMinutes   number `json:"warning_temp_time"` // without those at the critical temperature
	CriticalMinutes  number `json:"critical_comp_time"`
	LightThrottlings number `json:"thm_temp1_trans_count"`
	HeavyThrottlings number `json:"thm_temp2_trans_count"`
	LightSeconds     number `json:"thm_temp1_total_time"`
	HeavySeconds     number `json:"thm_temp2_total_time"`
}

func (r *healthReader) byNVMe(ctx context.Context) (results.Health, error) {
	out, err := r.nvme(ctx, "smart-log", "--output-format=json")
	if err != nil {
		return results.Health{}, err
	}
	h, err := parseSmartLog(out)
	if err == nil && r.counters {
		h.MediaBytes = r.mediaBytes(ctx)
	}
	return h, err
}

// nvme runs a command of nvme-cli that must succeed.
func (r *healthReader) nvme(ctx context.Context, args ...string) (string, error) {
	record, out, err := r.run(ctx, append([]string{"nvme"}, args...)...)
	if err != nil {
		return "", err
	}
	return out, command.Failure(record)
}

func parseSmartLog(out string) (results.Health, error) {
	var log smartLog
	if json.Unmarshal([]byte(out), &log) != nil || log.Warning.count() == nil {
		return results.Health{}, errors.New("nvme smart-log printed no health log; update nvme-cli")
	}
	return results.Health{
		Celsius:          log.Kelvin.fromKelvin(),
		Warnings:         criticalWarnings(log.Warning.value),
		MediaErrors:      log.MediaErrors.count(),
		Throttlings:      total(log.LightThrottlings, log.HeavyThrottlings),
		ThrottledSeconds: total(log.LightSeconds, log.HeavySeconds),
		HotMinutes:       total(log.WarningMinutes, log.CriticalMinutes),
		UsedPercent:      log.UsedPercent.count(),
		HostBytes:        log.UnitsWritten.times(dataUnit),
	}, nil
}

// warningBits words the bits of the Critical Warning field, from bit 0.
var warningBits = []string{
	"spare capacity is low",
	"temperature is beyond a threshold",
	"reliability is degraded",
	"the media is read-only",
	"the backup of volatile memory has failed",
	"the persistent memory region is read-only",
}

func criticalWarnings(field int64) []string {
	var warnings []string
	for bit, words := range warningBits {
		if field&(1<<bit) != 0 {
			warnings = append(warnings, words)
		}
	}
	if others := field >> len(warningBits) << len(warningBits); others != 0 {
		warnings = append(warnings, fmt.Sprintf("warning bits %#x are set", others))
	}
	return warnings
}
