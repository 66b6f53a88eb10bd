package drive

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// password is set only because the erase demands one; the erase clears it.
const password = "assay"

// checkErase reads the Security section of hdparm -I, where each state has a line, with or without "not".
func (d *Drive) checkErase(ctx context.Context) error {
	out, err := d.ask(ctx, "hdparm", "-I")
	if err != nil {
		return err
	}
	_, section, _ := strings.Cut(out, "Security:")
	var states []string
	for line := range strings.Lines(section) {
		states = append(states, strings.Join(strings.Fields(line), " "))
	}
	switch {
	case !slices.Contains(states, "supported"):
		return errors.New("the drive does not support the ATA security commands; use another method")
	case !slices.Contains(states, "not frozen"):
		return errors.New("the drive is frozen; suspend and wake the machine, or plug the drive in again")
	case !slices.Contains(states, "not locked") || !slices.Contains(states, "not enabled"):
		return errors.New("the drive has a password; remove it with hdparm --security-disable")
	}
	return nil
}

func (d *Drive) erase(ctx context.Context) error {
	security := func(action string) error { return d.tell(ctx, "hdparm", "--user-master", "u", action, password) }
	if err := security("--security-set-pass"); err != nil {
		return err
	}
	err := security("--security-erase")
	if err != nil && security("--security-disable") != nil {
		return fmt.Errorf("%w; the drive is left with the password %q, so run hdparm --security-disable %[2]s on it", err, password)
	}
	return err
}
