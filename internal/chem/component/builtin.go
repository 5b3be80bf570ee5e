package component

import (
	"strings"
	"sync"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

// built holds the built-in components that have been asked for.
var built struct {
	sync.Mutex
	byName map[string]*Component
}

// Builtin returns the component with the given wwPDB name, or nil if it is not
// built in. Every call for one name returns the same pointer.
func Builtin(name string) *Component {
	built.Lock()
	defer built.Unlock()
	if c := built.byName[name]; c != nil {
		return c
	}
	for _, source := range []func(string) *Component{aminoAcid, nucleotide, modifiedAminoAcid, dextro, endGroup, ion} {
		if c := source(name); c != nil {
			if built.byName == nil {
				built.byName = map[string]*Component{}
			}
			built.byName[name] = c.finish()
			return c
		}
	}
	return nil
}

// dextro returns a D-amino acid, or nil.
func dextro(name string) *Component {
	l := levo(name)
	c := aminoAcid(l)
	if c == nil {
		c = modifiedAminoAcid(l)
	}
	if c == nil {
		return nil
	}
	c.Name = name
	c.mirror()
	if name == "DBB" {
		return c // HB3, which a link replaces, then leaves the natural (3S) thioether
	}
	// Prochiral atoms are named by the same rule as before, so they change names.
	for _, s := range (&Form{Component: *c}).StereoPairs() {
		if !c.Flat(c.Atoms[c.Find(s.Pairs[0][0])].Bonded[0]) {
			for _, p := range s.Pairs {
				u, v := c.Find(p[0]), c.Find(p[1])
				c.Atoms[u].Name, c.Atoms[v].Name = p[1], p[0]
			}
		}
	}
	return c
}

// ion returns a single atom of a metal or a halide, or nil.
func ion(name string) *Component {
	symbol := name
	switch name {
	case "FE2", "CU1", "MN3", "YB2", "EU3", "GD3", "HO3", "ER3", "AU3", "PT4": // other states of oxidation
		symbol = name[:2]
	case "3CO", "3NI":
		symbol = name[1:]
	case "IOD":
		symbol = "I"
	case "NO", "CM", "AM", "ES", "MT", "HS", "DB", "DS", "CN", "NH", "MC", "TS", "SG", "BH", "RG", "RF", "MD", "LR", "FM", "U":
		return nil // other compounds have these names
	}
	element := chem.Symbol(symbol)
	if halide := strings.Contains(" F CL BR IOD ", " "+name+" "); name != strings.ToUpper(name) || !halide && !chem.IsMetal(element) {
		return nil
	}
	c := &Component{Name: name, Kind: Ion}
	c.put(symbol, element, geom.Vec{})
	return c
}
