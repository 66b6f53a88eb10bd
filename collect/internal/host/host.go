// Package host reads the facts about this machine that a disclosure needs, so
// that nobody types them. What the system does not say is left empty.
package host

import (
	"cmp"
	"io/fs"
	"os"
	"runtime"
	"strconv"
	"strings"

	"github.com/assay-storage/assay/internal/version"
	"github.com/assay-storage/assay/results"
)

// Describe returns this machine's inventory.
func Describe() results.Host {
	h := describe(os.DirFS("/"))
	h.Name, _ = os.Hostname()
	h.LogicalCPUs = cmp.Or(h.LogicalCPUs, runtime.NumCPU())
	h.OS = cmp.Or(h.OS, runtime.GOOS)
	h.Program = version.String()
	return h
}

func describe(root fs.FS) results.Host {
	read := func(name string) string {
		data, _ := fs.ReadFile(root, name)
		return strings.TrimSpace(string(data))
	}
	first := func(values []string) string { return append(values, "")[0] }
	cpus := read("proc/cpuinfo")
	sockets := map[string]bool{}
	for _, id := range values(cpus, "physical id", ":") {
		sockets[id] = true
	}
	mhz, _ := strconv.ParseFloat(first(values(cpus, "cpu MHz", ":")), 64)
	if khz, err := strconv.ParseFloat(read("sys/devices/system/cpu/cpu0/cpufreq/cpuinfo_max_freq"), 64); err == nil {
		mhz = khz / 1000
	}
	kib, _ := strconv.ParseInt(strings.TrimSuffix(first(values(read("proc/meminfo"), "MemTotal", ":")), " kB"), 10, 64)
	var disk, fileSystem string
	for line := range strings.Lines(read("proc/self/mountinfo")) {
		before, after, _ := strings.Cut(line, " - ")
		if mount, source := strings.Fields(before), strings.Fields(after); len(mount) > 4 && len(source) > 1 && mount[4] == "/" {
			disk, fileSystem = strings.TrimSpace(source[1]+" "+read("sys/dev/block/"+mount[2]+"/device/model")), source[0]
		}
	}
	nodes, _ := fs.Glob(root, "sys/devices/system/node/node[0-9]*")
	return results.Host{
		BIOS:        strings.TrimSpace(read("sys/class/dmi/id/bios_vendor") + " " + read("sys/class/dmi/id/bios_version")),
		NUMANodes:   len(nodes),
		Model:       strings.TrimSpace(read("sys/class/dmi/id/sys_vendor") + " " + read("sys/class/dmi/id/product_name")),
		Board:       strings.TrimSpace(read("sys/class/dmi/id/board_vendor") + " " + read("sys/class/dmi/id/board_name")),
		SystemDisk:  disk,
		FileSystem:  fileSystem,
		CPU:         cmp.Or(first(values(cpus, "model name", ":")), runtime.GOARCH),
		CPUMHz:      int(mhz),
		Sockets:     len(sockets),
		LogicalCPUs: len(values(cpus, "processor", ":")),
		MemoryBytes: kib * 1024,
		OS:          strings.Trim(first(values(read("etc/os-release"), "PRETTY_NAME", "=")), `"`),
		Kernel:      strings.TrimSpace(read("proc/sys/kernel/ostype") + " " + read("proc/sys/kernel/osrelease")),
		BootID:      read("proc/sys/kernel/random/boot_id"),
	}
}

// values returns the value of every line of text that has the given key.
func values(text, key, separator string) []string {
	var found []string
	for line := range strings.Lines(text) {
		if k, v, ok := strings.Cut(line, separator); ok && strings.TrimSpace(k) == key {
			found = append(found, strings.TrimSpace(v))
		}
	}
	return found
}

// Modelled is the host of a simulated run.
func Modelled() results.Host {
	return results.Host{
		Name: "simulated", Model: "Simulated host", Board: "Simulated board", SystemDisk: "Simulated disk", FileSystem: "Simulated file system",
		BIOS: "Simulated BIOS", NUMANodes: 1, CPU: "Simulated CPU", Sockets: 1, LogicalCPUs: 1,
		MemoryBytes: 1 << 30, OS: "Simulated system", Program: version.String(),
	}
}
