package cli

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"
	"unicode/utf8"

	"golang.org/x/term"
)

// A stage gets a bar only once the job has taken this long.
const progressDelay, progressTick = 400 * time.Millisecond, 100 * time.Millisecond

// barWidth is in columns.
const barWidth = 30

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
	var shown position
	began, width := time.Now(), 0 // of the stage, and of what is on the line
	for frame, wait := 0, progressDelay; ; frame, wait = frame+1, progressTick {
		select {
		case <-quit:
			if width > 0 {
				_, _ = fmt.Fprintf(w, "\r%*s\r", width, "")
			}
			return
		case <-time.After(wait):
		}
		p.mu.Lock()
		now := p.now
		p.mu.Unlock()
		if frame > 0 && now.stage != shown.stage {
			began = time.Now()
		}
		line := now.line(frame, time.Since(began))
		_, _ = fmt.Fprintf(w, "\r%-*s", width, line)
		shown, width = now, utf8.RuneCountInString(line)
	}
}

// line returns a bar, or the given frame of a spinner if the total is not known.
// It is written out because schollz/progressbar links net/http, which slows every start.
func (at position) line(frame int, elapsed time.Duration) string {
	elapsed = elapsed.Truncate(time.Second)
	if at.total <= 0 {
		spinner := []rune("⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏")
		return fmt.Sprintf("%c %s [%v]", spinner[frame%len(spinner)], at.stage, elapsed)
	}
	done := max(min(at.done, at.total), 0)
	share := float64(done) / float64(at.total)
	bar := strings.Repeat("█", int(barWidth*share))
	return fmt.Sprintf("%s %3d%% |%-*s| (%d/%d) [%v]", at.stage, int(100*share), barWidth, bar, done, at.total, elapsed)
}
