// Package content makes the data that workloads write, and tells its kinds
// apart again. A block is a pure function of a key and a serial number, and
// begins with both, so no two are alike and deduplication gains nothing.
package content

import (
	"encoding/binary"
	"encoding/hex"

	"github.com/assay-storage/assay/collect/internal/random"
)

// BlockBytes is the unit in which the kind of content is chosen.
const BlockBytes = 4096

// Kind is a content type of SPC-1 2.6.1.
type Kind int

// The kinds. Only Classify returns Other.
const (
	Text Kind = iota
	Binary
	Sparse
	Other
)

// mix is Table 2-1 in five blocks.
var mix = [5]Kind{Text, Sparse, Binary, Text, Sparse}

// kindOf deals each run of five serial numbers one whole mix, from a random
// starting point, so that even a small ASU holds the right proportions.
func kindOf(key, serial uint64) Kind {
	return mix[(serial%5+random.Mix(key^serial/5)%5)%5]
}

const stampBytes = 16

// Mixed fills buf, a whole number of blocks, with the 40/20/40 mix. The
// blocks take the serial numbers from serial on.
func Mixed(buf []byte, key, serial uint64) {
	for ; len(buf) > 0; buf, serial = buf[BlockBytes:], serial+1 {
		block := (*[BlockBytes]byte)(buf)
		rng := random.Rand(random.Mix(key + random.Mix(serial)))
		switch kindOf(key, serial) {
		case Text:
			var id [stampBytes]byte
			stamp(id[:], key, serial)
			hex.Encode(block[:], id[:])
			fillText(block, 2*stampBytes, rng)
		case Binary:
			fillRandom(block[:], rng)
			stamp(block[:], key, serial)
		default:
			clear(block[:])
			stamp(block[:], key, serial)
		}
	}
}

// Random fills buf with incompressible bytes that differ for each key and serial number.
func Random(buf []byte, key, serial uint64) {
	fillRandom(buf, random.Rand(random.Mix(key+random.Mix(serial))))
}

// stamp scrambles the serial number so that it does not make a binary block compressible.
func stamp(block []byte, key, serial uint64) {
	id := random.Mix(serial ^ key)
	binary.LittleEndian.PutUint64(block, id)
	binary.LittleEndian.PutUint64(block[8:], key^id)
}

// Key returns the key of a block that Mixed made. For other data the answer means nothing.
func Key(block []byte) uint64 {
	var id [stampBytes]byte
	if _, err := hex.Decode(id[:], block[:2*stampBytes]); err != nil {
		copy(id[:], block)
	}
	return binary.LittleEndian.Uint64(id[:]) ^ binary.LittleEndian.Uint64(id[8:])
}

func fillRandom(buf []byte, rng random.Rand) {
	for ; len(buf) >= 32; buf = buf[32:] {
		binary.LittleEndian.PutUint64(buf, rng.Uint64())
		binary.LittleEndian.PutUint64(buf[8:], rng.Uint64())
		binary.LittleEndian.PutUint64(buf[16:], rng.Uint64())
		binary.LittleEndian.PutUint64(buf[24:], rng.Uint64())
	}
	for i := range buf {
		buf[i] = byte(rng.Uint64())
	}
}

// Classify judges a block by its bytes alone.
func Classify(block []byte) Kind {
	var counts [256]int
	for _, b := range block {
		counts[b]++
	}
	commonest, distinct, printable := 0, 0, counts['\n']
	for b, n := range counts {
		commonest = max(commonest, n)
		distinct += min(n, 1)
		if b >= ' ' && b <= '~' {
			printable += n
		}
	}
	switch n := len(block); {
	case commonest*10 >= n*9:
		return Sparse
	case printable == n && counts[' ']*10 >= n && distinct >= 20:
		return Text
	case distinct >= 250 && commonest*64 <= n:
		return Binary
	}
	return Other
}
