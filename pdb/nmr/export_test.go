package nmr

// AtomNames returns the atoms that restraints may name in each residue.
func AtomNames(s *Set) (names [][]string) {
	forms, _, _ := s.describe()
	for _, f := range forms {
		names = append(names, append(append([]string(nil), f.Names()...), f.Spare()...))
	}
	return names
}
