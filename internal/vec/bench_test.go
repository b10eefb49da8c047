package vec

import "testing"

// benchmark reports the time that each set takes over one value of a block.
func benchmark(b *testing.B, name string, run func(set *Set)) {
	for _, set := range Available() {
		b.Run(name+"/"+set.Name, func(b *testing.B) {
			for b.Loop() {
				run(set)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/Block, "ns/value")
		})
	}
}

func unitBlocks(n int) [][]float64 {
	s, blocks := seeded(1, 0, 0), make([][]float64, n)
	for i := range blocks {
		blocks[i] = Aligned(Block)
		Best().Unit(s, blocks[i])
	}
	return blocks
}

func BenchmarkFormulas(b *testing.B) {
	dst, in := Aligned(Block), unitBlocks(4)
	for _, f := range formulas() {
		benchmark(b, f.name, func(set *Set) { f.run(set, dst, in) })
	}
	done := Aligned(Block)
	benchmark(b, "Secant", func(set *Set) {
		copy(dst, in[0])
		clear(done)
		set.Secant(dst, in[1], in[2], in[3], done, 0, 0, 0)
	})
}

func BenchmarkSamplers(b *testing.B) {
	s, dst := seeded(1, 0, 0), Aligned(Block)
	for _, d := range samplers() {
		benchmark(b, d.name, func(set *Set) { d.draw(set, s, dst, 2, 1) })
	}
}

func BenchmarkSeed(b *testing.B) {
	var s Stream
	for b.Loop() {
		s.Seed(1, 2, 3)
	}
}

func BenchmarkStatistics(b *testing.B) {
	in, low, high := unitBlocks(2), Aligned(Block+spare), Aligned(Block+spare)
	benchmark(b, "Moments", func(set *Set) { set.Moments(in[0], 0.5, 2) })
	benchmark(b, "Dot", func(set *Set) { set.Dot(in[0], in[1], 0.5, 2, 0.5, 2) })
	benchmark(b, "CountInside", func(set *Set) { set.CountInside(in[0], 0.025, 0.975) })
	benchmark(b, "Keep", func(set *Set) { set.Keep(low, in[0], 0.025, 0.975) })
	benchmark(b, "Tails", func(set *Set) { set.Tails(low, high, in[0], 0.05, 0.95) })
}
