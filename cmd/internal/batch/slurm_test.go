package batch

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/internal/testenv"
)

func TestSlurmValues(t *testing.T) {
	for text, want := range map[string]string{"90": "90", "1-12:00:00": "1-12:00:00", "1h30m": "90", "61s": "2", "UNLIMITED": "UNLIMITED"} {
		if got, err := slurmTime(text); got != want {
			t.Errorf("time %q: got %q, %v", text, got, err)
		}
	}
	for text, want := range map[string]string{"500": "500", "4g": "4G", "4 GB": "4G", "2GiB": "2G", "1.5G": "1536M"} {
		if got, err := slurmMemory(text); got != want {
			t.Errorf("memory %q: got %q, %v", text, got, err)
		}
	}
	for config, want := range map[string]int{
		"MaxArraySize            = 1001\nMaxJobCount             = 10000\n":      1001,
		"MaxArraySize = 40001\nSchedulerParameters = defer,max_array_tasks=50\n": 50,
		"MaxArraySize = 40001\nMaxJobCount = 10000\n":                            5000,
		"MaxArraySize = 0\n": 0,
	} {
		if got := arrayLimit(config); got != want {
			t.Errorf("%q: got a limit of %d, want %d", config, got, want)
		}
	}
}

func TestShellWordsStayText(t *testing.T) {
	words := []string{"", "a b", "it's", "$(echo x)", "`echo x`", "a\necho x", `\`, "*", "~", "a;b", "x=1", "--out=é #", "a&b"}
	out, err := exec.Command(testenv.Program(t, "sh"), "-c", `printf '%s|' `+shellWords(words...)).Output()
	if want := strings.Join(words, "|") + "|"; err != nil || string(out) != want {
		t.Errorf("got %q, %v; want %q", out, err, want)
	}
}

func TestAProgramOfGoRunIsCopied(t *testing.T) {
	dir := t.TempDir()
	program, config := filepath.Join(dir, "go-build123", "b001", "exe", "ctop-pipeline"), filepath.Join(dir, "jobs.yaml")
	for path, text := range map[string]string{program: "the program", config: "out: out\njobs: [list.txt]\n", filepath.Join(dir, "list.txt"): "1 2 3\n"} {
		if err := writeBytes(path, []byte(text)); err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv("PATH", dir) // no cluster is asked for its limits
	plan, err := Load(config, Options{})
	if err != nil {
		t.Fatal(err)
	}
	s, err := plan.Slurm(t.Context(), program)
	if err != nil {
		t.Fatal(err)
	}
	if err := s.copyProgram(); err != nil {
		t.Fatal(err)
	}
	if copied, err := os.ReadFile(s.programCopy()); string(copied) != "the program" {
		t.Errorf("the copy holds %q, %v", copied, err)
	}
	for _, step := range []Step{s.Array, s.Merge} {
		if strings.Contains(step.Script, program) || !strings.Contains(step.Script, s.programCopy()) {
			t.Errorf("the script does not run the copy:\n%s", step.Script)
		}
	}
	if builtByGoRun("/home/me/go-builder/bin/ctop-pipeline") {
		t.Error("an installed program is taken for a temporary one")
	}
}
