// Package drive purges a drive and sets its write cache, through the standard
// tools. It uses exactly the method that it is asked for, and checks first
// that the method can work and will reach no further than the named volume.
package drive

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"time"

	"github.com/assay-storage/assay/collect/internal/command"
	"github.com/assay-storage/assay/collect/internal/device"
	"github.com/assay-storage/assay/results"
)

// The purge methods.
const (
	NVMeFormat   = "nvme-format"
	NVMeSanitize = "nvme-sanitize"
	ATAErase     = "ata-secure-erase"
	SCSIFormat   = "scsi-format"
	Discard      = "discard"
	Custom       = "command"
	None         = "none"
)

// Methods lists them.
func Methods() []string {
	return []string{NVMeFormat, NVMeSanitize, ATAErase, SCSIFormat, Discard, Custom, None}
}

const (
	queryLimit = time.Minute
	purgeLimit = 48 * time.Hour
)

// Drive is a volume that has passed the guard.
type Drive struct {
	*device.Device
	// Log holds the commands that changed the drive.
	Log []results.Command
}

// byTool has the methods that erase a whole drive through an outside program.
var byTool = map[string]struct {
	program, from string
	check, purge  func(*Drive, context.Context) error
}{
	NVMeFormat:   {"nvme", "nvme-cli", (*Drive).checkFormat, (*Drive).format},
	NVMeSanitize: {"nvme", "nvme-cli", (*Drive).checkSanitize, (*Drive).sanitize},
	ATAErase:     {"hdparm", "hdparm", (*Drive).checkErase, (*Drive).erase},
	SCSIFormat:   {"sg_format", "sg3-utils", (*Drive).checkFormatUnit, (*Drive).formatUnit},
}

// Check returns an error unless the method can purge this volume and nothing else. It changes nothing.
func (d *Drive) Check(ctx context.Context, method string) error {
	var err error
	switch tool, ok := byTool[method]; {
	case method == Discard:
		err = d.CanDiscard()
	case !ok:
	case d.Kind == results.RegularFile || d.Partial:
		err = errors.New("that erases a whole drive, and this is a file, a partition or a mapped device; name the drive itself, or use --purge discard")
	default:
		if _, err = exec.LookPath(tool.program); err != nil {
			err = fmt.Errorf("the program %s is not installed; install %s", tool.program, tool.from)
		} else {
			err = tool.check(d, ctx)
		}
	}
	if err != nil {
		return fmt.Errorf("%s cannot be purged by %s: %w", d.Path, method, err)
	}
	return nil
}

// Releases reports whether the method needs the volume closed, as tools that claim it for themselves do.
func Releases(method string) bool { return method != Discard && method != None }

// Purge runs the method, whose Check has passed. line is the tester's own command.
func (d *Drive) Purge(ctx context.Context, method, line string) error {
	switch method {
	case None:
		return nil
	case Discard:
		return d.Discard()
	case Custom:
		record, _ := command.Shell(ctx, line, purgeLimit, "ASSAY_TARGET="+d.Path)
		d.Log = append(d.Log, record)
		return command.Failure(record)
	}
	// A drive that is stopped halfway can stay locked or unformatted, so Ctrl-C waits.
	return byTool[method].purge(d, context.WithoutCancel(ctx))
}

// ask runs a command that changes nothing.
func (d *Drive) ask(ctx context.Context, argv ...string) (string, error) {
	record, out := command.Run(ctx, queryLimit, append(argv, d.Path)...)
	return out, command.Failure(record)
}

// tell runs a command that changes the drive, and logs it.
func (d *Drive) tell(ctx context.Context, argv ...string) error {
	record, _ := command.Run(ctx, purgeLimit, append(argv, d.Path)...)
	d.Log = append(d.Log, record)
	return command.Failure(record)
}

// checkFormatUnit uses sg_format without --format, which only reports the capacity.
func (d *Drive) checkFormatUnit(ctx context.Context) error {
	_, err := d.ask(ctx, "sg_format")
	return err
}

func (d *Drive) formatUnit(ctx context.Context) error {
	return d.tell(ctx, "sg_format", "--format", "--quick")
}
