package passes

import "testing"

func TestParseLink(t *testing.T) {
	for _, want := range []link{
		{"SATA, 3.0 Gbps", "SATA", 300},
		{"SATA 6 Gb/s", "SATA", 600},
		{"SATA III", "SATA", 600},
		{"NVMe, 16.0 GT/s PCIe x4", "PCIe", 8000},
		{"PCIe 3.0 x2", "PCIe", 2000},
		{"NVMe Gen5x4", "PCIe", 16_000},
		{"NVMe over tcp", "PCIe", 0},
		{"SATA 6 Gb/s, on a PCIe x1 card", "", 0},
		{"PCIe Gen3/Gen4 x4", "PCIe", 0},
		{"PCIe Gen4 2x2 or 1x4", "PCIe", 0},
		{"SAS 12 Gb/s", "SAS", 3000},
		{"USB 2.0", "USB", 60},
		{"USB 3.0, 5 Gb/s", "USB", 625},
		{"USB 3.2 Gen 2, 1.05 GB/s", "USB", 0},
		{"SATA III, 0.6 GB/s", "SATA", 600},
		{"SATA 1.5 Gb/s, 3 Gb/s and 6 Gb/s", "SATA", 600},
		{"SATA 1.5Gb/s/3Gb/s/6Gb/s", "SATA", 600},
		{"PCIe 2.0 x1", "PCIe", 500},
		{"NVMe, 5.0 GT/s PCIe x1", "PCIe", 500},
		{"PCI Express 3.0 x1", "PCIe", 1000},
		{"M.2", "", 0},
	} {
		if got := parseLink(want.text); got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}
