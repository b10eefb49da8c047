package vec

import "math/bits"

// lanes is the number of generators in a Stream. Value i of a block comes from
// generator i mod lanes, whatever the width of the processor's vectors.
const lanes = 8

// A Stream is eight xoshiro256++ generators (Blackman and Vigna, ACM Trans.
// Math. Softw. 47 (2021) 36). Seed it before use; a copy replays the same draws.
type Stream struct {
	word [4][lanes]uint64
}

// golden is 2⁶⁴ divided by the golden ratio, the increment of SplitMix64.
const golden = 0x9e3779b97f4a7c15

// Seed starts the stream for one source of randomness in one chunk of trials.
// Different triples give unrelated streams.
func (s *Stream) Seed(seed, source, chunk uint64) {
	// Each step can be undone, so no two triples share a key; after two rounds
	// every word of the key depends on every bit of the triple.
	key := [4]uint64{seed, source, chunk, 0}
	carry := uint64(0)
	for range 2 {
		for w := range key {
			key[w] = mix(key[w] + carry + golden)
			carry = key[w]
		}
	}
	for w, z := range key {
		for l := range lanes {
			z += golden
			s.word[w][l] = mix(z)
		}
	}
}

// mix is the output function of SplitMix64 (Stafford's variant 13), a bijection.
func mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// next fills words, whose length is a multiple of lanes, from the generators in turn.
func (s *Stream) next(words []uint64) {
	for l := range lanes {
		s0, s1, s2, s3 := s.word[0][l], s.word[1][l], s.word[2][l], s.word[3][l]
		for i := uint(l); i < uint(len(words)); i += lanes {
			words[i] = bits.RotateLeft64(s0+s3, 23) + s0
			t := s1 << 17
			s2 ^= s0
			s3 ^= s1
			s1 ^= s2
			s0 ^= s3
			s2 ^= t
			s3 = bits.RotateLeft64(s3, 45)
		}
		s.word[0][l], s.word[1][l], s.word[2][l], s.word[3][l] = s0, s1, s2, s3
	}
}
