package cli

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/ctop-pipeline/ctop-pipeline/internal/testenv"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){program: func() { os.Exit(Main()) }})
}

// TestScripts runs the program as users do. In a script, $CONFIGS is the folder
// of examples, and two commands are added:
//
//	exits CODE ARGS...   runs the program and expects that exit code
//	below KEY LIMIT      expects a number in the JSON just printed to be under the limit
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			env.Setenv("CONFIGS", filepath.Join(testenv.Root(), "configs"))
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "below": below},
	})
}

type exitCoder interface{ ExitCode() int }

func exits(ts *testscript.TestScript, _ bool, args []string) {
	code := 0
	if err := ts.Exec(program, args[1:]...); err != nil {
		e, ok := err.(exitCoder)
		if !ok {
			ts.Fatalf("%v", err)
		}
		code = e.ExitCode()
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}

func below(ts *testscript.TestScript, _ bool, args []string) {
	var object map[string]json.RawMessage
	ts.Check(json.Unmarshal([]byte(ts.ReadFile("stdout")), &object))
	value, err := strconv.ParseFloat(string(object[args[0]]), 64)
	ts.Check(err)
	limit, err := strconv.ParseFloat(args[1], 64)
	ts.Check(err)
	if value >= limit {
		ts.Fatalf("%s is %g, want below %g", args[0], value, limit)
	}
}
