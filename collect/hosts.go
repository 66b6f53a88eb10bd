package collect

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/assay-storage/assay/collect/internal/device"
	"github.com/assay-storage/assay/collect/internal/engine"
	"github.com/assay-storage/assay/collect/internal/fleet"
	"github.com/assay-storage/assay/collect/internal/load"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/results"
)

// Hosts spreads the load of an SPC run over several machines. The collector's own makes none, unless it is named.
type Hosts struct {
	// Host lists hosts for ssh. SSHConfig replaces the user's own configuration file.
	Host      []string `yaml:"host"`
	SSHConfig string   `yaml:"ssh_config"`
	// Launcher is a shell command such as "mpirun -n 8". Its workers read their orders from a file in SharedDir.
	Launcher  string `yaml:"launcher"`
	SharedDir string `yaml:"shared_dir"`
	// WorkerPath is where this program is on the hosts.
	WorkerPath string `yaml:"worker_path"`
	// HostVolume has entries HOST=PATH that give a host's own paths for all the volumes, in order.
	// HostStreams has entries HOST=N, or N for all. HOST is a name, or a worker's number from 0.
	HostVolume  []string `yaml:"host_volume"`
	HostStreams []string `yaml:"host_streams"`
	// HostTimeout is how long a worker may be silent.
	HostTimeout time.Duration `yaml:"host_timeout"`
}

// connect starts the workers, if the plan has any.
func (j *Job) connect(h Hosts) (err error) {
	switch j.hosts = h; {
	case len(h.Host) == 0 && h.Launcher == "" && len(h.HostVolume)+len(h.HostStreams) > 0:
		return errors.New("--host-volume and --host-streams need hosts; add --host or --launcher")
	case len(h.Host) == 0 && h.Launcher == "":
		return nil
	case len(h.Host) > 0 && h.Launcher != "" || j.header.Origin == results.Simulated:
		return errors.New("use --host, or --launcher, or --simulate: only one of them")
	}
	c := fleet.Config{Hosts: h.Host, SSHConfig: h.SSHConfig, Launcher: h.Launcher, Program: h.WorkerPath, Silence: cmp.Or(h.HostTimeout, 15*time.Second)}
	if c.Program == "" {
		c.Program, err = os.Executable()
	}
	if err == nil {
		c.SharedDir, err = filepath.Abs(cmp.Or(h.SharedDir, existingParent(j.options.Out)))
	}
	if err == nil {
		j.fleet, err = fleet.Start(c)
	}
	if err != nil {
		return err
	}
	for _, entry := range slices.Concat(h.HostVolume, h.HostStreams) {
		if name, _, named := strings.Cut(entry, "="); (named || slices.Contains(h.HostVolume, entry)) && !slices.ContainsFunc(j.fleet.Members, func(m *fleet.Member) bool {
			return len(entriesFor([]string{entry}, m, slices.Index(j.fleet.Members, m))) > 0
		}) {
			return fmt.Errorf("%q is not one of the hosts; write HOST=VALUE, with a host's name or a worker's number from 0", name)
		}
	}
	j.note("The load comes from %s.", human.Count(len(j.fleet.Members), "worker"))
	return nil
}

func existingParent(path string) string {
	for {
		parent := filepath.Dir(filepath.Clean(path))
		if _, err := os.Stat(parent); err == nil || parent == path {
			return parent
		}
		path = parent
	}
}

// entriesFor returns the values of the HOST=VALUE entries that name a worker.
func entriesFor(entries []string, m *fleet.Member, rank int) (values []string) {
	for _, entry := range entries {
		if name, value, ok := strings.Cut(entry, "="); ok && (name == m.Name || name == m.Host.Name || name == strconv.Itoa(rank)) {
			values = append(values, value)
		}
	}
	return values
}

// openOnHosts has every host guard the volumes, and describes them as the first host sees them.
func (j *Job) openOnHosts(paths []string, access device.Access, earlier *fleet.Earlier) error {
	own := make([][]string, len(j.fleet.Members))
	for rank, m := range j.fleet.Members {
		if own[rank] = entriesFor(j.hosts.HostVolume, m, rank); own[rank] == nil {
			own[rank] = slices.Clone(paths)
		} else if len(own[rank]) != len(paths) {
			return fmt.Errorf("--host-volume names %s for %s, and there are %d; name them all, in order", human.Count(len(own[rank]), "volume"), m.Name, len(paths))
		}
		for i, path := range own[rank] {
			if path != "" { // a worker starts in another folder
				own[rank][i], _ = filepath.Abs(path)
			}
		}
	}
	if err := j.fleet.Open(access, func(_ *fleet.Member, rank int) []string { return own[rank] }, earlier); err != nil {
		return err
	}
	for i, opened := range j.fleet.Members[0].Volumes {
		v := &j.volumes[i]
		opened.ASU, opened.UsedBytes = v.ASU, cmp.Or(v.UsedBytes, opened.Bytes)
		v.Volume, v.remote = opened.Volume, true
		for _, m := range j.fleet.Members {
			v.holds, v.HostCached = cmp.Or(v.holds, m.Volumes[i].Holds), v.HostCached || m.Volumes[i].HostCached
		}
	}
	return nil
}

// streamLimits has each host's most SPC-2 streams, and checks that they are enough.
func (j *Job) streamLimits() ([]int, error) {
	limits, hosts := make([]int, len(j.fleet.Members)), make([]load.Host, len(j.fleet.Members))
	general := slices.DeleteFunc(slices.Clone(j.hosts.HostStreams), func(entry string) bool { return strings.Contains(entry, "=") })
	for rank, m := range j.fleet.Members {
		for _, text := range slices.Concat(general, entriesFor(j.hosts.HostStreams, m, rank)) {
			n, err := strconv.Atoi(text)
			if err != nil || n < 1 {
				return nil, fmt.Errorf("--host-streams: %q is not a number of streams; write N or HOST=N", text)
			}
			limits[rank], hosts[rank].MaxStreams = n, n
		}
	}
	for _, l := range j.loads {
		if _, left := load.DealStreams(l.Steps[0].Active, hosts); left > 0 {
			return nil, fmt.Errorf("%s has %d streams, %d more than the hosts may take; raise --host-streams", l.Steps[0].Phase, l.Steps[0].Active, left)
		}
	}
	return limits, nil
}

// startHosts hands over any scratch files, proves that the hosts agree on the volumes, and starts their engines.
func (j *Job) startHosts(cfg engine.Config, setup load.Setup) (load.Runner, error) {
	var paths []string
	var volumes []results.Volume
	for i := range j.volumes {
		if v := &j.volumes[i]; v.scratch {
			v.device.Close()
			paths, v.device = append(paths, v.Path), nil
		}
	}
	limits, err := j.streamLimits()
	if err == nil && paths != nil {
		err = j.openOnHosts(paths, j.options.access(), nil)
	}
	if j.proof = results.ByBlocks; err == nil && j.writes {
		j.proof, err = results.ByMarks, j.fleet.Prove()
	}
	for _, v := range j.volumes {
		volumes = append(volumes, v.Volume)
	}
	if cfg.Workers = j.options.givenWorkers; err == nil {
		err = j.fleet.SetUp(cfg, setup, volumes, limits, j.loads)
	}
	for rank := 0; err == nil && rank < len(limits); rank++ {
		j.fleet.Members[rank].Share.MaxStreams = limits[rank]
	}
	return j.fleet, err
}

// shares is the record of what each host did.
func (j *Job) shares() *results.Fleet {
	record := &results.Fleet{Proof: j.proof}
	for _, m := range j.fleet.Members {
		share := m.Share
		share.Engine, share.Workers = m.Engine.Name, m.Engine.Workers
		for _, v := range m.Volumes {
			share.Paths = append(share.Paths, v.Path)
		}
		record.Shares = append(record.Shares, share)
	}
	return record
}

// Worker is how a collector starts this program on a host: with a rank and a size, or with a launcher's file of orders.
type Worker struct {
	Rank, Size int
	Orders     string
}

// Serve makes load for the collector that started it, until that collector ends.
func (w Worker) Serve(in io.Reader, out io.Writer) error {
	open := func(o fleet.Opening) ([]*device.Device, error) {
		if o.Earlier == nil {
			return o.OpenAll(o.Paths)
		}
		return findDevices(o.Guard, o.Paths, *o.Earlier)
	}
	return (&fleet.Worker{Rank: w.Rank, Size: w.Size, Orders: w.Orders, In: in, Out: out, Open: open}).Serve()
}
