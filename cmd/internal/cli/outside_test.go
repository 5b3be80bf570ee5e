package cli

import (
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/job"
	"github.com/ctop-pipeline/ctop-pipeline/internal/testenv"
)

// moleculeFiles runs the program and returns the paths of its PDB and mmCIF files.
func moleculeFiles(t *testing.T, args ...string) []string {
	t.Helper()
	out := t.TempDir()
	if text, err := exec.Command(program, append([]string{"run", "--format", "pdb,cif", "--out", out}, args...)...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %v\n%s", args, err, text)
	}
	stem := filepath.Join(out, job.Stem(args[0]))
	return []string{stem + ".pdb", stem + ".cif"}
}

func TestDSSPReadsWhatWeWrite(t *testing.T) {
	testenv.Long(t) // DSSP takes a second to load its dictionary.
	dssp, configs := testenv.Program(t, "mkdssp"), filepath.Join(testenv.Root(), "configs")
	counts := regexp.MustCompile(`(\d+) +(\d+) +(\d+) +\d+ +\d+ TOTAL NUMBER OF RESIDUES`)
	for want, args := range map[string][]string{ // residues, chains, disulfides
		"76 1 0":  {testenv.Data(t, "structures", "1ubq.cif")},
		"46 1 3":  {testenv.Data(t, "structures", "1crn.pdb")},
		"574 4 0": {testenv.Data(t, "structures", "4hhb.pdb"), "--ligands"},
		"91 1 0":  {testenv.Data(t, "nmr", "1pqx", "1pqx.nef"), "--models", "5"},
		"22 1 0":  {filepath.Join(configs, "helix.fasta"), filepath.Join(configs, "helix.upl"), "--models", "3"},
	} {
		for _, path := range moleculeFiles(t, args...) {
			out, err := exec.Command(dssp, "--output-format", "dssp", path).CombinedOutput()
			if m := counts.FindStringSubmatch(string(out)); err != nil || m == nil || strings.Join(m[1:], " ") != want {
				t.Errorf("%s: want %s, but DSSP gives %v, %v\n%.300s", path, want, m, err, out)
			}
		}
	}
}

// outlineScript prints what gemmi makes of the chains, entities and links of each file.
const outlineScript = `
import gemmi, sys
for path in sys.argv[1:]:
    s = gemmi.read_structure(path)
    s.setup_entities()
    s.assign_label_seq_id()
    s.remove_alternative_conformations()
    entities = []
    for chain in s[0]:
        polymer = chain.get_polymer()
        if polymer:
            e = s.get_entity_of(polymer)
            entities += [e.name] * (e.name not in entities)
            print(chain.name, entities.index(e.name), e.polymer_type, e.full_sequence, [(r.label_seq, str(r.seqid)) for r in polymer], end=" ")
    print(sorted(sorted(str(p) for p in (c.partner1, c.partner2)) for c in s.connections if c.type == gemmi.ConnectionType.Disulf))
`

func TestGemmiSeesTheSourcesChainsAndSequences(t *testing.T) {
	python := testenv.Python(t, "gemmi")
	quick := []string{"1ubq.cif", "1crn.pdb", "1LCD.cif", "1A8O.pdb"}
	for _, name := range testenv.Size(quick, append(quick, "4hhb.pdb", "4hhb.cif", "2XHE.cif", "2XHE.pdb", "1dix.pdb", "1bna.cif")) {
		source := testenv.Data(t, "structures", name)
		paths := append([]string{source}, moleculeFiles(t, source)...)
		out, err := exec.Command(python, append([]string{"-c", outlineScript}, paths...)...).CombinedOutput()
		lines := strings.Split(strings.TrimSpace(string(out)), "\n")
		if err != nil || len(lines) != len(paths) {
			t.Fatalf("%s: %v\n%s", name, err, out)
		}
		for i, line := range lines {
			if line != lines[0] {
				t.Errorf("%s:\n got %s\nwant %s", paths[i], line, lines[0])
			}
		}
	}
}
