package prefer

import "strconv"

// Chi returns the map of side-chain angle n, from 1, of a standard amino acid. It
// reports false if there is none.
func Chi(residue string, n int) (Map, bool) {
	basins := chi(residue, n)
	return Map{residue + " χ" + strconv.Itoa(n), basins}, basins != nil
}

func chi(residue string, n int) []Basin {
	staggered := func(plus, trans, minus float64) []Basin {
		return []Basin{well(63, 13, plus), well(-177, 13, trans), well(-64, 13, minus)}
	}
	twofold := func(centre, width float64) []Basin {
		return []Basin{well(centre, width, 0.5), well(centre-180, width, 0.5)}
	}
	switch residue + strconv.Itoa(n) {
	case "VAL1":
		return staggered(0.07, 0.74, 0.19)
	case "ILE1":
		return staggered(0.14, 0.09, 0.77)
	case "THR1":
		return staggered(0.48, 0.08, 0.44)
	case "SER1":
		return staggered(0.47, 0.23, 0.30)
	case "LEU1":
		return staggered(0.01, 0.32, 0.67)
	case "ARG1", "ASN1", "ASP1", "CYS1", "GLN1", "GLU1", "HIS1", "LYS1", "MET1", "PHE1", "TRP1", "TYR1":
		return staggered(0.12, 0.33, 0.55)
	case "PRO1": // the endo and the exo pucker
		return []Basin{well(27, 8, 0.5), well(-25, 8, 0.5)}
	case "PHE2", "TYR2":
		return twofold(95, 26)
	case "HIS2", "TRP2":
		return []Basin{well(90, 25, 0.45), well(-85, 25, 0.42), well(0, 25, 0.07), well(175, 25, 0.06)}
	case "ASP2":
		return twofold(-10, 35)
	case "ASN2":
		return []Basin{well(-40, 35, 0.6), well(35, 35, 0.3), well(160, 50, 0.1)}
	case "LEU2":
		return []Basin{well(63, 13, 0.33), well(174, 13, 0.66), well(-60, 13, 0.01)}
	case "ILE2":
		return []Basin{well(70, 13, 0.05), well(170, 13, 0.78), well(-60, 13, 0.17)}
	case "ARG2", "GLN2", "GLU2", "LYS2", "MET2":
		return staggered(0.1, 0.68, 0.22)
	case "GLU3":
		return twofold(-10, 40)
	case "GLN3":
		return []Basin{well(-40, 35, 0.5), well(40, 35, 0.35), well(180, 50, 0.15)}
	case "MET3":
		return []Basin{well(72, 20, 0.33), well(180, 25, 0.27), well(-72, 20, 0.4)}
	case "ARG3":
		return staggered(0.24, 0.44, 0.32)
	case "ARG4":
		return []Basin{well(90, 15, 0.25), well(180, 25, 0.47), well(-90, 15, 0.28)}
	case "LYS3", "LYS4":
		return staggered(0.14, 0.7, 0.16)
	}
	return nil
}
