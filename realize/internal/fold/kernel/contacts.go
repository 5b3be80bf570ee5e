package kernel

// Row is a site with the range of its Partners.
type Row struct {
	Site     int32
	Partners Span
}

// Partner is the other site of a contact. For repulsion, Strength is the square
// of the distance at which the two touch, and Inverse is 1/Strength. For an
// attraction, Strength is its depth.
type Partner struct {
	Site              int32
	Strength, Inverse float32
}

// Contacts is the argument of Repel and Pack. An overlap of d Å costs about
// Weight·d²·(1 + Hardness·d²). Packing gains Weight times its depth.
type Contacts[L Lanes] struct {
	Energy           L
	Weight, Hardness float32
	Rows             []Row
	Partners         []Partner
	Sites            []Site[L]
}

// Attractions are at full depth up to their start, and fade smoothly to their end, in Å.
const (
	PackStart = 4.0
	PackEnd   = 6.0
	BondStart = 1.9 // from a hydrogen to its acceptor
	BondEnd   = 3.0
)

// A hydrogen bond fades as the cosine between the line from the hydrogen to the
// acceptor and a covalent bond falls from full to zero: Aim is for the hydrogen's
// bond, and Open for the acceptor's.
const (
	AimFull  = 1.0
	AimZero  = 0.2
	OpenFull = 0.5
	OpenZero = -0.2
)

// HydrogenBond holds the sites Donor–Hydrogen···Acceptor–Base.
type HydrogenBond struct {
	Donor, Hydrogen, Acceptor, Base int32
	Depth                           float32
}

// HydrogenBonds is the argument of Bond, which rewards a hydrogen that is near an
// acceptor, points at it, and meets it from the side away from its base.
type HydrogenBonds[L Lanes] struct {
	Energy L
	Weight float32
	Bonds  []HydrogenBond
	Sites  []Site[L]
}

func repel(a *Contacts[float32]) {
	sites, total := a.Sites, float32(0)
	for _, row := range a.Rows {
		own := &sites[row.Site]
		at := own.At
		for _, p := range a.Partners[row.Partners.First:row.Partners.End] {
			other := &sites[p.Site]
			d := sub(at, other.At)
			// For a small overlap, square is its square; it needs no root.
			if depth := p.Strength - dot(d, d); depth > 0 {
				share := depth * p.Inverse
				square := share * depth * 0.25
				total += square * (1 + a.Hardness*square)
				pull(own, other, scale(d, a.Weight*share*(1+2*a.Hardness*square)))
			}
		}
	}
	a.Energy += a.Weight * total
}

// fade falls smoothly from 1 at u ≤ 0 to 0 at u ≥ 1. It also returns its derivative.
func fade(u float32) (value, slope float32) {
	u = max(0, min(1, u))
	return 1 - u*u*(3-2*u), 6 * u * (u - 1)
}

func pack(a *Contacts[float32]) {
	const perSquare = 1 / (PackEnd*PackEnd - PackStart*PackStart)
	sites, total := a.Sites, float32(0)
	for _, row := range a.Rows {
		own := &sites[row.Site]
		at, force := own.At, own.Force
		for _, p := range a.Partners[row.Partners.First:row.Partners.End] {
			other := &sites[p.Site]
			d := sub(at, other.At)
			value, slope := fade((dot(d, d) - PackStart*PackStart) * perSquare)
			total += p.Strength * value
			f := scale(d, 2*perSquare*a.Weight*p.Strength*slope)
			force, other.Force = add(force, f), sub(other.Force, f)
		}
		own.Force = force
	}
	a.Energy -= a.Weight * total
}

func bond(a *HydrogenBonds[float32]) {
	for _, b := range a.Bonds {
		h, o := &a.Sites[b.Hydrogen], &a.Sites[b.Acceptor]
		d := sub(o.At, h.At)
		q := dot(d, d) + NearZero
		if q >= BondEnd*BondEnd {
			continue
		}
		donor, base, length := &a.Sites[b.Donor], &a.Sites[b.Base], sqrt(q)
		along := scale(d, 1/length)
		near, nearSlope := fade((length - BondStart) * (1 / (BondEnd - BondStart)))
		aim, aimByD, aimByBond := alignment(along, length, sub(h.At, donor.At), AimFull, AimZero)
		open, openByD, openByBond := alignment(along, length, sub(base.At, o.At), OpenFull, OpenZero)
		depth := a.Weight * b.Depth
		a.Energy -= depth * near * aim * open
		byD := add(scale(along, nearSlope*(1/(BondEnd-BondStart))*aim*open), add(scale(aimByD, near*open), scale(openByD, near*aim)))
		pull(o, h, scale(byD, depth))
		pull(h, donor, scale(aimByBond, depth*near*open))
		pull(base, o, scale(openByBond, depth*near*aim))
	}
}

// alignment fades from 1 to 0 as the cosine between bond and the vector
// length·along falls from full to zero. It also returns its gradients by both vectors.
func alignment(along vec, length float32, bond vec, full, zero float32) (value float32, byVector, byBond vec) {
	inverse := 1 / sqrt(dot(bond, bond))
	bond = scale(bond, inverse)
	cos := dot(along, bond)
	value, slope := fade((full - cos) / (full - zero))
	slope /= zero - full
	return value, scale(sub(bond, scale(along, cos)), slope/length), scale(sub(along, scale(bond, cos)), slope*inverse)
}
