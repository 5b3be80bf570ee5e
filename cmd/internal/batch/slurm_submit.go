package batch

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/atomicfile"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

// Submit writes the scripts and hands them to sbatch. It does not wait for the
// jobs. Of a finished batch it only writes the summary.
func (s *Submission) Submit(ctx context.Context) error {
	if s.Tasks == 0 {
		_, err := s.plan.Merge()
		return err
	}
	if _, err := exec.LookPath("sbatch"); err != nil {
		return errors.New("sbatch is not on the PATH; use --slurm where Slurm jobs are submitted, or --shard I/N with another scheduler")
	}
	if err := s.plan.saveNames(); err != nil {
		return err
	}
	if err := s.copyProgram(); err != nil {
		return err
	}
	if err := s.Array.submit(ctx, nil); err != nil {
		return explainRefusal(err, s.Tasks)
	}
	s.plan.removeSummary()
	s.Merge.follow(s.Array)
	if err := s.Merge.submit(ctx, mergeEnvironment(os.Environ())); err != nil {
		return fmt.Errorf("array %s is submitted, but its merge step is not; use --merge when the array has ended: %w", s.Array.ID, err)
	}
	return nil
}

// follow makes s wait for a submitted array, on the cluster where its number holds.
func (s *Step) follow(array Step) {
	s.Args[slices.Index(s.Args, dependency+"ARRAY")] = dependency + array.ID
	if array.Cluster != "" {
		s.Args = without(s.Args, clusterOptions)
		s.Args = slices.Insert(s.Args, len(s.Args)-1, "--clusters="+array.Cluster)
	}
}

// builtByGoRun reports whether program lies in a folder of the go command's,
// which is deleted or trimmed later, and which the nodes seldom see.
func builtByGoRun(program string) bool {
	return regexp.MustCompile(`/go-build\d*/|/[0-9a-f]{64}-d/`).MatchString(filepath.ToSlash(program))
}

func (s *Submission) programCopy() string { return filepath.Join(s.Folder, "ctop-pipeline") }

func (s *Submission) copyProgram() error {
	if s.temporary == "" {
		return nil
	}
	program, err := os.ReadFile(s.temporary)
	if err != nil {
		return plainError(s.temporary, err)
	}
	if err := writeBytes(s.programCopy(), program); err != nil {
		return err
	}
	return os.Chmod(s.programCopy(), 0o755)
}

func writeBytes(path string, data []byte) error {
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

func (s *Step) submit(ctx context.Context, env []string) error {
	if err := writeBytes(s.Args[len(s.Args)-1], []byte(s.Script)); err != nil {
		return err
	}
	answer, err := command(ctx, env, "sbatch", s.Args...)
	if err != nil {
		return err
	}
	// Sites print banners, and a choice of clusters adds the one that was taken.
	ids := regexp.MustCompile(`(?m)^(?:Submitted batch job )?(\d+)(?:(?:;| on cluster )(\S*).*)?$`).FindAllStringSubmatch(answer, -1)
	if ids == nil {
		return fmt.Errorf("sbatch gave no job number, but %s", textio.Quote(answer))
	}
	s.ID, s.Cluster = ids[len(ids)-1][1], ids[len(ids)-1][2]
	return nil
}

// command returns the output of one of Slurm's programs. A nil env is our own.
func command(ctx context.Context, env []string, name string, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Env = env
	out, err := cmd.Output()
	if e, ok := errors.AsType[*exec.ExitError](err); ok && len(bytes.TrimSpace(e.Stderr)) > 0 {
		err = errors.New(strings.Join(strings.Fields(string(e.Stderr)), " "))
	}
	if err != nil {
		return "", fmt.Errorf("%s failed: %w", name, err)
	}
	return string(out), nil
}
