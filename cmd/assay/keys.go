package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/urfave/cli/v2"
	"golang.org/x/term"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
	"github.com/assay-storage/assay/sign"
)

const passphraseVariable = "ASSAY_KEY_PASSPHRASE"

// The passphrase leaves the environment at once, so that no program that Assay starts inherits it.
var givenPassphrase, passphraseIsGiven = takeVariable(passphraseVariable)

func takeVariable(name string) (string, bool) {
	defer os.Unsetenv(name)
	return os.LookupEnv(name)
}

func keyFlag() cli.Flag {
	return text("key", "seal with the OpenSSH key in `FILE`; "+
		"a public key, or the word agent, uses the SSH agent (default: a key made for you)")
}

func challengeFlag() cli.Flag { return text("challenge", "seal an auditor's `TEXT` into the run") }

func signersFlag() cli.Flag {
	return text("signers", "trust the keys in this .pub or allowed_signers `FILE` "+
		"(default: the list in your configuration folder)")
}

// readingFlags are those of the commands that judge or report a run.
func readingFlags(more ...cli.Flag) []cli.Flag {
	return append(more, text("disclosure", "the sponsor's disclosure, a YAML `FILE`"),
		outsideFlag(), signersFlag(), jsonFlag())
}

func outsideFlag() cli.Flag {
	return toggle("allow-outside-files", "let a disclosure name files outside its own folder")
}

func configDir() (string, error) {
	dir, err := os.UserConfigDir()
	return filepath.Join(dir, "assay"), err
}

func loadKey(c *cli.Context) (*sign.Key, error) {
	if path := c.String("key"); path != "" {
		return sign.LoadKey(path, func() ([]byte, error) { return passphrase(path) })
	}
	dir, err := configDir()
	if err != nil {
		return nil, fmt.Errorf("there is nowhere to keep a signing key (%w); give one with --key", err)
	}
	key, made, err := sign.DefaultKey(dir)
	if err != nil {
		return nil, fmt.Errorf("%w; mend that, or give another key with --key", err)
	} else if made != "" {
		say("Made a signing key, %s, and listed it in %s beside it.", made, sign.SignersFile)
	}
	return key, err
}

func passphrase(path string) ([]byte, error) {
	if passphraseIsGiven {
		return []byte(givenPassphrase), nil
	}
	if !term.IsTerminal(int(os.Stdin.Fd())) {
		return nil, errors.New("the key needs a passphrase; load it with ssh-add, or set " + passphraseVariable)
	}
	fmt.Fprintf(os.Stderr, "Passphrase for %q: ", path)
	defer fmt.Fprintln(os.Stderr)
	return term.ReadPassword(int(os.Stdin.Fd()))
}

// signersPath is the list that decides whom to trust, or "" if the user has no place for one.
func signersPath(c *cli.Context) string {
	if path := c.String("signers"); path != "" {
		return path
	}
	if dir, err := configDir(); err == nil {
		return filepath.Join(dir, sign.SignersFile)
	}
	return ""
}

// loadSigners trusts nobody if the user has no list and names none.
func loadSigners(c *cli.Context) (sign.Signers, error) {
	signers, err := sign.LoadSigners(signersPath(c))
	if c.String("signers") == "" && errors.Is(err, fs.ErrNotExist) {
		return sign.Signers{}, nil
	}
	return signers, err
}

func openRun(c *cli.Context, location string) (*results.Run, error) {
	signers, err := loadSigners(c)
	if err != nil {
		return nil, err
	}
	run, err := openSparingly(location, signers)
	if err == nil && len(run.Unread) > 0 {
		say("Not part of the run in %s, and not read: %s.", location, someOf(run.Unread))
	}
	return run, err
}

// someOf lists files on one line. The JSON of verify and audit has them all.
func someOf(names []string) string {
	const most = 20
	shown := slices.Clone(names[:min(len(names), most)])
	if len(names) > most {
		shown = append(shown, human.Int(len(names)-most)+" more")
	}
	return human.Line(human.List(shown, "and"))
}

func loadDisclosure(c *cli.Context, path string) (*disclosure.Disclosure, error) {
	if path == "" {
		return &disclosure.Disclosure{}, nil
	}
	return disclosure.Load(path, disclosure.Options{AllowOutside: c.Bool("allow-outside-files")})
}

// openInputs reads the one run that a command names, and its disclosure.
func openInputs(c *cli.Context) (*results.Run, *disclosure.Disclosure, error) {
	if err := arguments(c, 1, 1); err != nil {
		return nil, nil, err
	}
	run, err := openRun(c, c.Args().First())
	if err != nil {
		return nil, nil, err
	}
	d, err := loadDisclosure(c, c.String("disclosure"))
	return run, d, err
}

func warnIfUntrusted(run *results.Run) {
	if !run.Trusted() {
		say("The run is intact, but its signer is not in your list. See assay verify.")
	}
}
