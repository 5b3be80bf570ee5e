package kernel

import (
	"math"
	"slices"
)

// Spreader is a soft repulsion among the beads of a chain in four dimensions. Two
// beads that are more than Gap apart in the chain, and d < Room apart in space,
// cost Weight·(Room − d)². Its vector kernel gives a lane to each of eight beads.
type Spreader struct {
	Room, Weight float64
	Gap          int
	crowd        Crowd
}

// Crowd is the argument of the Spreader's vector kernel. Blocks holds the Beads again, by eights.
type Crowd struct {
	Room, Gap float32
	Beads     []Bead[float32]
	Blocks    []Block
}

// Bead has four coordinates, and its place in the chain.
type Bead[L Lanes] struct {
	At       Vec[L]
	W, Place L
}

// Block gets, for each of its beads, the sums over all others of (Room − d)² and
// of Room − d times the unit vector from the other.
type Block struct {
	Bead[Eight]
	Push           Vec[Eight]
	PushW, Squares Eight
}

// Add returns the energy of the beads at x, four numbers each, and adds its gradient to grad.
func (s *Spreader) Add(x, grad []float64) float64 {
	if v := Vector(); v != nil {
		return s.addByBlocks(v.spread, x, grad)
	}
	return s.addByPairs(x, grad)
}

func (s *Spreader) addByPairs(x, grad []float64) (total float64) {
	for i := range len(x) / 4 {
		a, onA := (*[4]float64)(x[4*i:]), (*[4]float64)(grad[4*i:])
		for j := range i - s.Gap {
			b, onB := (*[4]float64)(x[4*j:]), (*[4]float64)(grad[4*j:])
			p, q, r, w := a[0]-b[0], a[1]-b[1], a[2]-b[2], a[3]-b[3]
			square := p*p + q*q + r*r + w*w + NearZero
			if square >= s.Room*s.Room {
				continue
			}
			d := math.Sqrt(square)
			total += (s.Room - d) * (s.Room - d)
			slope := 2 * s.Weight * (d - s.Room) / d
			onA[0], onA[1], onA[2], onA[3] = onA[0]+slope*p, onA[1]+slope*q, onA[2]+slope*r, onA[3]+slope*w
			onB[0], onB[1], onB[2], onB[3] = onB[0]-slope*p, onB[1]-slope*q, onB[2]-slope*r, onB[3]-slope*w
		}
	}
	return s.Weight * total
}

func (s *Spreader) addByBlocks(spread func(*Crowd), x, grad []float64) (total float64) {
	const lanes = len(Eight{})
	c, beads, blocks := &s.crowd, len(x)/4, (len(x)/4+lanes-1)/lanes
	c.Room, c.Gap = float32(s.Room), float32(s.Gap)
	c.Beads, c.Blocks = slices.Grow(c.Beads[:0], beads)[:beads], slices.Grow(c.Blocks[:0], blocks)[:blocks]
	for i := range c.Beads {
		at, b, l := (*[4]float64)(x[4*i:]), &c.Blocks[i/lanes], i%lanes
		bead := Bead[float32]{vec{float32(at[0]), float32(at[1]), float32(at[2])}, float32(at[3]), float32(i)}
		c.Beads[i], b.At.X[l], b.At.Y[l], b.At.Z[l], b.W[l], b.Place[l] = bead, bead.At.X, bead.At.Y, bead.At.Z, bead.W, bead.Place
	}
	spread(c)
	for i := range c.Beads {
		on, b, l := (*[4]float64)(grad[4*i:]), &c.Blocks[i/lanes], i%lanes
		for k, push := range [...]float32{b.Push.X[l], b.Push.Y[l], b.Push.Z[l], b.PushW[l]} {
			on[k] -= 2 * s.Weight * float64(push)
		}
		total += float64(b.Squares[l])
	}
	return s.Weight * total / 2
}
