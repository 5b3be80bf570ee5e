package nmr_test

import (
	"strings"
	"testing"
)

const nefAtom = "chain_code sequence_code residue_name atom_name"

func nefDistances(rows string) string {
	return "data_nef_test\n" + loop("nef_distance_restraint",
		"restraint_id restraint_combination_id"+atomColumns(nefAtom, 2)+"weight target_value lower_limit upper_limit", rows)
}

func nefDihedrals(rows string) string {
	return "data_nef_test\n" + loop("nef_dihedral_restraint", "restraint_id restraint_combination_id"+atomColumns(nefAtom, 4)+"lower_limit upper_limit", rows)
}

func nefSequence(rows string) string {
	return "data_nef_test\n" + loop("nef_sequence", "chain_code sequence_code residue_name linking cis_peptide", rows)
}

const (
	nefPhi = " A 1 MET C A 2 ALA N A 2 ALA CA A 2 ALA C "
	nefPsi = " A 2 ALA N A 2 ALA CA A 2 ALA C A 3 GLY N "
)

var nefCases = []readCase{
	{"assigned", nefDistances("1 . A 2 ALA HA A 4 LEU HB2 1 . 1.8 4"), "2.HA-4.HB2 1.8 4", nil},
	{"x and y", nefDistances("1 . A 4 LEU HBy A 10 ILE HG1x 1 . . 4"), "4.HB3?-10.HG12? 0 4", nil},
	{"upper-case Y", nefDistances("1 . A 2 ALA HA A 4 LEU HDY% 1 . . 4"), "2.HA-4.HD21? 2.HA-4.HD22? 2.HA-4.HD23? 0 4", nil},
	{"alternatives", nefDistances("1 . A 2 ALA HA A 4 LEU H 1 . 2 4\n2 . A 2 ALA H A 4 LEU H 1 . 2 .\n1 . A 7 VAL HB A 4 LEU H 1 . 2 5"),
		"2.HA-4.H 4.H-7.HB 2 5\n2.H-4.H 2 +Inf", nil},
	{"and", nefDistances("1 1 A 2 ALA O A 6 CYS H 1 . . 2\n1 1 A 2 ALA O A 6 CYS N 1 . . 3"), "2.O-6.H 0 2\n2.O-6.N 0 3", nil},
	{"or of ands", nefDistances("1 1 A 2 ALA O A 6 CYS H 1 . . 2\n1 1 A 2 ALA O A 6 CYS N 1 . . 3\n1 2 A 3 GLY O A 6 CYS H 1 . . 2\n1 2 A 3 GLY O A 6 CYS N 1 . . 3"),
		"2.O-6.H 3.O-6.H 0 2\n2.O-6.N 3.O-6.N 0 3", []string{"alternative combinations"}},
	{"target only", nefDistances("1 . A 2 ALA HA A 4 LEU H 1 3.5 . ."), "2.HA-4.H 0 3.5", nil},
	{"weight 0", nefDistances("1 . A 2 ALA HA A 4 LEU H 0 . 2 4"), "", []string{"weight 0"}},
	{"coupling", "data_nef_test\n_nef_nmr_meta_data.x y\n" + loop("nef_rdc_restraint", "restraint_id"+atomColumns(nefAtom, 2)+"target_value target_value_uncertainty lower_limit upper_limit",
		"1 A 2 ALA N A 2 ALA H -5 1 . .\n2 A 4 LEU N A 4 LEU H . . 2 3\n3 A 3 GLY CA A 3 GLY HAx 1 . . ."),
		"2.H-2.N -5 in -6..-4 by nef_rdc_restraint\n4.H-4.N 2.5 in 2..3 by nef_rdc_restraint", []string{"not stereospecifically assigned (1"}},
	{"wrapping", nefDihedrals("1 ." + nefPhi + "170 -170\n2 ." + nefPsi + "-315 -45\n3 ." + nefPsi + "180 -180"),
		"1.C 2.N 2.CA 2.C 170 190\n2.N 2.CA 2.C 3.N 45 315\n2.N 2.CA 2.C 3.N -180 180", nil},
	{"two regions", nefDihedrals("1 1" + nefPhi + "-80 -40\n1 1" + nefPsi + "-60 -20\n1 2" + nefPhi + "-140 -100\n1 2" + nefPsi + "100 140"),
		"1.C 2.N 2.CA 2.C -140 -40\n2.N 2.CA 2.C 3.N -60 140", []string{"gaps between"}},
}

func TestNEF(t *testing.T) { runCases(t, "f", nefCases) }

var nefMolecule = nefSequence("A -1 ACE start .\nA 0 CYS middle .\nA 0B PRO middle true\nA 1 GLY end .\nA 2 ZN single .\nB 1 ALA start .\nB 2 CYS end .") +
	loop("nef_covalent_links", atomColumns(nefAtom, 2), "A 0 CYS SG B 2 CYS SG\nA 2 ZN ZN A 1 GLY O") +
	nefDistances("1 . A 0B PRO HA B 1 ALA HA 1 . . 4\n2 . A 2 ZN ZN B 1 ALA HA 1 . . 4")[len("data_nef_test\n"):] +
	loop("nef_rdc_restraint", "restraint_id", "1\n2")

func TestNEFMolecule(t *testing.T) {
	set := read(t, "f", nefMolecule)
	if got, want := sequence(set), "|A ACE-1 CYS0 cPRO0B GLY1|A ZN2|B ALA1 CYS2"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if got := dump(set); got != "0B.HA-B1.HA 0 4\n2.ZN-B1.HA 0 4" || links(set) != "0=2 1.O-2.ZN" || !set.Sequence[4].Ligand || set.Missing != nil {
		t.Errorf("got %s with links %s, lacking %q", got, links(set), set.Missing)
	}
	wantNotes(t, set, "dipolar couplings without a value (2")
}

func starDistances(rows string) string {
	return loop("Gen_dist_constraint", "ID"+atomColumns("Entity_assembly_ID Comp_index_ID Comp_ID Atom_ID Auth_seq_ID Auth_atom_ID", 2)+
		"Distance_lower_bound_val Distance_upper_bound_val", rows)
}

var starEntity = "data_test\n" + loop("Entity_comp_index", "ID Auth_seq_ID Comp_ID Entity_ID", "1 . GLY 1\n2 . ILE 1\n3 . SER 1")

var starLists = starEntity + starDistances("1 1 2 ILE MG 102 HG2# 1 3 SER H 103 HN . 5") +
	starDistances("1 1 1 GLY HA2 101 HAX 1 3 SER HA 103 HA 2 .\n2 1 3 SER HB2 103 HB# 1 2 ILE H 102 HN 2 4\n2 1 3 SER HB3 103 HB# 1 2 ILE H 102 HN 2 4")

var starTree = strings.TrimSuffix(loop("Dist_constraint",
	"Tree_node_member_constraint_ID Tree_node_member_node_ID Constraint_tree_node_member_ID Comp_index_ID Comp_ID Atom_ID",
	"1 2 1 1 GLY C\n1 2 2 3 SER HA\n1 3 1 2 ILE H\n1 3 2 3 SER HB2\n1 3 2 3 SER HB3"), "save_\n") +
	"loop_\n_Dist_constraint_value.Constraint_ID\n_Dist_constraint_value.Distance_lower_bound_val\n_Dist_constraint_value.Distance_upper_bound_val\n1 1.8 4\nstop_\nsave_\n"

func TestHydroxylThatTheAuthorsDidNotMean(t *testing.T) {
	set := read(t, "f", "data_x\n"+loop("Entity_comp_index", "ID Comp_ID", "1 G\n2 C")+starDistances(`1 1 1 G "HO2'" . "H2''" 1 2 C H6 . H6 . 3`))
	if got := dump(set); got != "1.H2'-2.H6 0 3" {
		t.Errorf("got %s", got)
	}
	wantNotes(t, set, "took HO2' as H2'")
}

func TestConversionErrors(t *testing.T) {
	set := read(t, "f", starLists+loop("Gen_dist_constraint_conv_err", "ID Parse_file_constraint_ID", "1 3\n2 3\n3 4"))
	wantNotes(t, set, "in its conversion to NMR-STAR (2,")
}

func TestNMRSTAR(t *testing.T) {
	rows := "1 1 1 GLY HA2 7 HA2 1 3 SER HA 9 HA 2 4"
	first := starDistances(rows)
	for _, c := range []struct{ name, text, sequence, want string }{
		{"ids restart, numbers from the restraints", starLists, "|A GLY101 ILE102 SER103",
			"102.HG21-103.H 102.HG22-103.H 102.HG23-103.H 0 5\n101.HA2?-103.HA 2 +Inf\n102.H-103.HB2 102.H-103.HB3 2 4"},
		{"numbers from the assembly", "data_test\n" +
			loop("Chem_comp_assembly", "Entity_assembly_ID Comp_index_ID Comp_ID Auth_asym_ID Auth_seq_ID Cis_residue", "1 1 GLY C 20 .\n1 2 PRO C 21 yes\n1 3 SER C 25 .") + first,
			"|C GLY20 cPRO21 SER25", "C20.HA2~-C25.HA 2 4"},
		{"homodimer", starEntity + loop("Entity_assembly", "ID Entity_ID Asym_ID", "1 1 .\n2 1 A") + starDistances("1 1 3 SER H . . 2 3 SER H . . 2 4"),
			"|A GLY1 ILE2 SER3|B GLY1 ILE2 SER3", "3.H-B3.H 2 4"},
		{"an upper bound of 0 continues", starEntity + starDistances("1 1 1 GLY C . . 1 3 SER HA . . . 4\n2 1 2 ILE H . . 1 3 SER HA . . . 0.00\n3 1 2 ILE H . . 1 3 SER H . . . 5"),
			"|A GLY1 ILE2 SER3", "1.C-3.HA 2.H-3.HA 0 4\n2.H-3.H 0 5"},
		{"older loops", starEntity + starTree, "|A GLY1 ILE2 SER3", "1.C-3.HA 2.H-3.HB2 2.H-3.HB3 1.8 4"},
		{"older loops that repeat", starEntity + starDistances("1 1 1 GLY C . . 1 3 SER HA . . 1.8 4\n1 1 2 ILE H . . 1 3 SER QB . . 1.8 4") + starTree,
			"|A GLY1 ILE2 SER3", "1.C-3.HA 2.H-3.HB2 2.H-3.HB3 1.8 4"},
		{"named by its component", strings.Replace(starEntity, "ILE", ".", 1) + "save_chem_comp_DAL\n_Chem_comp.ID 1\nsave_\n" + first,
			"|A GLY7 DAL8 SER9", "7.HA2~-9.HA 2 4"},
		{"named by its coordinates", strings.Replace(starEntity, "ILE", ".", 1) +
			loop("Atom_site", "Model_ID Label_comp_index_ID Label_atom_ID Cartn_x Cartn_y Cartn_z PDB_residue_name", "1 2 CA 0 0 0 DAL") + first,
			"|A GLY7 DAL8 SER9", "7.HA2~-9.HA 2 4"},
		{"two loops in a frame", starEntity + first[:len(first)-len("save_\n")] + first[len("save_Gen_dist_constraint\n"):],
			"|A GLY7 ILE8 SER9", "7.HA2~-9.HA 2 4\n7.HA2~-9.HA 2 4"},
	} {
		set := read(t, "f", c.text)
		if sequence(set) != c.sequence || dump(set) != c.want {
			t.Errorf("%s: got %s\n%s", c.name, sequence(set), dump(set))
		}
	}
}
