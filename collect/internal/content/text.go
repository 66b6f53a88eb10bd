package content

import (
	_ "embed"
	"strings"
	"sync"

	"github.com/assay-storage/assay/collect/internal/random"
)

// vocabulary lists English words, commonest first. Stored runs depend on it:
// PERSIST2 must regenerate the text that an earlier version wrote.
//
//go:embed words.txt
var vocabulary string

const (
	wordBits  = 10
	wordBytes = 16 // the last byte holds the length
)

// words is a table to draw from uniformly. The word of rank r fills about
// 1/r of the commonest word's places, as in English, and at least one.
var words = sync.OnceValue(func() *[1 << wordBits][wordBytes]byte {
	var table [1 << wordBits][wordBytes]byte
	list := strings.Fields(vocabulary)
	for i, rank := 0, 0; i < len(table); rank++ {
		for n := max(1, 66/(rank+1)); n > 0 && i < len(table); n, i = n-1, i+1 {
			ending := " "
			switch i % 47 {
			case 0:
				ending = ".\n"
			case 23:
				ending = ", "
			}
			table[i][wordBytes-1] = byte(copy(table[i][:wordBytes-1], list[rank%len(list)]+ending))
		}
	}
	return &table
})

// fillText writes whole table entries and steps on by each word's length, so
// that the next word covers the padding.
func fillText(block *[BlockBytes]byte, at int, rng random.Rand) {
	const perDraw = 64 / wordBits
	table := words()
	for at <= BlockBytes-perDraw*wordBytes {
		draw := rng.Uint64()
		for range perDraw {
			word := &table[draw%(1<<wordBits)]
			*(*[wordBytes]byte)(block[at:]) = *word
			at += int(word[wordBytes-1])
			draw >>= wordBits
		}
	}
	for at < BlockBytes {
		word := &table[rng.Uint64()%(1<<wordBits)]
		at += copy(block[at:], word[:word[wordBytes-1]])
	}
}
