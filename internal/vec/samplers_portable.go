package vec

import (
	"math"
	"math/bits"
	"unsafe"
)

// wordsIn fills dst with random words, for a sampler to convert in place.
func (s *Stream) wordsIn(dst []float64) []uint64 {
	words := unsafe.Slice((*uint64)(unsafe.Pointer(unsafe.SliceData(dst))), len(dst))
	s.next(words)
	return words
}

// fromOne maps a word's leading 52 bits to [1, 2).
func fromOne(word uint64) float64 { return math.Float64frombits(word>>12 | oneBits) }

// unit maps a word to the middle of one of 2⁵² equal parts of (0, 1).
func unit(word uint64) float64 { return fromOne(word) - (1 - 0x1p-53) }

// centred maps a word to the middle of one of 2⁵¹ equal parts of (−1, 1).
func centred(word uint64) float64 { return math.Float64frombits(word>>12|twoBits|1) - 3 }

// swapped makes a second variate from a word. Each of the two is uniform to the last
// bit, and their leading 32 bits are independent; that leaves a correlation of 5e-10.
func swapped(word uint64) uint64 { return bits.RotateLeft64(word, 32) }

func unitGo(s *Stream, dst []float64) {
	for i, word := range s.wordsIn(dst) {
		dst[i] = unit(word)
	}
}

func uniformGo(s *Stream, dst []float64, scale, shift float64) {
	for i, word := range s.wordsIn(dst) {
		dst[i] = math.FMA(scale, centred(word), shift)
	}
}

func triangularGo(s *Stream, dst []float64, scale, shift float64) {
	for i, word := range s.wordsIn(dst) {
		dst[i] = math.FMA(scale, fromOne(word)-fromOne(swapped(word)), shift)
	}
}

// quarterSine returns sin(xπ/2), for |x| ≤ 1.
func quarterSine(x float64) float64 { return x * drawSin(x*x) }

func arcsineGo(s *Stream, dst []float64, scale, shift float64) {
	for i, word := range s.wordsIn(dst) {
		dst[i] = math.FMA(scale, quarterSine(centred(word)), shift)
	}
}

// log2Units replaces each u in (0, 1) by log₂ u, using ln m = 2 artanh((m − 1)/(m + 1)).
func log2Units(values []float64) {
	for i, u := range values {
		e, m := split(u)
		s := (m - 1) / (m + 1)
		values[i] = math.FMA(s, drawLog(s*s), e)
	}
}

// exponentialGo draws v = log₂ u.
func exponentialGo(s *Stream, dst []float64, scale, shift float64) {
	unitGo(s, dst)
	log2Units(dst)
	affineGo(dst, dst, scale, shift)
}

// pairs is the number of radii and angles that three words of each generator make.
const pairs = 2 * lanes

// polar draws log₂ u for each radius, and a uniform variate on (−1, 1) for each angle.
func (s *Stream) polar(logs, angles *[pairs]float64) {
	var words [pairs + lanes]uint64
	s.next(words[:])
	for l := range lanes {
		logs[l], logs[l+lanes] = unit(words[l]), unit(words[l+lanes])
		angles[l], angles[l+lanes] = centred(words[l+pairs]), centred(swapped(words[l+pairs]))
	}
	log2Units(logs[:])
}

// normalGo draws v = √(−log₂ u) times half the cosine and half the sine of xπ. These
// come from the half angle, which needs no reduction.
func normalGo(s *Stream, dst []float64, scale, shift float64) {
	for ; len(dst) > 0; dst = dst[2*pairs:] {
		first, second := (*[pairs]float64)(dst), (*[pairs]float64)(dst[pairs:])
		s.polar(first, second)
		for i := range pairs {
			radius, x := math.Sqrt(-first[i])*scale, second[i]
			sin, cos := quarterSine(x), drawCos(x*x)
			first[i] = math.FMA(radius, math.FMA(-sin, sin, 0.5), shift)
			second[i] = math.FMA(radius, sin*cos, shift)
		}
	}
}

// studentTGo draws v = √(u^rate − 1) times the sine of an angle. The cosine would not
// give an independent draw, as it does for the normal distribution.
func studentTGo(s *Stream, dst []float64, rate, scale, shift float64) {
	var angles [pairs]float64
	for ; len(dst) > 0; dst = dst[pairs:] {
		v := (*[pairs]float64)(dst)
		s.polar(v, &angles)
		for i := range pairs {
			// With y = k + r, 2^y − 1 = 2^k·(2^r − 1) + 2^k − 1 stays accurate near zero.
			y := float64(rate * v[i])
			if y > 1024 {
				y = 1024
			}
			rounded := y + (rounder + 1023)
			r := y - (rounded - (rounder + 1023))
			power := math.Float64frombits(math.Float64bits(rounded) << 52)
			v[i] = math.FMA(power, r*drawExp(r), power-1)
		}
		for i := range pairs {
			v[i] = math.FMA(math.Sqrt(v[i])*scale, quarterSine(angles[i]), shift)
		}
	}
}
