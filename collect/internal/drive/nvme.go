package drive

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"time"
)

// controller is the part of Identify Controller that matters here.
type controller struct {
	Commands   *uint32 `json:"oacs"`
	Format     *uint32 `json:"fna"`
	Sanitize   uint32  `json:"sanicap"`
	Namespaces *uint32 `json:"nn"` // the most that it can have
}

// Bits of those fields, from the NVMe base specification.
const (
	supportsFormat     = 1 << 1
	managesNamespaces  = 1 << 3
	formatsOrErasesAll = 1<<0 | 1<<1
	cryptoErase        = 1 << 0
	blockErase         = 1 << 1
)

func (d *Drive) identify(ctx context.Context) (c controller, err error) {
	out, err := d.ask(ctx, "nvme", "id-ctrl", "--output-format=json")
	if err == nil && (json.Unmarshal([]byte(out), &c) != nil || c.Commands == nil || c.Format == nil || c.Namespaces == nil) {
		err = errors.New("nvme id-ctrl did not describe the controller; check that this is an NVMe drive")
	}
	return c, err
}

var listedNamespace = regexp.MustCompile(`(?m)^\[\s*\d+\]:(0x[0-9a-fA-F]+)`)

// alone returns an error unless this is the only namespace, counting those that are not attached.
func (d *Drive) alone(ctx context.Context, c controller) error {
	if *c.Namespaces == 1 {
		return nil
	}
	argv := []string{"nvme", "list-ns"}
	if *c.Commands&managesNamespaces != 0 {
		argv = append(argv, "--all")
	}
	out, err := d.ask(ctx, argv...)
	switch n := len(listedNamespace.FindAllString(out, -1)); {
	case err != nil:
		return err
	case n == 0:
		return errors.New("nvme list-ns listed no namespace, so others cannot be ruled out; use another method")
	case n > 1:
		return fmt.Errorf("the drive has %d namespaces, and this would erase them all; delete the others, or use another method", n)
	}
	return nil
}

func (d *Drive) checkFormat(ctx context.Context) error {
	c, err := d.identify(ctx)
	switch {
	case err != nil:
		return err
	case *c.Commands&supportsFormat == 0:
		return errors.New("the drive does not support Format NVM; use another method")
	case *c.Format&formatsOrErasesAll != 0:
		return d.alone(ctx, c)
	}
	return nil
}

// format erases the user data. Without --lbaf, nvme-cli keeps the sector size.
func (d *Drive) format(ctx context.Context) error {
	return d.tell(ctx, "nvme", "format", "--ses=1", "--force")
}

func (d *Drive) checkSanitize(ctx context.Context) error {
	c, err := d.identify(ctx)
	if err != nil {
		return err
	} else if c.Sanitize&(blockErase|cryptoErase) == 0 {
		return errors.New("the drive can sanitize by neither block erase nor crypto erase; use another method")
	}
	return d.alone(ctx, c) // a sanitize always takes the whole drive
}

var sanitizeStatus = regexp.MustCompile(`\(SSTAT\)\s*:\s*(\w+)`)

// sanitizePoll is a variable so that tests need not wait.
var sanitizePoll = 2 * time.Second

// sanitize waits for the drive, because the command returns as soon as the work begins.
func (d *Drive) sanitize(ctx context.Context) error {
	const succeeded, inProgress, succeededAndDeallocated = 1, 2, 4
	c, err := d.identify(ctx)
	if err != nil {
		return err
	}
	action := "--sanact=2"
	if c.Sanitize&blockErase == 0 {
		action = "--sanact=4"
	}
	if err := d.tell(ctx, "nvme", "sanitize", action); err != nil {
		return err
	}
	for start := time.Now(); time.Since(start) < purgeLimit; {
		time.Sleep(sanitizePoll)
		out, err := d.ask(ctx, "nvme", "sanitize-log")
		m := sanitizeStatus.FindStringSubmatch(out)
		if err != nil || m == nil {
			return errors.Join(errors.New("nvme sanitize-log gave no status"), err)
		}
		switch status, _ := strconv.ParseUint(m[1], 0, 16); status & 7 {
		case succeeded, succeededAndDeallocated:
			return nil
		case inProgress:
		default:
			return fmt.Errorf("the sanitize failed, with status %s", m[1])
		}
	}
	return errors.New("the sanitize did not end")
}
