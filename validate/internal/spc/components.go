package spc

import (
	"fmt"
	"regexp"
	"slices"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
	"github.com/assay-storage/assay/validate/internal/rule"
)

// componentsAgree has a finding only where the lists of components seem to contradict the run, or each other.
func componentsAgree(e *rule.Evidence) (findings []rule.Finding) {
	c := &e.Disclosure.Configuration
	linked := LayerDrivenBy(e.First, fabrics)
	if linked != nil && rule.Denies("front_end", c.FrontEnd) {
		findings = append(findings, contradicted("configuration.front_end", linked))
	}
	if linked != nil && rule.Denies("adapters", c.Adapters) && (linked.Driver == "fc" || linked.Driver == "sas") {
		findings = append(findings, contradicted("configuration.adapters", linked))
	}
	if routed := LayerDrivenBy(e.First, networks); routed != nil && rule.Denies("network", c.Network) {
		findings = append(findings, contradicted("configuration.network", routed))
	}
	if l := LayerDrivenBy(e.First, redundant); l != nil && isFalse(e.Disclosure.Persistence.HostsInTSC) {
		findings = append(findings, rule.Ask("persistence.hosts_in_tsc", fmt.Sprintf("false, and %s (%s) in the run", l.Name, l.Driver),
			"A host that protects or reduces the data is part of the tested storage, and must be power cycled with it."))
	}
	striped := LayerDrivenBy(e.First, stripes)
	if striped != nil && e.SPC2 != nil && isFalse(e.Disclosure.Persistence.HostsInTSC) {
		measured := fmt.Sprintf("false, and %s (%s) in the run", striped.Name, striped.Driver)
		findings = append(findings, rule.Ask("persistence.hosts_in_tsc", measured,
			"Confirm that the stripe unit is a multiple of the largest transfer (4.5.1)."))
	}
	managed := LayerDrivenBy(e.First, hostSoftware)
	if managed != nil && rule.Denies("host_software", c.HostSoftware) {
		findings = append(findings, contradicted("configuration.host_software", managed))
	}
	listed, disclosed := devicesIn(c.Summary), DeviceCount(&e.Disclosure.Storage)
	if listed > 0 && disclosed > 0 && listed != disclosed {
		measured := fmt.Sprintf("%s, and %s in storage.devices", human.Count(listed, "device"), human.Int(disclosed))
		findings = append(findings, rule.Ask("configuration.summary", measured, "Confirm the count."))
	}
	return slices.Concat(findings, deniedInSummary(c), controllerCount(c), internalDrives(e),
		frontEndKind(e), frontEndRate(e), diskRate(e))
}

var (
	controller = regexp.MustCompile(`(?i)\bcontrollers?\b`)
	adapter    = regexp.MustCompile(`(?i)\b(adapter|hba|nic)s?\b`)
)

// deniedInSummary has a finding for each kind of part that the list says there is none of, and the summary counts.
func deniedInSummary(c *disclosure.Configuration) (findings []rule.Finding) {
	check := func(key, text string, kind *regexp.Regexp) {
		at := slices.IndexFunc(c.Summary, func(item disclosure.Item) bool { return kind.MatchString(item.Description) })
		if at >= 0 && c.Summary[at].Count > 0 && rule.Denies(key, text) {
			item := c.Summary[at]
			measured := fmt.Sprintf("none, and %d × %s in the summary", item.Count, rule.Quoted(item.Description))
			findings = append(findings, rule.Ask("configuration."+key, measured, "Confirm that the list is complete."))
		}
	}
	check("controllers", c.Controllers, controller)
	check("adapters", c.Adapters, adapter)
	return findings
}

var (
	countedControllers = regexp.MustCompile(`(?i)^\W*(\d+|one|two|four|six|eight) (storage )?controllers?\b`)
	controllerLine     = regexp.MustCompile(`(?i)^\W*(storage )?controllers?\W*$`)
)

// controllerCount has a finding only if the list and the summary each give a plain count, and those differ.
func controllerCount(c *disclosure.Configuration) []rule.Finding {
	var summed int64
	for _, item := range c.Summary {
		if controllerLine.MatchString(item.Description) {
			summed += item.Count
		}
	}
	listed := int64(countIn(countedControllers.FindString(c.Controllers)))
	if summed == 0 || listed == 0 || summed == listed {
		return nil
	}
	measured := fmt.Sprintf("%s, and %d in the summary", human.Count(listed, "controller"), summed)
	return rule.One(rule.Ask("configuration.controllers", measured, "Confirm the count."))
}

// ownDrives lists the hosts' own drives, if the volumes lie on nothing else.
func ownDrives(p *results.Part) (drives []string) {
	for _, s := range p.Stacks {
		for _, l := range s.Layers {
			name := fmt.Sprint(s.Host, l.Name)
			switch {
			case l.Kind == results.AttachedLayer:
				return nil
			case l.Kind == results.InternalLayer && !slices.Contains(drives, name):
				drives = append(drives, name)
			}
		}
	}
	return drives
}

// bareDrive is a drive of a host's own under a volume, with no known mirror or parity above it, or nil.
func bareDrive(p *results.Part) *results.Layer {
	for _, s := range p.Stacks {
		at := slices.IndexFunc(s.Layers, func(l results.Layer) bool { return l.Kind == results.InternalLayer })
		if at >= 0 && !slices.ContainsFunc(DriversOf(s), protecting.MatchString) {
			return &s.Layers[at]
		}
	}
	return nil
}

// internalDrives holds the disclosure to a run that lies, wholly or in part, on the hosts' own drives.
func internalDrives(e *rule.Evidence) (findings []rule.Finding) {
	// A stack lists no more drives of one kind than this.
	const listed = 4
	n := int64(len(ownDrives(e.First)))
	if disclosed := DeviceCount(&e.Disclosure.Storage); n > 0 && n < listed && n < disclosed {
		found := human.Count(n, "internal drive") + " in the run"
		findings = append(findings, rule.Ask("storage.devices", human.Count(disclosed, "device")+", and "+found,
			"Confirm that those are a controller's volumes, with the disclosed devices behind them."))
	}
	if l := e.First.LayerOf(results.InternalLayer); l != nil && isFalse(e.Disclosure.Persistence.HostsInTSC) {
		measured := "false, and the internal drive " + l.Name + " in the run"
		findings = append(findings, rule.Ask("persistence.hosts_in_tsc", measured,
			"A host that holds the drives is part of the tested storage."))
	}
	return findings
}

// The drivers of layers that need a link to the storage, and of those that are software on the host.
var (
	fabrics  = regexp.MustCompile(`^(fc|iscsi|sas|nvme-.*|nfs.*|rbd|nbd)$`)
	networks = regexp.MustCompile(`^(iscsi|nvme-(tcp|rdma)|nfs.*|rbd|nbd)$`)
	// protecting are those that survive the loss of a device. Only RAID with parity has a journal.
	protecting = regexp.MustCompile(`^(md-(raid([1456]|10)|journal)|dm-mirror)$`)
	// redundant are those that may protect or reduce the data. A plain md is one whose level is not recorded.
	redundant    = regexp.MustCompile(protecting.String() + `|^(md|dm-(raid|vdo)|zfs|zvol|btrfs)$`)
	stripes      = regexp.MustCompile(`^(md-raid0|dm-striped)$`)
	hostSoftware = regexp.MustCompile(`^(md.*|raid.*|dm-.*|drbd|bcache|zfs|btrfs)$`)
)

// LayerDrivenBy is the first layer under any volume whose driver matches, or nil.
func LayerDrivenBy(p *results.Part, drivers *regexp.Regexp) *results.Layer {
	for _, s := range p.Stacks {
		for i, l := range s.Layers {
			if drivers.MatchString(l.Driver) {
				return &s.Layers[i]
			}
		}
	}
	return nil
}

func contradicted(key string, l *results.Layer) rule.Finding {
	return rule.Ask(key, fmt.Sprintf("none, and %s (%s) in the run", l.Name, l.Driver), "Confirm that the list is complete.")
}

// The words for a storage device, and for what only holds or serves one.
var (
	device    = regexp.MustCompile(`(?i)\b(device|drive|disk|ssd|hdd)s?\b`)
	notDevice = regexp.MustCompile(`(?i)enclosure|shel[fv]|slot|bay|port|controller|adapter|cable|array|licen[cs]e`)
)

func isDevice(description string) bool {
	return device.MatchString(description) && !notDevice.MatchString(description)
}

// otherDevicesPriced says how the lines for storage devices differ from the tested ones, in number or in size.
// It is empty if they do not.
func otherDevicesPriced(p *disclosure.Pricing, s *disclosure.Storage) string {
	var listed int64
	for _, l := range p.Lines {
		if l.Category != disclosure.Hardware || !isDevice(l.Description) {
			continue
		}
		listed += l.Quantity.IntPart()
		fits := func(d disclosure.Device) bool { return labelFits(l.Description, d.Capacity) }
		if len(s.Devices) > 0 && !slices.ContainsFunc(s.Devices, fits) {
			return rule.Quoted(l.Description) + " priced, and no such capacity tested"
		}
	}
	if tested := DeviceCount(s); listed > 0 && tested > 0 && listed != tested {
		return fmt.Sprintf("%s tested and %s priced", human.Count(tested, "device"), human.Int(listed))
	}
	return ""
}

func devicesIn(summary []disclosure.Item) (n int64) {
	for _, item := range summary {
		if isDevice(item.Description) {
			n += item.Count
		}
	}
	return n
}

// TooDense has a finding only for more devices than the disclosed rack units can hold.
func TooDense(e *rule.Evidence) []rule.Finding {
	const mostDevicesInAUnit = 100
	units := e.Disclosure.Configuration.RackUnits
	devices := DeviceCount(&e.Disclosure.Storage)
	if units == nil || *units == 0 || (devices-1)/mostDevicesInAUnit < *units {
		return nil
	}
	measured := human.Count(*units, "unit") + " for " + human.Count(devices, "device")
	return rule.One(rule.Ask("configuration.rack_units", measured,
		"No enclosure is so dense. Confirm that every one is counted."))
}
