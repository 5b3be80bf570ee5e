package batch

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/atomicfile"
	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/job"
)

// What a batch writes beside the folders of its jobs.
const (
	csvFile, jsonFile, indexFile = "summary.csv", "summary.json", "index.html"
	ledgerFile, slurmFolder      = ".names.jsonl", "slurm-files"
)

var batchFiles = []string{csvFile, jsonFile, indexFile, ledgerFile, slurmFolder}

// claim is a line of the ledger, which lets a job keep its name when others of
// that name are added. The first line holds only the version.
type claim struct {
	FormatVersion int    `json:"format_version,omitempty"`
	Name          string `json:"name,omitempty"`
	// Job is a digest of the given name, the inputs and the swept values, and
	// Entry one of the whole entry in the config.
	Job   string `json:"job,omitempty"`
	Entry string `json:"entry,omitempty"`
}

func digest(texts ...string) string {
	sum := sha256.Sum256([]byte(strings.Join(texts, "\x00")))
	return hex.EncodeToString(sum[:8])
}

func (t *task) identity() string {
	return digest(append([]string{t.entry.name, t.suffix()}, t.inputs...)...)
}

// The forms of a name, from the shortest to the most telling.
const (
	byStem = iota
	byFile
	byFolder
	forms
)

func (t *task) candidate(form int) string {
	first := t.inputs[0]
	name := job.Stem(first)
	if form >= byFile || strings.Contains(name, "*") {
		name = path.Base(first)
	}
	if parent := path.Base(path.Dir(first)); form == byFolder && strings.Trim(parent, "./") != "" {
		name = parent + "-" + name
	}
	switch {
	case t.entry.name == "":
	case t.several:
		name = t.entry.name + "-" + name
	default:
		name = t.entry.name
	}
	return strings.ToValidUTF8(name+t.suffix(), "\uFFFD")
}

// assignNames gives each task a name whose folder no other has on any file
// system. Names in the ledger come first, then those that the config gives.
func (p *Plan) assignNames() error {
	taken := make(map[string]bool, len(p.tasks)+len(batchFiles))
	for _, name := range batchFiles {
		taken[folderKey(name)] = true
	}
	take := func(t *task, name string) bool {
		key := folderKey(name)
		if taken[key] {
			return false
		}
		taken[key], t.name = true, name
		return true
	}
	if err := p.recallNames(take); err != nil {
		return err
	}
	shortest, numbers := p.shortestForms(), map[string]int{}
	for _, given := range []bool{true, false} {
		for i := range p.tasks {
			t := &p.tasks[i]
			if t.name != "" || (t.entry.name != "" && !t.several) != given {
				continue
			}
			name := t.candidate(int(shortest[i]))
			for try := name; !take(t, try); try = name + "-" + strconv.Itoa(numbers[name]) {
				numbers[name] = max(numbers[name]+1, 2)
			}
			if given && t.name != name && t.variant == 0 {
				p.Notes = append(p.Notes, fmt.Sprintf("The name %q is in use, so the job on %s is called %q.", name, t.inputs[0], t.name))
			}
		}
	}
	return nil
}

// shortestForms returns, for each task, the first form of its name that it
// shares with no other input, or byStem if there is none.
func (p *Plan) shortestForms() []uint8 {
	shortest := make([]uint8, len(p.tasks))
	for form := range uint8(forms) {
		inputs := map[string]string{} // by name; "" if several have it
		for i := range p.tasks {
			if t := &p.tasks[i]; shortest[i] == form {
				key := folderKey(t.candidate(int(form)))
				if other, ok := inputs[key]; ok && other != t.inputs[0] {
					inputs[key] = ""
				} else {
					inputs[key] = t.inputs[0]
				}
			}
		}
		for i := range p.tasks {
			if shortest[i] == form && inputs[folderKey(p.tasks[i].candidate(int(form)))] == "" {
				shortest[i] = (form + 1) % forms
			}
		}
	}
	return shortest
}

// recallNames offers each task the name that it had in the last run: first
// where its entry is unchanged, then where only its settings differ.
func (p *Plan) recallNames(take func(*task, string) bool) error {
	file := filepath.Join(p.Out, ledgerFile)
	data, _ := os.ReadFile(file) // without a ledger the names follow from the config alone
	claims := map[string][]string{}
	for line := range bytes.Lines(data) {
		var c claim
		switch err := json.Unmarshal(line, &c); {
		case c.FormatVersion > formatVersion:
			return fmt.Errorf("%s was written by a newer release; use that, or another output folder", file)
		case err == nil && c.Name != "":
			claims[c.Job] = append(claims[c.Job], c.Name)
			claims[c.Job+c.Entry] = append(claims[c.Job+c.Entry], c.Name)
		}
	}
	for _, exact := range []bool{true, false} {
		for i := 0; i < len(p.tasks) && len(claims) > 0; i++ {
			t := &p.tasks[i]
			key := t.identity()
			if exact {
				key += t.own
			}
			for t.name == "" && len(claims[key]) > 0 {
				take(t, claims[key][0])
				claims[key] = claims[key][1:]
			}
		}
	}
	return nil
}

// saveNames writes the ledger if it has changed. All shards write the same.
func (p *Plan) saveNames() error {
	write := func(w io.Writer) error {
		e := json.NewEncoder(w)
		err := e.Encode(claim{FormatVersion: formatVersion})
		for i := 0; i < len(p.tasks) && err == nil; i++ {
			t := &p.tasks[i]
			err = e.Encode(claim{Name: t.name, Job: t.identity(), Entry: t.own})
		}
		return err
	}
	file, sum := filepath.Join(p.Out, ledgerFile), sha256.New()
	if old, err := hashFile(file); err == nil && write(sum) == nil && old == hex.EncodeToString(sum.Sum(nil)) {
		return nil
	}
	return atomicfile.Write(file, write)
}

// folderName makes of any name one visible folder that Linux, macOS and Windows
// all accept.
func folderName(name string) string {
	const longest = 160 // bytes
	safe := strings.Map(func(r rune) rune {
		if strings.ContainsRune(`/\:*?"<>|`, r) || !unicode.IsPrint(r) {
			return '_'
		}
		return r
	}, name)
	if len(safe) > longest {
		safe = strings.ToValidUTF8(safe[:longest-17], "") + "-" + digest(name)
	}
	if inner := strings.TrimRight(safe, ". "); inner != safe {
		safe = inner + "_"
	}
	if strings.HasPrefix(safe, ".") || strings.HasPrefix(safe, "-") || isDevice(safe) {
		safe = "_" + safe
	}
	return cmp.Or(safe, "_")
}

// isDevice reports whether Windows reserves a name.
func isDevice(name string) bool {
	stem, _, _ := strings.Cut(strings.ToLower(name), ".")
	if len(stem) == 4 && unicode.IsDigit(rune(stem[3])) {
		return stem[:3] == "com" || stem[:3] == "lpt"
	}
	return slices.Contains([]string{"con", "prn", "aux", "nul"}, stem)
}

// folderKey is equal for names whose folders some file system takes for one.
func folderKey(name string) string {
	return strings.ToLower(strings.ToUpper(norm.NFC.String(folderName(name))))
}
