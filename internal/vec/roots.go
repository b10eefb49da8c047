package vec

import "math"

// cbrt refines exp(ln|x|/3) by one step of Newton's method, with an exact residual.
func cbrt(x float64) float64 {
	size := math.Abs(x)
	switch {
	case size == 0 || !(size <= math.MaxFloat64):
		return x
	case size < 0x1p-900: // the residual would underflow
		return cbrt(x*0x1p300) * 0x1p-100
	}
	y := Exp(Ln(size) / 3)
	square := float64(y * y)
	residual := math.FMA(-math.FMA(y, y, -square), y, math.FMA(-square, y, size))
	return math.Copysign(y+residual/(3*square), x)
}

func hypot(x, y float64) float64 {
	if math.IsInf(x, 0) || math.IsInf(y, 0) {
		return math.Inf(1)
	}
	large, small := max(math.Abs(x), math.Abs(y)), min(math.Abs(x), math.Abs(y))
	scale := 1.0
	switch {
	case large > 0x1p400:
		scale = 0x1p-600
	case large < 0x1p-400:
		scale = 0x1p600
	}
	large, small = large*scale, small*scale
	return math.Sqrt(math.FMA(large, large, small*small)) / scale
}
