package batch

import (
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/job"
)

// A record from before a setting existed lacks its key.
func TestALackingSettingIsAtItsDefault(t *testing.T) {
	withDefaults := func() *record {
		s := job.Defaults()
		return &record{Result: job.Result{Status: unknown, Settings: s.Values(), Inputs: []job.Source{{Path: "a.txt"}}}}
	}
	for _, key := range job.Keys() {
		if job.NamesFile(key) {
			continue // compared by its content, as an input
		}
		old, wanted := withDefaults(), withDefaults()
		delete(old.Settings, key)
		if why := old.outdated("", wanted); why != "" {
			t.Errorf("without %s: %s", key, why)
		}
		wanted.Settings[key] = "another value"
		if old.outdated("", wanted) == "" {
			t.Errorf("a record without %s answers for any value of it", key)
		}
	}
}
