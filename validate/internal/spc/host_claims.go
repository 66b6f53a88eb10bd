package spc

import (
	"fmt"
	"slices"

	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/rule"
)

// hostItem is something that both the run and the disclosure can say of a host.
type hostItem struct {
	// recorded is empty if the host did not tell.
	recorded func(results.Host) string
	// near, if set, accepts some claims that are worded otherwise.
	near func(said string, h results.Host) bool
}

var (
	hostModel  = hostItem{recorded: func(h results.Host) string { return h.Model }}
	hostCPU    = hostItem{recorded: metrics.Processors}
	hostMemory = hostItem{recorded: metrics.Memory, near: nearMemory}
	hostSystem = hostItem{recorded: func(h results.Host) string { return h.OS }}
)

// hostsAgree has a finding only for a disclosed item that none of the run's hosts has.
func hostsAgree(e *rule.Evidence) []rule.Finding {
	c := &e.Disclosure.Configuration
	hosts := e.First.Hosts
	findings := hostModel.differs("configuration.host_model", c.HostModel, hosts)
	for i, h := range c.Hosts {
		key := fmt.Sprintf("configuration.hosts[%d].", i+1)
		findings = slices.Concat(findings,
			hostModel.differs(key+"model", h.Model, hosts),
			hostCPU.differs(key+"cpu", h.CPU, hosts),
			hostMemory.differs(key+"memory", h.Memory, hosts),
			hostSystem.differs(key+"os", h.OS, hosts),
		)
	}
	return findings
}

func (item hostItem) differs(key, said string, hosts []results.Host) []rule.Finding {
	mayBeMeant := func(h results.Host) bool {
		recorded := item.recorded(h)
		return recorded == "" || rule.SharesWords(said, recorded) || item.near != nil && item.near(said, h)
	}
	if said == "" || len(hosts) == 0 || slices.ContainsFunc(hosts, mayBeMeant) {
		return nil
	}
	measured := rule.Quoted(said) + " disclosed, and " + rule.Quoted(item.recorded(hosts[0])) + " in the run"
	return rule.One(rule.Ask(key, measured, "Confirm that the disclosure is of the hosts that made the load."))
}

// nearMemory allows a tenth, since makers call a GiB GB, and the system keeps some for itself.
func nearMemory(said string, h results.Host) bool {
	var size input.Size
	if size.UnmarshalText([]byte(said)) != nil {
		return false
	}
	return rule.Number(size).Distance(rule.Number(h.MemoryBytes)).AtMost(rule.Fraction(h.MemoryBytes, 10))
}
