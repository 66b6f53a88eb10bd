package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// work is a module, or Go's own library.
type work struct {
	name, version, root string
	// packages are the folders of those that are linked, and embedded the files that they hold.
	packages, embedded []string
}

// listed is a package, as go list describes it.
type listed struct {
	Dir        string
	EmbedFiles []string
	Module     *struct {
		Path, Version, Dir string
		Main               bool
	}
}

// linkedInto has Go's library and then the modules by name, without the program's own.
func linkedInto(program string) ([]*work, error) {
	out, err := goTool("list", "-deps", "-json=Dir,EmbedFiles,Module", program)
	if err != nil {
		return nil, err
	}
	modules := map[string]*work{}
	for packages := json.NewDecoder(bytes.NewReader(out)); packages.More(); {
		var p listed
		if err := packages.Decode(&p); err != nil {
			return nil, err
		}
		m := p.Module
		if m == nil || m.Main {
			continue
		}
		if modules[m.Path] == nil {
			modules[m.Path] = &work{name: m.Path, version: m.Version, root: m.Dir}
		}
		w := modules[m.Path]
		w.packages = append(w.packages, p.Dir)
		for _, name := range p.EmbedFiles {
			w.embedded = append(w.embedded, filepath.Join(p.Dir, name))
		}
	}
	library, err := goLibrary()
	works := []*work{library}
	for _, name := range slices.Sorted(maps.Keys(modules)) {
		works = append(works, modules[name])
	}
	return works, err
}

func goLibrary() (*work, error) {
	out, err := goTool("env", "GOROOT", "GOVERSION")
	root, version, _ := strings.Cut(strings.TrimSpace(string(out)), "\n")
	return &work{name: "The Go runtime and standard library", version: version, root: root}, err
}

func goTool(args ...string) ([]byte, error) {
	cmd := exec.Command("go", args...)
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("go %s: %w", args[0], err)
	}
	return out, nil
}
