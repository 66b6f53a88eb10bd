package drive

import (
	"context"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"regexp"
	"strings"
)

// The log that lists a drive's logs, with four bytes for each. It came with NVMe 2.0.
const (
	supportedLogs      = 0x00
	supportedLogsBytes = 1024
	nvme2              = 0x020000
)

// The extended health log of the Open Compute Project's datacenter SSDs. Other drives use
// its number for logs of their own, so only the GUID at its end says what the bytes mean.
const (
	ocpLog      = 0xc0
	ocpLogBytes = 512
	ocpGUID     = "c5af1028eabff2a49c4f6f7cc914d5af" // in the order of the log's bytes
)

// mediaBytes reads Physical Media Units Written from the OCP log, only if the drive lists a log of that number.
// It reads the bytes, since nvme ocp is not in every nvme-cli, and one version of it cuts this counter to 32 bits.
func (r *healthReader) mediaBytes(ctx context.Context) *int64 {
	if !r.listsLogs(ctx) {
		return nil
	}
	listed := r.logPage(ctx, supportedLogs, supportedLogsBytes)
	if listed == nil || listed[4*ocpLog]&1 == 0 {
		return nil
	}
	return parseOCPLog(r.logPage(ctx, ocpLog, ocpLogBytes))
}

func (r *healthReader) listsLogs(ctx context.Context) bool {
	out, err := r.ask(ctx, "nvme", "id-ctrl", "--output-format=json")
	var id struct {
		Version number `json:"ver"`
	}
	return err == nil && json.Unmarshal([]byte(out), &id) == nil && id.Version.value >= nvme2
}

// logPage is nil unless the drive gave the whole page.
func (r *healthReader) logPage(ctx context.Context, id, size int) []byte {
	out, err := r.nvme(ctx, "get-log", fmt.Sprintf("--log-id=%d", id), fmt.Sprintf("--log-len=%d", size))
	if err != nil {
		return nil
	}
	return parseDump(out, size)
}

var dumpLine = regexp.MustCompile(`(?m)^([0-9a-f]+):((?: [0-9a-f]{2}){16})`)

// parseDump reads the hexadecimal dump that nvme get-log prints. It is nil unless that has exactly size bytes.
func parseDump(out string, size int) []byte {
	var page []byte
	for _, m := range dumpLine.FindAllStringSubmatch(out, -1) {
		row, err := hex.DecodeString(strings.ReplaceAll(m[2], " ", ""))
		if err != nil || m[1] != fmt.Sprintf("%0*x", len(m[1]), len(page)) {
			return nil
		}
		page = append(page, row...)
	}
	if len(page) != size {
		return nil
	}
	return page
}

// parseOCPLog gives the log's first field, which counts bytes in 128 bits. A drive that does not count leaves it 0.
func parseOCPLog(page []byte) *int64 {
	if !strings.HasSuffix(hex.EncodeToString(page), ocpGUID) {
		return nil
	}
	low := binary.LittleEndian.Uint64(page)
	high := binary.LittleEndian.Uint64(page[8:])
	if high != 0 || low == 0 || low > mostCounted {
		return nil
	}
	return new(int64(low))
}
