// Package command runs outside programs within a time limit, and records what they did.
package command

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/results"
)

const maxOutput = 32 << 10

// Tail keeps the end of what is written to it.
type Tail struct{ data []byte }

func (t *Tail) Write(p []byte) (int, error) {
	t.data = append(t.data, p...)
	t.data = t.data[max(0, len(t.data)-maxOutput):]
	return len(p), nil
}

func (t *Tail) String() string { return strings.TrimSpace(strings.ToValidUTF8(string(t.data), "?")) }

// Shell runs a tester's command line. Facts reach it through the environment,
// never through its text, so no path or name can become part of the command.
func Shell(ctx context.Context, line string, limit time.Duration, env ...string) (record results.Command, stdout string) {
	record, stdout = run(ctx, []string{"/bin/sh", "-c", line}, limit, env)
	record.Line = line
	return record, stdout
}

// Run runs a program directly. The record's Error is empty if it succeeded, and its Start is the caller's to set.
func Run(ctx context.Context, limit time.Duration, argv ...string) (record results.Command, stdout string) {
	return run(ctx, argv, limit, []string{"LC_ALL=C"})
}

func run(ctx context.Context, argv []string, limit time.Duration, env []string) (record results.Command, stdout string) {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	var out, diagnostics Tail
	cmd := exec.CommandContext(ctx, argv[0], argv[1:]...)
	cmd.Env, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = append(os.Environ(), env...), &out, &diagnostics, time.Second
	Isolate(cmd)
	start := time.Now()
	err := cmd.Run()
	record = results.Command{
		Line: strings.Join(argv, " "), Length: time.Since(start), Exit: cmd.ProcessState.ExitCode(),
		Output: strings.TrimSpace(out.String() + "\n" + diagnostics.String()),
	}
	switch {
	case err == nil, errors.Is(err, exec.ErrWaitDelay): // it left something running in the background
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		record.Error = "it did not end within " + human.Duration(limit)
	default:
		record.Error = err.Error()
	}
	return record, out.String()
}

// Failure words a failed command, with the last line that it printed. It is nil if the command succeeded.
func Failure(c results.Command) error {
	if c.Error == "" {
		return nil
	}
	message := c.Line + ": " + c.Error
	if c.Output != "" {
		message += " (" + c.Output[strings.LastIndex(c.Output, "\n")+1:] + ")"
	}
	return errors.New(message)
}
