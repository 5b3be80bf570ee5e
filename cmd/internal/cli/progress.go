package cli

import (
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// A stage gets a bar only once the job has taken this long.
const progressDelay, progressTick = 400 * time.Millisecond, 100 * time.Millisecond

// progress draws the bar of the current stage. Solvers only store numbers in
// it, so a slow terminal never holds them up.
type progress struct {
	mu  sync.Mutex
	now position
	// stop clears the bar. It may be called more than once.
	stop func()
}

type position struct {
	stage       string
	done, total int
}

// startProgress returns a progress that draws only if standard error is a terminal.
func (a *app) startProgress() *progress {
	p := &progress{stop: func() {}}
	if f, ok := a.stderr.(*os.File); !ok || a.quiet || !term.IsTerminal(int(f.Fd())) {
		return p
	}
	quit, ended := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(ended)
		p.draw(a.stderr, quit)
	}()
	p.stop = sync.OnceFunc(func() {
		close(quit)
		<-ended
	})
	return p
}

// set takes a total of zero for a stage of unknown length.
func (p *progress) set(stage string, done, total int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.now = position{stage, done, total}
}

// draw ignores the terminal's errors: a bar that cannot be shown stops no job.
func (p *progress) draw(w io.Writer, quit <-chan struct{}) {
	var bar *progressbar.ProgressBar
	var shown position
	erase := func() {
		if bar != nil {
			_ = bar.Clear()
		}
	}
	defer erase()
	for wait := progressDelay; ; wait = progressTick {
		select {
		case <-quit:
			return
		case <-time.After(wait):
		}
		p.mu.Lock()
		now := p.now
		p.mu.Unlock()
		if bar == nil || now.stage != shown.stage || now.total != shown.total {
			erase()
			bar, shown = newBar(w, now), now
		}
		// A full bar would stop drawing, and a search can fall back from it.
		_ = bar.Set(max(min(now.done, now.total-1), 0))
		_ = bar.RenderBlank()
	}
}

func newBar(w io.Writer, at position) *progressbar.ProgressBar {
	options := []progressbar.Option{
		progressbar.OptionSetWriter(w), progressbar.OptionSetDescription(at.stage), progressbar.OptionSetWidth(30),
		progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(true), progressbar.OptionSetSpinnerChangeInterval(0),
	}
	if at.total == 0 {
		return progressbar.NewOptions(-1, append(options, progressbar.OptionSpinnerType(14))...)
	}
	return progressbar.NewOptions(at.total, append(options, progressbar.OptionShowCount())...)
}
