// Package distributions describes what is known of an input quantity: the
// probability distributions of JCGM 101 6.4, and others that laboratories use.
//
// A constructor takes the figures that a certificate or data sheet gives. Its
// errors name them as a scenario file does.
package distributions

// A Distribution is the probability distribution of one quantity. Those of this
// package are immutable, and safe to use from many goroutines.
//
// A program can supply its own, which must be safe in the same way. It is sampled
// through Quantile, and its Name is only a label.
type Distribution interface {
	// Name returns the keyword of a scenario file, such as "rectangular".
	Name() string

	// Mean returns the expectation, or NaN if there is none.
	Mean() float64

	// StdDev returns the standard deviation, or +Inf if there is none.
	StdDev() float64

	// CDF returns the probability of a value of at most x.
	CDF(x float64) float64

	// Quantile returns the least x whose CDF reaches p. Quantile(0) and
	// Quantile(1) are the ends of the support; outside [0, 1] it is NaN.
	Quantile(p float64) float64
}
