package fleet

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"sync"
	"time"

	"github.com/assay-storage/assay/collect/internal/command"
	"github.com/assay-storage/assay/internal/input"
)

// Config says how the workers are started.
type Config struct {
	// Hosts are reached by ssh, with SSHConfig in place of the user's own file if it is set.
	Hosts     []string
	SSHConfig string
	// Launcher is a shell command that starts the command after it once for each host. SharedDir takes its orders.
	Launcher, SharedDir string
	// Program is this program's path on the hosts.
	Program string
	// Silence is how long a worker may say nothing.
	Silence time.Duration
}

// diagnostics keeps the end of what a process says besides its replies.
type diagnostics struct {
	mu   sync.Mutex
	tail command.Tail
}

func (d *diagnostics) Write(p []byte) (int, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.tail.Write(p)
}

func (d *diagnostics) String() string {
	d.mu.Lock()
	defer d.mu.Unlock()
	words := strings.Join(strings.Fields(strings.ReplaceAll(d.tail.String(), "--", "")), " ")
	return strings.ToValidUTF8(words[:min(len(words), 600)], "")
}

// spawn starts a process whose replies, and then whose end, go to the fleet. A rank of -1 stands for all.
func (f *Fleet) spawn(cmd *exec.Cmd, rank int) error {
	said := &diagnostics{}
	command.Isolate(cmd)
	cmd.Stderr, cmd.WaitDelay = said, time.Second
	out, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return fmt.Errorf("starting the workers: %w; install it, or check the command", err)
	}
	f.processes.Go(func() {
		receive(out, said, f.deliver)
		ended := fmt.Errorf("it ended (%w)", cmp.Or(cmd.Wait(), errors.New("exit status 0")))
		if words := said.String(); words != "" {
			ended = fmt.Errorf("%w: %s", ended, words)
		}
		f.deliver(reply{rank: rank, lost: ended})
	})
	return nil
}

func (f *Fleet) deliver(r reply) {
	select {
	case f.replies <- r:
	case <-f.closing:
	}
}

func quoted(word string) string { return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'" }

func (f *Fleet) startSSH(ctx context.Context, c Config) error {
	var queues []chan []byte
	f.transmit = func(line []byte) error {
		for _, q := range queues {
			select {
			case q <- line:
			default: // it has stopped reading, and its silence will show
			}
		}
		return nil
	}
	for rank, host := range c.Hosts {
		args := []string{"-T", "-o", "BatchMode=yes"}
		if c.SSHConfig != "" {
			args = append(args, "-F", c.SSHConfig)
		}
		// Volumes' paths travel in the orders, and never through the far shell.
		cmd := exec.CommandContext(ctx, "ssh", append(args, "--", host, fmt.Sprintf("%s worker --rank %d --size %d", quoted(c.Program), rank, len(c.Hosts)))...)
		in, err := cmd.StdinPipe()
		if err == nil {
			err = f.spawn(cmd, rank)
		}
		if err != nil {
			return err
		}
		queue := make(chan []byte, 1024)
		queues = append(queues, queue)
		go func() {
			for {
				select {
				case line := <-queue:
					_, _ = in.Write(line) // a broken pipe shows as the process's end
				case <-ctx.Done():
					return
				}
			}
		}()
	}
	return nil
}

var openMPI = regexp.MustCompile(`\b(mpirun|mpiexec|orterun)\b`)

func (f *Fleet) startLauncher(ctx context.Context, c Config) error {
	file, err := os.CreateTemp(c.SharedDir, ".assay-orders-")
	if err != nil {
		return fmt.Errorf("%w; give --shared-dir a folder that you can write to and every host can read", input.PathError(c.SharedDir, err))
	}
	f.orders = file.Name()
	f.transmit = func(line []byte) error {
		// Closing is what makes a network file system show the line to the others.
		file, err := os.OpenFile(f.orders, os.O_WRONLY|os.O_APPEND, 0)
		if err != nil {
			return err
		}
		_, err = file.Write(line)
		return errors.Join(err, file.Close())
	}
	args := []string{"-c", c.Launcher + ` "$@"`, "sh"}
	if openMPI.MatchString(c.Launcher) {
		args = append(args, "--tag-output")
	}
	return errors.Join(file.Close(), f.spawn(exec.CommandContext(ctx, "/bin/sh", append(args, c.Program, "worker", "--orders", f.orders)...), -1))
}

func (f *Fleet) send(o order) error {
	line, err := json.Marshal(o)
	if err != nil {
		return err
	}
	f.sending.Lock()
	defer f.sending.Unlock()
	return f.transmit(append(line, '\n'))
}

func (f *Fleet) beat() {
	ticker := time.NewTicker(heartbeat)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			_ = f.send(order{}) // the workers stop if these fail
		case <-f.closing:
			return
		}
	}
}

// Close tells the workers to end, and ends them if they do not. It may be called again.
func (f *Fleet) Close() {
	f.closed.Do(func() {
		_ = f.send(order{Quit: true})
		close(f.closing)
		impatience := time.AfterFunc(orphanAfter+2*time.Second, f.kill)
		f.processes.Wait()
		impatience.Stop()
		if f.kill(); f.orders != "" {
			os.Remove(f.orders)
		}
	})
}
