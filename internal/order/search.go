package order

import (
	"math"
	"sort"
	"sync"

	"github.com/montegum/montegum/internal/vec"
)

// A run is a bucket that holds something, and the rank of its least value.
type run struct {
	bucket
	first  int64
	slot   int
	values []float64 // while it is being refined
}

func (r *run) last() int64 { return r.first + r.count - 1 }

// known reports whether the bucket's ends tell all its values.
func (r *run) known() bool { return r.count <= 2 || r.min == r.max }

// guess takes the values to be evenly spaced.
func (r *run) guess(rank int64) float64 {
	if rank >= r.last() {
		return r.max
	}
	return r.min + float64((r.max-r.min)*(float64(max(rank-r.first, 0))/float64(r.count-1)))
}

func (r *run) exact(rank int64) float64 {
	if r.known() {
		return r.guess(rank)
	}
	return r.values[rank-r.first]
}

// A span is the ranks from..to, over which an interval's low end stays in one
// run and its high end in another.
type span struct {
	from, to int64
	ends     [2]*run
}

// A Search finds the intervals in a Tally. They are estimates from the counts
// until Want, Offer and Absorb have gone round often enough for Want to return 0.
type Search struct {
	Intervals

	tally *Tally
	runs  [2][]run
	q, r  int64

	pending, batch []span
	width          float64 // of the shortest exact interval so far
	gathering      [2]gathering
}

// A gathering collects the values of the wanted buckets of one tail.
type gathering struct {
	sync.Mutex
	low, high float64
	bySlot    []*run
	wanted    []*run
}

// NewSearch starts on a Tally of n values, for which an interval must exist. It
// returns nil if a cut-off left out values that an interval needs.
func NewSearch(t *Tally, n int64) *Search {
	s := &Search{tally: t, width: math.Inf(1)}
	s.q, s.r = Ranks(n, t.Plan.Coverage)
	for side := range s.runs {
		var count, filled int64
		for _, b := range t.tails[side].buckets {
			count, filled = count+b.count, filled+min(b.count, 1)
		}
		if count < n-s.q {
			return nil
		}
		first := 1 + int64(side)*(n-count)
		s.runs[side] = make([]run, 0, filled)
		for slot, b := range t.tails[side].buckets {
			if b.count > 0 {
				b.min, b.max = b.min+0, b.max+0 // which zero came first must not show
				s.runs[side] = append(s.runs[side], run{bucket: b, first: first, slot: slot})
				first += b.count
			}
		}
	}

	shortest, guessed, bound := int64(1), math.Inf(1), math.Inf(1)
	s.spans(n, func(p span) {
		low, high := p.ends[0], p.ends[1]
		for _, r := range [2]int64{p.from, p.to} {
			if w := high.guess(r+s.q) - low.guess(r); w < guessed {
				shortest, guessed = r, w
			}
		}
		if bound = min(bound, high.max-low.min); p.from+s.q == high.first {
			bound = min(bound, high.min-low.min)
		}
		if p.to == low.last() {
			bound = min(bound, high.max-low.max)
		}
	})
	s.spans(n, func(p span) {
		if p.ends[1].min-p.ends[0].max <= bound || p.from <= s.r && s.r <= p.to {
			s.pending = append(s.pending, p)
		}
	})
	s.Intervals = Describe(n, t.Plan.Coverage, s.vertex(n, shortest), s.guess)
	return s
}

// vertex moves the estimate of the shortest interval off the edge of a bucket,
// to the lowest point of a parabola through the widths some buckets away. That
// matters once the sampling error is smaller than a bucket.
func (s *Search) vertex(n, r int64) int64 {
	low, high := s.runAt(r), s.runAt(r+s.q)
	bucket := max(low.count, high.count)
	h := 3 * bucket
	if r-h < 1 || r+h > n-s.q || low.known() || high.known() {
		return r
	}
	width := func(r int64) float64 { return s.guess(r+s.q) - s.guess(r) }
	before, after := width(r-h)-width(r), width(r+h)-width(r)
	if shift := float64(h) * (before - after) / (2 * (before + after)); math.Abs(shift) <= float64(bucket) {
		return r + int64(shift)
	}
	return r
}

func (s *Search) spans(n int64, visit func(span)) {
	low, high := s.runs[0], s.runs[1]
	for r := int64(1); r <= n-s.q; {
		for low[0].last() < r {
			low = low[1:]
		}
		for high[0].last() < r+s.q {
			high = high[1:]
		}
		to := min(low[0].last(), high[0].last()-s.q)
		visit(span{r, to, [2]*run{&low[0], &high[0]}})
		r = to + 1
	}
}

// guess estimates the value at a rank, or at the nearest one that a tail holds.
func (s *Search) guess(rank int64) float64 { return s.runAt(rank).guess(rank) }

func (s *Search) runAt(rank int64) *run {
	runs := s.runs[0]
	if rank-runs[len(runs)-1].last() > max(s.runs[1][0].first-rank, 0) {
		runs = s.runs[1]
	}
	return &runs[sort.Search(len(runs)-1, func(i int) bool { return runs[i].last() >= rank })]
}

// Want picks the buckets to sort next, of about budget values at most, and
// returns how many values they hold. At 0, the intervals are exact.
func (s *Search) Want(budget int64) (values int64) {
	for side := range s.gathering {
		g := &s.gathering[side]
		g.low, g.high, g.wanted = math.Inf(1), math.Inf(-1), nil
	}
	n := 0
	for ; n < len(s.pending) && values < budget; n++ {
		for side, r := range s.pending[n].ends {
			if g := &s.gathering[side]; !r.known() && (len(g.wanted) == 0 || g.wanted[len(g.wanted)-1] != r) {
				g.low, g.high, g.wanted = min(g.low, r.min), max(g.high, r.max), append(g.wanted, r)
				values += r.count
			}
		}
	}
	s.batch, s.pending = s.pending[:n], s.pending[n:]
	if values == 0 {
		s.Absorb()
		return 0
	}
	room := newSlab(int(values))
	for side := range s.gathering {
		g := &s.gathering[side]
		g.bySlot = make([]*run, len(s.tally.tails[side].buckets))
		for _, r := range g.wanted {
			g.bySlot[r.slot], r.values, room = r, room[:0:r.count], room[r.count:]
		}
	}
	return values
}

// Pages returns the stored values of a tail, to be offered.
func (s *Search) Pages(side int) [][]float64 { return s.tally.tails[side].pages }

// Offer takes what is wanted for a tail from some values. Each value of the
// tail must be offered once, from any goroutine.
func (s *Search) Offer(k *vec.Set, side int, values []float64, scratch *Scratch) {
	g, l := &s.gathering[side], s.tally.tails[side].Layout
	for ; len(values) > 0 && len(g.wanted) > 0; values = values[min(len(values), vec.Block):] {
		near := scratch.values[0][:]
		if near = near[:k.Keep(near, values[:min(len(values), vec.Block)], g.low, g.high)]; len(near) == 0 {
			continue
		}
		slots := l.locate(near, scratch.slots[:])
		g.Lock()
		for i, v := range near {
			if r := g.bySlot[slots[i]]; r != nil && v != l.Cut {
				r.values = append(r.values, v+0)
			}
		}
		g.Unlock()
	}
}

// Sort sorts one of so many parts of what was gathered. It reports false if the
// values offered were not those that were counted.
func (s *Search) Sort(part, parts int) bool {
	var sorter sorter
	for side := range s.gathering {
		for i, wanted := part, s.gathering[side].wanted; i < len(wanted); i += parts {
			r := wanted[i]
			if int64(len(r.values)) != r.count || !within(r.values, r.min, r.max) {
				return false
			}
			sorter.sort(r.values, r.min, r.max)
		}
	}
	return true
}

func within(values []float64, low, high float64) bool {
	return vec.Best().CountInside(values, low, high) == len(values)
}

// Absorb updates the intervals, once every part has been sorted.
func (s *Search) Absorb() {
	for _, p := range s.batch {
		low, high := p.ends[0], p.ends[1]
		if p.from <= s.r && s.r <= p.to {
			s.Symmetric = [2]float64{low.exact(s.r), high.exact(s.r + s.q)}
		}
		if low.min == low.max && high.min == high.max {
			p.to = p.from
		}
		for r := p.from; r <= p.to; r++ {
			if a, b := low.exact(r), high.exact(r+s.q); b-a < s.width {
				s.Shortest, s.width = [2]float64{a, b}, b-a
			}
		}
	}
	for side := range s.gathering {
		for _, r := range s.gathering[side].wanted {
			r.values = nil
		}
		s.gathering[side].wanted = nil
	}
	s.batch = nil
}
