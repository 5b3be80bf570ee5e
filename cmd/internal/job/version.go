package job

import (
	"runtime/debug"
	"sync"
)

// release is set by the linker in "make build" and "make dist".
var release string

// Version returns the version of the program.
var Version = sync.OnceValue(func() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "development"
})
