// Ctop-pipeline turns distances into coordinates. Run it with --help for its
// commands.
package main

import (
	"os"
	"runtime"
	"runtime/debug"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/cli"
)

func main() {
	delayFirstCollection()
	os.Exit(cli.Main())
}

// delayFirstCollection lets the heap reach 64 MB, not 4 MB, before it is first
// collected. Most runs end by then.
func delayFirstCollection() {
	if os.Getenv("GOGC") != "" {
		return
	}
	usual := debug.SetGCPercent(1600)
	runtime.AddCleanup(new([32]byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
}
