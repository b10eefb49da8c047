package imported

import "fmt"

// Correlation writes the correlation of two inputs.
func (w *Writer) Correlation(a, b string, r float64) {
	w.ArrayTable("correlations")
	w.Set("between", Array(String(a), String(b)))
	w.Set("r", Number(r))
}

// CopulaWarning says how another tool, which gives r to its Gaussian copula
// unadjusted, differs from us on inputs that are not both normal.
func CopulaWarning(a, b, tool string) string {
	return fmt.Sprintf("%s and %s are drawn with the stated correlation coefficient; %s gives it to the copula unadjusted, "+
		"so its trials are less correlated than its linear budget assumes.", a, b, tool)
}
