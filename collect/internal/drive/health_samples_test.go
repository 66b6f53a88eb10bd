package drive

import (
	"encoding/binary"
	"fmt"
	"strings"
)

// Made-up outputs in the tools' shapes.
const (
	nvmeSample = `{"critical_warning":0,"temperature":314,"avail_spare":100,"percent_used":3,
"data_units_written":2000,"media_errors":7,"warning_temp_time":11,"critical_comp_time":2,
"thm_temp1_trans_count":4,"thm_temp2_trans_count":1,"thm_temp1_total_time":60,"thm_temp2_total_time":30}`

	smartctlNVMeSample = `{"smartctl":{"exit_status":8},"smart_status":{"passed":false},"temperature":{"current":44},
"nvme_smart_health_information_log":{"critical_warning":4,"temperature":44,"percentage_used":101,
"data_units_written":10,"media_errors":1,"warning_temp_time":5,"critical_comp_time":1}}`

	ataSample = `{"smartctl":{"exit_status":0},"model_family":"ACME SSDs","logical_block_size":4096,
"smart_status":{"passed":true},"temperature":{"current":35},
"ata_smart_attributes":{"table":[
{"id":187,"name":"Reported_Uncorrect","value":100,"raw":{"value":9,"string":"9"}},
{"id":241,"name":"Host_Writes_32MiB","value":100,"raw":{"value":2,"string":"2"}},
{"id":243,"name":"NAND_Writes_32MiB","value":100,"raw":{"value":3,"string":"3"}}]},
"ata_device_statistics":{"pages":[
{"number":1,"table":[{"offset":8,"value":77,"flags":{"valid":true}},{"offset":24,"value":1000,"flags":{"valid":true}}]},
{"number":4,"table":[{"offset":8,"value":6,"flags":{"valid":true}}]},
{"number":5,"table":[{"offset":80,"value":12,"flags":{"valid":true}}]},
{"number":7,"table":[{"offset":8,"value":4,"flags":{"valid":true}}]}]}}`

	scsiSample = `{"smartctl":{"exit_status":0},"smart_status":{"passed":true},"temperature":{"current":31},
"scsi_percentage_used_endurance_indicator":5,"scsi_error_counter_log":{
"read":{"total_uncorrected_errors":1},"write":{"gigabytes_processed":"25.500","total_uncorrected_errors":2}}}`
)

// dump prints a page as nvme get-log does.
func dump(page []byte) string {
	var out strings.Builder
	out.WriteString("Device:nvme0n1 log-id:192 namespace-id:0xffffffff\n")
	out.WriteString("       0  1  2  3  4  5  6  7  8  9  a  b  c  d  e  f\n")
	for at := 0; at < len(page); at += 16 {
		fmt.Fprintf(&out, "%04x: % x \"................\"\n", at, page[at:at+16])
	}
	return out.String()
}

// ocpPage is an OCP log with the two halves of its count of bytes written.
func ocpPage(high, low uint64) []byte {
	page := make([]byte, 512)
	binary.LittleEndian.PutUint64(page, low)
	binary.LittleEndian.PutUint64(page[8:], high)
	binary.LittleEndian.PutUint64(page[496:], 0xa4f2bfea2810afc5)
	binary.LittleEndian.PutUint64(page[504:], 0xafd514c97c6f4f9c)
	return page
}
