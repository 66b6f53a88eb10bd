//go:build !amd64

package pmem

import "github.com/assay-storage/assay/internal/spec"

func lacks(mode string) string {
	if mode == spec.CLWB || mode == spec.NonTemporal {
		return "the x86 instructions for it"
	}
	return ""
}

// Check refuses these modes here.
var storeCLWB, storeNonTemporal func(dst, src []byte)
