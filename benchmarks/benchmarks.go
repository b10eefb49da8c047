// Package benchmarks holds the workloads behind montegum bench and go test -bench.
// peers.py does the same work in NumPy and Numba, and compare.py prints the ratios.
package benchmarks

import "embed"

// Workloads holds a scenario file for each workload, such as dumas.toml.
//
//go:embed *.toml
var Workloads embed.FS
