package nmr_test

import (
	"strings"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr"
)

func TestSymmetricRestraints(t *testing.T) {
	const (
		bare   = "assign (resid 2 and name HA) (resid 5 and name HZ) 3 1 1\n"
		within = "assign (segid A and resid 2 and name HA) (segid A and resid 5 and name HZ) 3 1 1\n"
		across = "assign (segid A and resid 4 and name HG) (segid B and resid 7 and name HB) 3 1 1\n"
		back   = "assign (segid B and resid 4 and name HG) (segid A and resid 7 and name HB) 3 1 1\n"
	)
	for _, c := range []struct {
		name, sequence, text string
		n                    int
		want                 string
	}{
		{"no chain", fasta + fasta, bare, 2, "2.HA-5.HZ 2.HA-B5.HZ 2 4\n5.HZ-B2.HA B2.HA-B5.HZ 2 4"},
		{"the only chain", fasta, within, 2, "2.HA-5.HZ 2.HA-B5.HZ 2 4\n5.HZ-B2.HA B2.HA-B5.HZ 2 4"},
		{"named chains", fasta, within + across, 2, "2.HA-5.HZ 2 4\n4.HG-B7.HB 2 4\nB2.HA-B5.HZ 2 4\n7.HB-B4.HG 2 4"},
		{"both copies given", fasta + fasta, across + back, 2, "4.HG-B7.HB 2 4\n7.HB-B4.HG 2 4"},
		{"around a ring", fasta, across, 3, "4.HG-B7.HB 2 4\nB4.HG-C7.HB 2 4\n7.HB-C4.HG 2 4"},
		{"an atom and itself", fasta, "assign (resid 5 and name HZ) (resid 5 and name HZ) 3 1 1\n", 2, "5.HZ-B5.HZ 2 4"},
		{"numbered apart", fasta + ">b first_residue=101\nMAGLFCVPNICT\n", bare, 2, "2.HA-5.HZ 2 4\nB102.HA-B105.HZ 2 4"},
		{"a stereo pair", fasta + fasta, strings.Replace(across, "HG", "HB2", 1), 2, "4.HB2~-B7.HB 2 4\n7.HB-B4.HB2~ 2 4"},
		{"a dihedral", fasta, "assign (resid 2 and name C) (resid 3 and name N) (resid 3 and name CA) (resid 3 and name C) 1 -60 20 2\n", 2,
			"2.C 3.N 3.CA 3.C -80 -40\nB2.C B3.N B3.CA B3.C -80 -40"},
	} {
		t.Run(c.name, func(t *testing.T) {
			set, err := nmr.Read(sources("seq", c.sequence, "a.tbl", c.text), nmr.Options{Symmetry: c.n})
			if err != nil {
				t.Fatal(err)
			}
			if got := dump(set); got != c.want || len(set.Sequence) != 12*c.n {
				t.Errorf("got %d residues and\n%s\nwant\n%s", len(set.Sequence), got, c.want)
			}
			checkSet(t, set)
		})
	}
}

func TestSymmetricLinks(t *testing.T) {
	const bond = "assign (resid 6 and name SG) (resid 6 and name SG) 2.0 0.1 0.1\n"
	for _, c := range []struct{ links, text, want string }{
		{"A:6:SG,A:11:SG", "", "6=11 6=11"},
		{"A:6:SG,B:11:SG", "", "6=11 11=6"},
		{"A:1:N,A:12:C", "", "1.N-12.C 1.N-12.C"},
		{"", bond, "6=6"},
	} {
		set, err := nmr.Read(sources("seq", fasta, "a.tbl", c.text+"assign (resid 2 and name HA) (resid 5 and name HZ) 3 1 1\n"), nmr.Options{Symmetry: 2, Links: c.links})
		if err != nil {
			t.Fatal(err)
		}
		if got := links(set); got != c.want {
			t.Errorf("%s%s gives %q, want %q", c.links, c.text, got, c.want)
		}
	}
}

func TestChainsThatDoNotFitTheSymmetry(t *testing.T) {
	for _, c := range []struct {
		sequence, links string
		n               int
		want            string
	}{
		{fasta + fasta, "", 3, "2 chains have the sequence of chain A"},
		{fasta + ">b\nMAGLF\n", "", 2, "chain A has 12 residues and chain B has 5"},
		{fasta + ">b\nMAGLYCVPNICT\n", "", 2, "A/PHE 5 stands against B/TYR 5"},
		{fasta, "A:6:SG,B:6:SG", 3, "does not fit symmetry C3"},
		{fasta, "", 1000, "1 to 24 copies"},
	} {
		if _, err := nmr.Read(sources("seq", c.sequence), nmr.Options{Symmetry: c.n, Links: c.links}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
	for _, name := range []string{"C", "C0", "C25", "D2", "2", "C-2", "C2.5"} {
		if n, err := nmr.ParseSymmetry(name); err == nil {
			t.Errorf("%s is taken as C%d", name, n)
		}
	}
}
