package vec

// Add sets dst = a + b.
func (set *Set) Add(dst, a, b []float64) { set.add(dst, a, b) }

// Sub sets dst = a − b.
func (set *Set) Sub(dst, a, b []float64) { set.sub(dst, a, b) }

// Mul sets dst = a·b.
func (set *Set) Mul(dst, a, b []float64) { set.mul(dst, a, b) }

// Div sets dst = a/b.
func (set *Set) Div(dst, a, b []float64) { set.div(dst, a, b) }

// Affine sets dst = k·a + c, rounded once.
func (set *Set) Affine(dst, a []float64, k, c float64) { set.affine(dst, a, k, c) }

// AddScaled sets dst = k·a + b, rounded once.
func (set *Set) AddScaled(dst, a []float64, k float64, b []float64) { set.addScaled(dst, a, b, k) }

// MulAdd sets dst = a·b + c, rounded once.
func (set *Set) MulAdd(dst, a, b, c []float64) { set.mulAdd(dst, a, b, c) }

// MulAddConst sets dst = a·b + k, rounded once.
func (set *Set) MulAddConst(dst, a, b []float64, k float64) { set.mulAddConst(dst, a, b, k) }

// ScaledMul sets dst = (a·b)·k.
func (set *Set) ScaledMul(dst, a, b []float64, k float64) { set.scaledMul(dst, a, b, k) }

// Recip sets dst = k/a.
func (set *Set) Recip(dst, a []float64, k float64) { set.recip(dst, a, k) }

// Fill sets dst = k.
func (set *Set) Fill(dst []float64, k float64) { set.fill(dst, k) }

// Sqrt sets dst = √a.
func (set *Set) Sqrt(dst, a []float64) { set.sqrt(dst, a) }

// Abs sets dst = |a|.
func (set *Set) Abs(dst, a []float64) { set.abs(dst, a) }

// Floor rounds a down to an integer.
func (set *Set) Floor(dst, a []float64) { set.floor(dst, a) }

// Round rounds a to the nearest integer, halves away from zero.
func (set *Set) Round(dst, a []float64) { set.round(dst, a) }

// Min sets dst to the smaller of a and b, or NaN if either is. −0 is below +0.
func (set *Set) Min(dst, a, b []float64) { set.min(dst, a, b) }

// Max sets dst to the larger of a and b, or NaN if either is. +0 is above −0.
func (set *Set) Max(dst, a, b []float64) { set.max(dst, a, b) }

// SelectLess sets dst to x where a < b, to NaN where a or b is NaN, and to y elsewhere.
func (set *Set) SelectLess(dst, a, b, x, y []float64) { set.selectLess(dst, a, b, x, y) }

// SelectLessEqual is SelectLess for a ≤ b.
func (set *Set) SelectLessEqual(dst, a, b, x, y []float64) { set.selectLessEqual(dst, a, b, x, y) }

// SelectEqual is SelectLess for a = b.
func (set *Set) SelectEqual(dst, a, b, x, y []float64) { set.selectEqual(dst, a, b, x, y) }
