package vec

import "math"

// The portable twins of the arithmetic kernels. Reslicing the operands lets the
// compiler drop the bounds checks.

func addGo(dst, a, b []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = a[i] + b[i]
	}
}

func subGo(dst, a, b []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = a[i] - b[i]
	}
}

func mulGo(dst, a, b []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = a[i] * b[i]
	}
}

func divGo(dst, a, b []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = a[i] / b[i]
	}
}

func affineGo(dst, a []float64, k, c float64) {
	a = a[:len(dst)]
	for i := range dst {
		dst[i] = math.FMA(k, a[i], c)
	}
}

func addScaledGo(dst, a, b []float64, k float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = math.FMA(k, a[i], b[i])
	}
}

func mulAddGo(dst, a, b, c []float64) {
	a, b, c = a[:len(dst)], b[:len(dst)], c[:len(dst)]
	for i := range dst {
		dst[i] = math.FMA(a[i], b[i], c[i])
	}
}

func mulAddConstGo(dst, a, b []float64, k float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = math.FMA(a[i], b[i], k)
	}
}

func scaledMulGo(dst, a, b []float64, k float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = a[i] * b[i] * k
	}
}

func recipGo(dst, a []float64, k float64) {
	a = a[:len(dst)]
	for i := range dst {
		dst[i] = k / a[i]
	}
}

func fillGo(dst []float64, k float64) {
	for i := range dst {
		dst[i] = k
	}
}

func sqrtGo(dst, a []float64) {
	a = a[:len(dst)]
	for i := range dst {
		dst[i] = math.Sqrt(a[i])
	}
}

func absGo(dst, a []float64) {
	a = a[:len(dst)]
	for i := range dst {
		dst[i] = math.Abs(a[i])
	}
}

func floorGo(dst, a []float64) {
	a = a[:len(dst)]
	for i := range dst {
		dst[i] = math.Floor(a[i])
	}
}

func roundGo(dst, a []float64) {
	a = a[:len(dst)]
	for i := range dst {
		dst[i] = math.Round(a[i])
	}
}

func minGo(dst, a, b []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = min(a[i], b[i])
	}
}

func maxGo(dst, a, b []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = max(a[i], b[i])
	}
}

func selectLessGo(dst, a, b, x, y []float64) {
	a, b, x, y = a[:len(dst)], b[:len(dst)], x[:len(dst)], y[:len(dst)]
	for i := range dst {
		dst[i] = choose(a[i] < b[i], a[i], b[i], x[i], y[i])
	}
}

func selectLessEqualGo(dst, a, b, x, y []float64) {
	a, b, x, y = a[:len(dst)], b[:len(dst)], x[:len(dst)], y[:len(dst)]
	for i := range dst {
		dst[i] = choose(a[i] <= b[i], a[i], b[i], x[i], y[i])
	}
}

func selectEqualGo(dst, a, b, x, y []float64) {
	a, b, x, y = a[:len(dst)], b[:len(dst)], x[:len(dst)], y[:len(dst)]
	for i := range dst {
		dst[i] = choose(a[i] == b[i], a[i], b[i], x[i], y[i])
	}
}

func choose(holds bool, a, b, x, y float64) float64 {
	switch {
	case holds:
		return x
	case math.IsNaN(a) || math.IsNaN(b):
		return math.NaN()
	}
	return y
}
