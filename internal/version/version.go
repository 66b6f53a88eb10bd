// Package version names the build that is running.
package version

import "runtime/debug"

// release is set by the linker for release archives.
var release string

// String is the release number, or else the module version that the Go
// toolchain recorded, which includes the commit.
func String() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
