package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"slices"
	"strings"
)

// stops ends the signature of a kernel that stops short of a rare argument, and
// says how many values it has left.
const stops = " (left int)"

// parameters returns the names of all the parameters, and of the slices among them.
func (k kernel) parameters() (all, slices []string) {
	expr, err := parser.ParseExpr("func" + k.signature)
	check(err)
	for _, field := range expr.(*ast.FuncType).Params.List {
		for _, name := range field.Names {
			all = append(all, name.Name)
			if _, ok := field.Type.(*ast.ArrayType); ok {
				slices = append(slices, name.Name)
			}
		}
	}
	return all, slices
}

func declarations(kernels []kernel) string {
	var b strings.Builder
	for _, k := range kernels {
		for _, set := range []isa{avx2, avx512} {
			fmt.Fprintf(&b, "\n//go:noescape\nfunc %s%s%s\n", k.name, set.name, k.signature)
		}
	}
	return b.String()
}

// dispatch returns a method of Set for each kernel. A switch is used, since a
// table of functions would make every argument escape to the heap.
func dispatch(kernels []kernel, withAssembly bool) string {
	var b strings.Builder
	for _, k := range kernels {
		all, operands := k.parameters()
		signature, stopping := strings.CutSuffix(k.signature, stops)
		call := func(set string) string { return k.name + set + "(" + strings.Join(all, ", ") + ")" }
		verb := ""
		if strings.HasSuffix(signature, " int)") {
			verb = "return "
		}

		fmt.Fprintf(&b, "\nfunc (set *Set) %s%s {\n", k.name, signature)
		fmt.Fprintf(&b, "checkLengths(len(%s), %s)\n", operands[0], shortest(operands))
		switch {
		case !withAssembly:
			fmt.Fprintf(&b, "%s%s\n", verb, call("Go"))
		case stopping:
			fmt.Fprintf(&b, resume, call("AVX512"), call("AVX2"), k.name,
				strings.Join(slices.Replace(suffixed(all, operands, "[from:]"), 0, 1, "dst[from:to]"), ", "),
				strings.Join(operands, ", "), strings.Join(suffixed(operands, operands, "[to:]"), ", "), call("Go"))
		default:
			fmt.Fprintf(&b, "switch set.isa {\ncase avx512:\n%[1]s%s\ncase avx2:\n%[1]s%[3]s\ndefault:\n%[1]s%[4]s\n}\n",
				verb, call("AVX512"), call("AVX2"), call("Go"))
		}
		b.WriteString("}\n")
	}
	return b.String()
}

// resume lets the twin finish the Step at which the assembly stopped.
const resume = `for set.isa != portable {
	var left int
	if set.isa == avx512 {
		left = %s
	} else {
		left = %s
	}
	if left == 0 {
		return
	}
	from := len(dst) - left
	to := from&^(Step-1) + Step
	%sGo(%s)
	%s = %s
}
%s
`

func shortest(operands []string) string {
	if len(operands) > 1 {
		operands = operands[1:]
	}
	lengths := "len(" + strings.Join(operands, "), len(") + ")"
	if len(operands) == 1 {
		return lengths
	}
	return "min(" + lengths + ")"
}

// suffixed returns names, with the suffix after those that are among some.
func suffixed(names, some []string, suffix string) []string {
	names = slices.Clone(names)
	for i, name := range names {
		if slices.Contains(some, name) {
			names[i] += suffix
		}
	}
	return names
}
