// Package random is the seeded generator behind every workload. It is our own
// because stored runs depend on its exact output (PERSIST2 regenerates what
// PERSIST1 wrote), and because it must inline into the loops that make content.
package random

import "math/bits"

// Rand is a counter passed through a multiplying mixer. Any value is a good seed.
type Rand uint64

// Uint64 returns 64 random bits.
func (r *Rand) Uint64() uint64 {
	*r += 0xa0761d6478bd642f
	hi, lo := bits.Mul64(uint64(*r), uint64(*r)^0xe7037ed1a0b428db)
	return hi ^ lo
}

// Below returns a number from 0 to n-1.
func (r *Rand) Below(n int64) int64 {
	hi, _ := bits.Mul64(r.Uint64(), uint64(n))
	return int64(hi)
}

// Float returns a number from 0 up to, but not including, 1.
func (r *Rand) Float() float64 { return float64(int64(r.Uint64()>>11)) / (1 << 53) }

// Mix scrambles x. Different inputs give different outputs.
func Mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// Derive gives an independent seed for each name and index.
func Derive(seed uint64, name string, index int) uint64 {
	for i := range len(name) {
		seed = Mix(seed + 0x9e3779b97f4a7c15 + uint64(name[i]))
	}
	return Mix(Mix(seed) + uint64(index))
}

// Permutation shuffles the numbers below N without storing them.
type Permutation struct {
	N   uint64
	Key uint64
}

// At returns the number in place i. It is a Feistel network over the
// smallest square that holds N, applied again until the result is below N.
func (p Permutation) At(i uint64) uint64 {
	half := (bits.Len64(p.N-1) + 1) / 2
	mask := uint64(1)<<half - 1
	for {
		left, right := i>>half, i&mask
		for round := range uint64(4) {
			left, right = right, left^Mix(p.Key+round<<56+right)&mask
		}
		if i = left<<half | right; i < p.N {
			return i
		}
	}
}
