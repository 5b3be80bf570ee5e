package depict

import (
	"slices"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/internal/figure"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
)

const (
	edgeColor   figure.Color = 0xb4bdc9
	floppyColor figure.Color = 0xc9ced6
)

func chainColor(i int) figure.Color {
	colors := [...]figure.Color{0x4a8fe0, 0xf59e3b, 0x43b97f, 0xe5605e, 0x9d7be0, 0x3cc4d4,
		0xe9cb45, 0xec87bf, 0xa9795a, 0x9bc653, 0x5f6fc4, 0x8b98a8}
	return colors[i%len(colors)]
}

type element struct {
	symbol   string
	color    figure.Color
	covalent float64 // radius in Å
}

// elements is in the legend's order. The last entry stands for all others.
var elements = [...]element{
	{"C", 0x8d96a0, 0.76}, {"N", 0x3f6fe8, 0.71}, {"O", 0xec4840, 0.66}, {"S", 0xf2cb30, 1.05},
	{"P", 0xf78f25, 1.07}, {"H", 0xf4f5f7, 0.31}, {"D", 0xe6f2d8, 0.31}, {"Se", 0xdb9c2e, 1.20},
	{"F", 0x9be070, 0.57}, {"Cl", 0x3fc95a, 1.02}, {"Br", 0xa63d2f, 1.20}, {"I", 0x8e3aa8, 1.39},
	{"B", 0xf5b0a8, 0.84}, {"Si", 0xdcbb94, 1.11}, {"Fe", 0xcf6a2e, 1.32}, {"Zn", 0x7d80b8, 1.22},
	{"Mg", 0x74cf3c, 1.30}, {"Ca", 0x3aa876, 1.30}, {"Na", 0xa566e8, 1.30}, {"K", 0x8448c9, 1.30},
	{"Mn", 0x9c7ac7, 1.30}, {"Cu", 0xc4803a, 1.32}, {"other", 0xe87fc0, 1.20},
}

// elementOf returns the index in elements of the atom's element, which is
// taken from the first letter of its name if it is not given.
func elementOf(a pdb.Atom) int {
	symbol := a.Element
	if name := strings.TrimLeft(a.Name, "0123456789"); symbol == "" && name != "" {
		symbol = name[:1]
	}
	for i := range elements {
		if strings.EqualFold(elements[i].symbol, symbol) {
			return i
		}
	}
	return len(elements) - 1
}

// Molecular reports whether atoms stand for a molecule, with lengths in Å. They
// do not if each is blank or the dummy X, as in an XYZ file of plain points.
func Molecular(atoms []pdb.Atom) bool {
	dummy := func(s string) bool { return s == "" || s == "X" }
	return slices.ContainsFunc(atoms, func(a pdb.Atom) bool { return !dummy(a.Name) || !dummy(a.Element) })
}

func (e element) hydrogen() bool { return e.covalent < 0.4 }
