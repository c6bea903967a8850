package benchmark

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// This file has the functions whose formulas are written out from a table or a loop.

// sum joins the terms 0 to count-1 into a formula.
func sum(count int, term func(k int) string) string {
	terms := make([]string, count)
	for k := range terms {
		terms[k] = term(k)
	}
	return strings.Join(terms, " + ")
}

func literal(values []float64) string { return strings.ReplaceAll(fmt.Sprint(values), " ", ", ") }

func foxholes() Function {
	f := fixed("foxholes", within(65536), 0.9980038377944502, []float64{-31.9783348357, -31.9783348373}, "")
	f.formulas = foxholeFormulas
	return f
}

// foxholeFormulas adds the 25 fractions over one denominator, as a division costs many products. Two
// things keep that denominator finite. Coordinates stop at ±4096, where the fractions have long been
// lost in the rounding of 1/500. And they are divided by 64, which scales each denominator exactly
// into [1e-11, 2e11].
func foxholeFormulas(int) []part {
	parts := []part{
		{"u", "min(max(x/64, -64), 64)"},
		{"holes", "[-32, -16, 0, 16, 32]/64"},
		{"across", "(u[1] - holes)^6 + [1, 2, 3, 4, 5]/64^6"},
		{"down", "(u[2] - holes)^6 + [0, 5, 10, 15, 20]/64^6"},
	}
	// fraction defines the sum of the holes from first to before last, and names its two halves.
	var fraction func(first, last int) (top, bottom string)
	fraction = func(first, last int) (top, bottom string) {
		if last-first == 1 {
			return "1", fmt.Sprintf("(across[%d] + down[%d])", first%5+1, first/5+1)
		}
		a, b := fraction(first, (first+last)/2)
		c, d := fraction((first+last)/2, last)
		top, bottom = "top"+strconv.Itoa(len(parts)), "bottom"+strconv.Itoa(len(parts))
		parts = append(parts, part{top, a + "*" + d + " + " + c + "*" + b}, part{bottom, b + "*" + d})
		return top, bottom
	}
	top, bottom := fraction(0, 25)
	return append(parts, part{text: fmt.Sprintf("1/(1/500 + %s/%s/64^6)", top, bottom)})
}

func perm() Function {
	// The cost reaches about n^(2n), which overflows from 80 variables.
	return Function{Name: "perm", Dim: 4, MinDim: 1, MaxDim: 64, definition: definition{
		// (i^j + 0.5)((x/i)^j - 1), without its division.
		formulas: func(n int) []part {
			return []part{{text: sum(n, func(j int) string {
				return fmt.Sprintf("sum((1 + 0.5/i^%[1]d)*(x^%[1]d - i^%[1]d))^2", j+1)
			})}}
		},
		domain: func(n, _ int) (float64, float64) { return -float64(n), float64(n) },
		minimum: func(n int) (float64, []float64) {
			return 0, point(n, func(i int) float64 { return float64(i) })
		},
	}}
}

var (
	langermannWeights = [5]float64{0.806, 0.517, 0.1, 0.908, 0.965}
	langermannCentres = [5][10]float64{
		{9.681, 0.667, 4.783, 9.095, 3.517, 9.325, 6.544, 0.211, 5.122, 2.020},
		{9.400, 2.041, 3.788, 7.931, 2.882, 2.672, 3.568, 1.284, 7.033, 7.374},
		{8.025, 9.152, 5.114, 7.621, 4.564, 4.711, 2.996, 6.126, 0.734, 4.982},
		{2.196, 0.415, 5.649, 6.979, 9.510, 9.166, 6.304, 6.054, 9.377, 1.426},
		{8.074, 8.777, 3.467, 1.863, 6.708, 6.349, 4.534, 0.276, 7.633, 1.567},
	}
)

func langermann(dim int) Function {
	return Function{Name: "langermann-" + strconv.Itoa(dim), Dim: dim, MinDim: 1, MaxDim: 10, definition: definition{
		formulas: func(n int) []part {
			var distances []string
			for _, centre := range langermannCentres {
				distances = append(distances, "sum((x - "+literal(centre[:n])+")^2)")
			}
			return []part{
				{"d", "[" + strings.Join(distances, ", ") + "]"},
				{text: "sum(-" + literal(langermannWeights[:]) + "*exp(-1/pi*d)*cos(pi*d))"},
			}
		},
		domain: between(0, 10), minimum: langermannMinimum, lowerOutside: true,
	}}
}

func langermannMinimum(n int) (float64, []float64) {
	switch n {
	case 2:
		return -1.0809384576510117, []float64{9.6810707098, 0.6666515427}
	case 5:
		return -0.9649999197933317, []float64{8.0739998888, 8.7770008508, 3.4670037365, 1.8630130631, 6.7079951359}
	case 10:
		return -0.965, langermannCentres[4][:]
	}
	return 0, nil
}

var (
	fletcherAngles = [10]float64{-2.7910, 2.5623, -1.0429, 0.5097, -2.8096, 1.1883, 2.0771, -2.9926, 0.0715, 0.4142}
	fletcherMatrix = [10][10]float64{
		{-79, 56, -62, -9, 92, 48, -22, -34, -39, -40},
		{91, -9, -18, -59, 99, -45, 88, -14, -29, 26},
		{-38, 8, -12, -73, 40, 26, -64, 29, -82, -32},
		{-78, -18, -49, 65, 66, -40, 88, -95, -57, 10},
		{-1, -43, 93, -18, -76, -68, -42, 22, 46, -14},
		{34, -96, 26, -56, -36, -85, -62, 13, 93, 78},
		{52, -46, -69, 99, -47, -72, -11, 55, -55, 91},
		{81, 47, 35, 55, 67, -13, 33, 14, 83, -42},
		{5, -43, -45, 46, 56, -94, -62, 52, 66, 55},
		{-50, 66, -47, -75, 89, -16, 82, 6, -85, -62},
	}
)

func fletcherPowell(dim int) Function {
	name := "fletcher-powell-" + strconv.Itoa(dim)
	return Function{Name: name, Dim: dim, MinDim: 1, MaxDim: 10, definition: definition{
		// One matrix weighs both sin(x) and cos(x), and their sum is sqrt(2)*sin(x + pi/4).
		formulas: func(n int) []part {
			squares := sum(n, func(row int) string { return "sum(" + literal(fletcherMatrix[row][:n]) + "*gap)^2" })
			return []part{
				{"gap", "sin(x + pi/4) - sin(" + literal(fletcherAngles[:n]) + " + pi/4)"},
				{text: "2*(" + squares + ")"},
			}
		},
		domain:  within(math.Pi),
		minimum: func(n int) (float64, []float64) { return 0, fletcherAngles[:n] },
	}}
}
