package collect

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/results"
)

const (
	maxCommandOutput = 16 << 10
	freeSpaceLimit   = 5 * time.Minute
)

// tail keeps the end of what is written to it.
type tail struct{ data []byte }

func (t *tail) Write(p []byte) (int, error) {
	t.data = append(t.data, p...)
	t.data = t.data[max(0, len(t.data)-maxCommandOutput):]
	return len(p), nil
}

func (t *tail) String() string { return strings.TrimSpace(strings.ToValidUTF8(string(t.data), "?")) }

// shell runs a tester's command line. Facts reach it through the environment,
// never through its text, so no path or name can become part of the command.
func (s *session) shell(ctx context.Context, line string, limit time.Duration, env ...string) (record results.Command, stdout string) {
	return s.execute(ctx, line, []string{"/bin/sh", "-c", line}, limit, env)
}

func (s *session) execute(ctx context.Context, line string, argv []string, limit time.Duration, env []string) (record results.Command, stdout string) {
	start := s.runner.Now()
	record, stdout = execute(ctx, argv, limit, env)
	record.Line, record.Start, record.Length = line, start, s.runner.Now()-start
	return record, stdout
}

func execute(ctx context.Context, argv []string, limit time.Duration, env []string) (record results.Command, stdout string) {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	var out, diagnostics tail
	cmd := exec.CommandContext(ctx, argv[0], argv[1:]...)
	cmd.Env, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = append(os.Environ(), env...), &out, &diagnostics, time.Second
	isolate(cmd)
	err := cmd.Run()
	record = results.Command{Exit: cmd.ProcessState.ExitCode(), Output: strings.TrimSpace(out.String() + "\n" + diagnostics.String())}
	switch {
	case err == nil, errors.Is(err, exec.ErrWaitDelay): // it left something running in the background
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		record.Error = "it did not end within " + human.Duration(limit)
	default:
		record.Error = err.Error()
	}
	return record, out.String()
}

// freeSpace asks the tester's command for the physical free space. A bad
// answer at the first moment stops the run, while that is still cheap. Later
// ones do not, since the disclosure can give the figure.
func (s *session) freeSpace(moment results.Moment) error {
	line := s.job.header.Plan.FreeSpaceCommand
	if line == "" {
		return nil
	}
	record, stdout := s.shell(s.ctx, line, freeSpaceLimit, "ASSAY_MOMENT="+string(moment))
	if err := s.ctx.Err(); err != nil {
		return err
	}
	answer := results.FreeSpace{Moment: moment, Command: record}
	var size input.Size
	if record.Error == "" {
		if err := size.UnmarshalText([]byte(stdout[strings.LastIndex(stdout, "\n")+1:])); err != nil {
			answer.Command.Error = err.Error()
		} else {
			answer.Bytes = new(int64(size))
		}
	}
	if err := s.event(results.Event{FreeSpace: &answer}); err != nil || answer.Bytes != nil {
		return err
	}
	if moment == results.AfterVolumeCreation {
		return fmt.Errorf("the free-space command gave no answer (%s); make it exit 0 and print a size as its last line", answer.Command.Error)
	}
	s.notice("The free-space command gave no answer (%s). Give storage.free_space.%s in the disclosure.", answer.Command.Error, moment)
	return nil
}
