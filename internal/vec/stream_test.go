package vec

import (
	"math/bits"
	"testing"
)

// The first outputs of Blackman and Vigna's xoshiro256plusplus.c from the state 1, 2, 3, 4,
// as the tests of the Rust crate rand_xoshiro record them.
func TestEachGeneratorIsXoshiro256PlusPlus(t *testing.T) {
	want := []uint64{
		41943041, 58720359, 3588806011781223, 3591011842654386, 9228616714210784205,
		9973669472204895162, 14011001112246962877, 12406186145184390807,
	}
	for l := range lanes {
		s := seeded(1, 0, 0)
		for w := range s.word {
			s.word[w][l] = uint64(w + 1)
		}
		words := make([]uint64, len(want)*lanes)
		replay := *s
		replay.next(words)
		for i, word := range want {
			if got := words[i*lanes+l]; got != word {
				t.Fatalf("word %d of generator %d is %d, want %d", i, l, got, word)
			}
		}
		for _, set := range Available() {
			replay, u := *s, make([]float64, len(words))
			set.Unit(&replay, u)
			for i, word := range want {
				if got := uint64(u[i*lanes+l] * (1 << 52)); got != word>>12 {
					t.Fatalf("%s: draw %d of generator %d has the bits %d, want %d", set.Name, i, l, got, word>>12)
				}
			}
		}
	}
}

// Flipping any bit of the key must flip about half the bits of every word of state.
func TestSeedMixesEveryBit(t *testing.T) {
	const trials = 3 * 64
	base := seeded(1, 2, 3)
	for bit := range trials {
		key := [3]uint64{1, 2, 3}
		key[bit/64] ^= 1 << (bit % 64)
		for w, row := range seeded(key[0], key[1], key[2]).word {
			for l, word := range row {
				n := bits.OnesCount64(word ^ base.word[w][l])
				if n < 32-5*4 || n > 32+5*4 { // five standard deviations of the binomial
					t.Errorf("bit %d of the key flips %d bits of word %d in generator %d", bit, n, w, l)
				}
			}
		}
	}
}
