// Package drive purges a drive and sets its write cache, through the standard
// tools. It uses exactly the method that it is asked for, and checks first
// that the method can work and will reach no further than the named volume.
// It takes no tool's word for success: it asks the drive afterwards.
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
	// Released runs a tool with the volume let go, and takes it again afterwards, whether or not the tool
	// succeeds. Notice tells the tester something. Only Purge needs these two.
	Released func(ctx context.Context, tool func() error) error
	Notice   func(format string, args ...any)

	// log holds the commands that changed the drive.
	log []results.Command
}

// byTool has the methods that erase a whole drive through an outside program.
var byTool = map[string]struct {
	check, purge func(*Drive, context.Context) error
}{
	NVMeFormat:   {(*Drive).checkFormat, (*Drive).format},
	NVMeSanitize: {(*Drive).checkSanitize, (*Drive).sanitize},
	ATAErase:     {(*Drive).checkErase, (*Drive).erase},
	SCSIFormat:   {(*Drive).checkFormatUnit, (*Drive).formatUnit},
}

// Check returns an error unless the method can purge this volume and nothing else. It changes nothing.
func (d *Drive) Check(ctx context.Context, method string) error {
	var err error
	switch tool, ok := byTool[method]; {
	case method == Discard:
		err = d.CanDiscard()
	case !ok:
	case d.Kind == results.RegularFile || d.Partial:
		err = errors.New("that erases a whole drive, and this is a file, a partition or a mapped device; " +
			"name the drive itself, or use --purge discard")
	default:
		err = tool.check(d, ctx)
	}
	if err != nil {
		return fmt.Errorf("%s cannot be purged by %s: %w", d.Path, method, err)
	}
	return nil
}

// Purge runs the method, whose Check has passed, between writing markers and looking
// for them. line is the tester's own command. Markers that are left are not an error here.
func (d *Drive) Purge(ctx context.Context, method, line string) (results.Purge, error) {
	if method == None {
		return results.Purge{Method: method}, nil
	}
	markers, err := d.mark()
	if err != nil {
		return results.Purge{}, err
	}
	if err := d.purgeBy(ctx, method, line); err != nil {
		return results.Purge{}, err
	}
	return results.Purge{Method: method, Commands: d.log, Markers: d.lookFor(markers)}, nil
}

func (d *Drive) purgeBy(ctx context.Context, method, line string) error {
	switch method {
	case Discard:
		return d.Discard()
	case Custom:
		return d.Released(ctx, func() error {
			record, _ := command.Shell(ctx, line, purgeLimit, "ASSAY_TARGET="+d.Path)
			d.log = append(d.log, record)
			return command.Failure(record)
		})
	}
	// A drive that is stopped halfway can stay locked or unformatted, so Ctrl-C waits.
	return byTool[method].purge(d, context.WithoutCancel(ctx))
}

// packageOf says where each program comes from.
var packageOf = map[string]string{
	"nvme":       "nvme-cli",
	"hdparm":     "hdparm",
	"sg_format":  "sg3-utils",
	"sg_modes":   "sg3-utils",
	"sg_opcodes": "sg3-utils",
	"sg_readcap": "sg3-utils",
	"smartctl":   "smartmontools",
}

// query runs a command that changes nothing. The error is only for a program that is not there.
func (d *Drive) query(ctx context.Context, argv ...string) (results.Command, string, error) {
	if _, err := exec.LookPath(argv[0]); err != nil {
		return results.Command{}, "", fmt.Errorf("the program %s is not installed; install %s", argv[0], packageOf[argv[0]])
	}
	record, out := command.Run(ctx, queryLimit, append(argv, d.Path)...)
	return record, out, nil
}

// ask is query for a command that must succeed.
func (d *Drive) ask(ctx context.Context, argv ...string) (string, error) {
	record, out, err := d.query(ctx, argv...)
	if err != nil {
		return "", err
	}
	return out, command.Failure(record)
}

// tell runs a command that changes the drive, and logs it.
func (d *Drive) tell(ctx context.Context, argv ...string) error {
	record, _ := command.Run(ctx, purgeLimit, append(argv, d.Path)...)
	d.log = append(d.log, record)
	return command.Failure(record)
}

// tellReleased is tell for an erase, after which the kernel may want to make the device anew.
func (d *Drive) tellReleased(ctx context.Context, argv ...string) error {
	return d.Released(ctx, func() error { return d.tell(ctx, argv...) })
}
