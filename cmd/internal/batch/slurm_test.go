package batch

import (
	"os/exec"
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
