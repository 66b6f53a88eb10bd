package main

import (
	"bytes"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/internal/testkit"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/sign"
	"github.com/assay-storage/assay/validate"
)

// lab is a folder, a copy of the program under an awkward path, and a way to start two workers.
type lab struct {
	*testing.T
	dir, program string
	hosts        []string
}

func eventually(t *testing.T, what string, done func() bool) {
	t.Helper()
	for start := time.Now(); !done(); time.Sleep(20 * time.Millisecond) {
		if time.Since(start) > time.Minute {
			t.Fatal("waited in vain for " + what)
		}
	}
}

// overSSH starts an sshd on loopback that knows only keys made here.
func overSSH(t *testing.T, dir string) []string {
	const sshd = "/usr/sbin/sshd"
	testkit.Need(t, "ssh", sshd)
	if os.Geteuid() == 0 {
		testkit.Check(t, os.MkdirAll("/run/sshd", 0o755))
	}
	for _, key := range []string{"host", "user"} {
		testkit.Run(t, "ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", filepath.Join(dir, key))
	}
	free := testkit.Must(net.Listen("tcp", "127.0.0.1:0"))
	port := free.Addr().(*net.TCPAddr).Port
	free.Close()
	const serverConfig = `ListenAddress 127.0.0.1:%d
HostKey %s/host
AuthorizedKeysFile %[2]s/user.pub
StrictModes no
PidFile none
PasswordAuthentication no
`
	config := testkit.Write(t, dir, "sshd_config", fmt.Sprintf(serverConfig, port, dir))
	server := exec.Command(sshd, "-D", "-e", "-f", config)
	testkit.Check(t, server.Start())
	t.Cleanup(func() {
		_ = server.Process.Kill()
		_ = server.Wait()
	})
	eventually(t, "sshd", func() bool {
		c, err := net.Dial("tcp", free.Addr().String())
		return err == nil && c.Close() == nil
	})
	testkit.Write(t, dir, "known", "lab "+string(testkit.Must(os.ReadFile(filepath.Join(dir, "host.pub")))))
	const clientConfig = `HostName 127.0.0.1
Port %d
IdentityFile %s/user
IdentitiesOnly yes
IdentityAgent none
HostKeyAlias lab
UserKnownHostsFile %[2]s/known
`
	config = testkit.Write(t, dir, "ssh_config", fmt.Sprintf(clientConfig, port, dir))
	return []string{"--host", "one", "--host", "two", "--ssh-config", config}
}

func overMPI(t *testing.T, _ string) []string {
	testkit.Need(t, "mpirun")
	return []string{
		"--launcher",
		"mpirun --allow-run-as-root --oversubscribe --mca oob_tcp_if_include lo -n 2",
	}
}

func inEachLab(t *testing.T, test func(lab)) {
	for name, start := range map[string]func(*testing.T, string) []string{"ssh": overSSH, "mpirun": overMPI} {
		t.Run(name, func(t *testing.T) {
			if name == "mpirun" && os.Getenv("CI") != "true" {
				t.Skip("the same test runs over ssh; CI runs it under mpirun too")
			}
			t.Parallel()
			test(newLab(t, start))
		})
	}
}

func newLab(t *testing.T, start func(*testing.T, string) []string) lab {
	l := lab{T: t, dir: testkit.DiskDir(t)}
	l.hosts = start(t, l.dir)
	l.program = filepath.Join(l.dir, "it's a $bin", "assay")
	testkit.Check(t, os.Mkdir(filepath.Dir(l.program), 0o755))
	// Were this process to write the copy, a parallel test's fork could hold it open, and it would not start.
	testkit.Run(t, "cp", testkit.Must(os.Executable()), l.program)
	return l
}

func (l lab) command(args ...string) (*exec.Cmd, *bytes.Buffer) {
	cmd, out := exec.Command(l.program, slices.Concat([]string{"collect"}, args, l.hosts)...), &bytes.Buffer{}
	cmd.Dir = l.dir
	// Two mpiruns that start together would race to make one folder for their sessions.
	cmd.Env = append(os.Environ(), "XDG_CONFIG_HOME="+l.dir, "TMPDIR="+l.dir)
	cmd.Stderr = out
	return cmd, out
}

func (l lab) collect(exit int, args ...string) string {
	l.Helper()
	cmd, out := l.command(args...)
	_ = cmd.Run()
	if cmd.ProcessState.ExitCode() != exit {
		l.Fatalf("%q: %v\n%s", args, cmd.ProcessState, out)
	}
	return out.String()
}

func (l lab) open(name string) *results.Run {
	return testkit.Must(results.Open(filepath.Join(l.dir, name), sign.Signers{}))
}

// workers lists the processes of this lab's program that are workers.
func (l lab) workers() (pids []int) {
	for _, path := range testkit.Must(filepath.Glob("/proc/[0-9]*/cmdline")) {
		if line, _ := os.ReadFile(path); strings.HasPrefix(string(line), l.program+"\x00worker") {
			pids = append(pids, testkit.Must(strconv.Atoi(filepath.Base(filepath.Dir(path)))))
		}
	}
	return pids
}

func TestSPCRunsOnTwoHosts(t *testing.T) {
	t.Parallel()
	judged := []string{"host-shares", "host-volumes", "persist2", "prefill", "failed-requests", "content"}
	inEachLab(t, func(l lab) {
		for benchmark, own := range map[string][]string{
			"spc1": {"--iops", "4000", "--sustain", "20min"},
			"spc2": {"--streams", "5", "--vod-streams", "9", "--host-streams", "1=2"},
		} {
			volumes := []string{"--scratch", benchmark + " a;b $(c) 'd'", "--capacity", "64MiB"}
			short := []string{"--time-scale", "0.0001", "--out", benchmark}
			l.collect(0, slices.Concat([]string{benchmark}, volumes, short, own)...)
			l.collect(0, "persist2", benchmark)
			run := l.open(benchmark)
			for _, f := range testkit.Must(validate.Check(run, nil)).Findings {
				if slices.Contains(judged, f.Rule) && f.Status != validate.Pass {
					l.Errorf("%s: %+v", benchmark, f)
				}
			}
			if len(run.First().Hosts) != 2 ||
				len(run.Parts[1].Hosts) != 2 ||
				run.First().Fleet().Shares[1].ScheduleError == 0 {
				l.Errorf("%s: %+v", benchmark, run.First().Fleet())
			}
			l.expectEvidenceOfBothHosts(run.First())
		}
	})
}

func (l lab) expectEvidenceOfBothHosts(part *results.Part) {
	for _, e := range part.Events {
		if e.Processor != nil && e.Processor.CPUs < runtime.NumCPU() && l.hosts[0] == "--launcher" {
			l.Errorf("a worker was bound to %d processors", e.Processor.CPUs)
		}
	}
	volumes := len(part.Volumes)
	if len(part.Stacks) != 2*volumes || part.Stacks[volumes].Host != 1 || part.Stacks[volumes].Volume != 0 {
		l.Errorf("%s has the stacks %+v", part.Folder(), part.Stacks)
	}
	var hosts []int
	for _, e := range part.Events {
		if e.Processor != nil && e.Phase == spec.Persist1 {
			hosts = append(hosts, e.Processor.Host)
		}
	}
	if !slices.Equal(hosts, []int{0, 1}) {
		l.Errorf("%s has the processors of the hosts %v", part.Folder(), hosts)
	}
}

func TestSwappedVolumesAreRefusedAndLeftAsTheyWere(t *testing.T) {
	t.Parallel()
	inEachLab(t, func(l lab) {
		data := bytes.Repeat([]byte("precious"), 1<<19)
		for _, name := range []string{"a", "b", "other"} {
			testkit.Write(l, l.dir, name, data)
		}
		plan := strings.Fields("spc2 --asu a --asu b --streams 5 --vod-streams 1 --time-scale 0.0001 --out run")
		for says, more := range map[string][]string{
			"first host's volume 2": {"--overwrite", "--host-volume", "1=b", "--host-volume", "1=a"},
			"is another volume":     {"--overwrite", "--host-volume", "1=a", "--host-volume", "1=other"},
			"did not put there":     nil,
		} {
			if out := l.collect(2, slices.Concat(plan, more)...); !strings.Contains(out, says) {
				l.Errorf("it does not say %q: %s", says, out)
			}
		}
		for _, name := range []string{"a", "b", "other"} {
			if !bytes.Equal(testkit.Must(os.ReadFile(filepath.Join(l.dir, name))), data) {
				l.Errorf("%s was changed", name)
			}
		}
	})
}

// underLoad starts a long run, and returns once SUSTAIN has samples.
func (l lab) underLoad(out string, flags ...string) (*exec.Cmd, *bytes.Buffer) {
	if flags == nil {
		flags = []string{"--iops", "1000", "--time-scale", "0.01"}
	}
	cmd, said := l.command(append([]string{"spc1", "--scratch", "s", "--capacity", "64MiB", "--out", out}, flags...)...)
	testkit.Check(l, cmd.Start())
	l.Cleanup(func() { _ = cmd.Process.Kill() })
	eventually(l.T, "the load", func() bool {
		samples, _ := os.ReadFile(filepath.Join(l.dir, out, "01-spc1", results.SamplesFile))
		return bytes.Contains(samples, []byte("SUSTAIN"))
	})
	return cmd, said
}

func TestAKilledWorkerFailsTheRunAndAKilledCollectorStopsTheWorkers(t *testing.T) {
	t.Parallel()
	inEachLab(t, func(l lab) {
		cmd, said := l.underLoad("lost")
		testkit.Check(l, syscall.Kill(l.workers()[0], syscall.SIGKILL))
		_ = cmd.Wait()
		run := l.open("lost")
		if cmd.ProcessState.ExitCode() != 1 ||
			run.First().Outcome != results.Failed ||
			!strings.Contains(said.String(), "was lost") ||
			metrics.Sum(run.First().Samples, nil).Requests == 0 {
			l.Errorf("%v: %s", cmd.ProcessState, said)
		}
		eventually(l.T, "the other worker's end", func() bool { return l.workers() == nil })

		cmd, _ = l.underLoad("orphaned")
		testkit.Check(l, cmd.Process.Kill())
		_ = cmd.Wait()
		eventually(l.T, "the workers' end", func() bool { return l.workers() == nil })
	})
}
