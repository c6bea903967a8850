package formula

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/graph"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

func newScope(n int) *Scope {
	g := graph.New()
	return NewScope(g, Inputs(g, n))
}

func (s *Scope) valuesAt(x []float64, outputs ...graph.Value) []float64 {
	out := make([]float64, len(outputs))
	s.graph.Function(len(x), outputs...).Eval(x, out)
	return out
}

func (s *Scope) evaluate(text string, x ...float64) (float64, error) {
	value, err := s.Number(Source{Text: text})
	if err != nil {
		return 0, err
	}
	return s.valuesAt(x, value)[0], nil
}

func same(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }

func TestValues(t *testing.T) {
	nan := math.NaN()
	for text, want := range map[string]float64{
		// Precedence.
		"-x1^2": -4, "2^3^2": 512, "2^-1": 0.5, "x1**-x1": 0.25, "-x1*-x2": 6, "x3 - x2 - x1": 0, "12/x1/x2": 2,
		"1 + x1 < x3 - 1": 1, "x1 > 5 ? 1 : x2 > 2 ? 2 : 3": 2, "+x1": 2, "1.5e1 + .5 + 2. + 1E-1*10": 18.5,
		// Arrays.
		"sum(x)": 10, "prod(x)": 30, "mean(x[1:2])": 2.5, "min(x)": 2, "max(x)": 5, "sum(i*x)": 23, "x[n]": 5,
		"sum(cumsum(x))": 17, "sum(max(x, 3, [0, 4, 0]))": 12, "x[end - 1]": 3, "sum(x[[1, 3]])": 7,
		"x[n:-1:1][1]": 5, "sum([1, x[2:n], 1:3])": 15, "sum(x[4:n]) + prod([])": 1, "sum(x .* x .^ 2)": 160,
		"x[n > 2 ? 2 : 1]": 3, "sum(1:2:6)": 9, "(x^2)[2]": 9, "sum(x[i])": 10,
		"sum(100*(x[2:n] - x[1:n-1]^2)^2 + (x[1:n-1] - 1)^2)": 1705,
		"sum([1e16, 1, 1, -1e16])":                            0, // from left to right
		// Conditions.
		"sum(x > 2)": 2, "1 < x1 < 3": 1, "1 < x3 < 3": 0, "x1 == 2 && x2 != 2": 1, "x1 >= 3 || x2 <= 2": 0,
		"sum(x >= 3 ? x : 0)": 8, "x1 - 2 ? 7 : 8": 8, "x1 || 0 && 0": 1,
		// A NaN shows wherever it bears on the result, and nowhere else.
		"sqrt(-x1) < 1": nan, "sqrt(-x1) >= 1 ? 1 : 2": nan, "sqrt(-x1) != 1": nan, "sqrt(-x1) ? 1 : 2": nan,
		"min(sqrt(-x1), 1)": nan, "max(1, sqrt(-x1))": nan, "x1 < 0 ? sqrt(-x1) : 4": 4,
		"x1 < 0 && log(-x1) < 1": 0, "x1 > 0 || log(-x1) < 1": 1, "1/(x1 - 2) == 1/(x1 - 2)": 1,
		// Pasted from a page.
		"x1 − 3×x2 ÷ 9": 1, "x₁² + 𝑥2⁻¹·3": 5, "1e−1*10\u00a0+\u200b1": 2, "（x1＋1）ˆ2": 9, "π - pi": 0, "x1 ≤ 2": 1,
	} {
		got, err := newScope(3).evaluate(text, 2, 3, 5)
		if err != nil || !same(got, want) {
			t.Errorf("%s = %v, %v; want %v", text, got, err, want)
		}
	}
}

// In each case, ‸ marks where the caret belongs.
func TestErrorsPointAtTheFaultAndNameACure(t *testing.T) {
	for marked, want := range map[string]string{
		"x[‸0]": "indices start at 1", "‸x0": "indices start at 1", "‸x4": "no element 4, as x has 3",
		"2‸x": "write 2*x", "(x1)‸(x2)": "operator is missing", "2‸e": "write 2*e", "1‸d5": "write e",
		"‸x1x2": "write x1*x2", "‸x_1": `"x1"`, "‸X2": `"x2"`, "‸y": "variables are x1", "‸Pi": `"pi"`,
		"‸sqr(x1)": "a^2", "‸sqrtt(x1)": `"sqrt"`, "‸ln(x1)": "log(a)", "‸x(1)": "x[1]", "‸x1(2)": "x1*(",
		"sin ‸x1": "sin(...)", "‸sin": "sin(...)", "sqrt(1,‸5)": "one argument", "‸atan2(x1)": "two arguments",
		"‸sum()": "nothing to work on", "sum(x ‸+ x[2:n])": "differ in length, 3 and 2", "‸x^2": "sum(...)",
		"‸(x1": "never closed", "x1‸)": "closes nothing", "(x1‸]": "does not match", "x1 ‸+": "ends after",
		"x1 + ‸* 2": "missing before", "1‸,5": "decimals", "‸": "empty", "x1 ‸= 2": `"=="`, "x1 ‸? 1": `no ":"`,
		"x[‸1.5]": "whole number", "x[‸x1]": "cannot depend", "x[1:‸]": "both its ends", "x[‸3:1]": "n:-1:1",
		"x[1‸, 2]": "one index", "‸min(x[2:1])": "empty", "‸1e999": "too large", "‸1.2.3": "not a number",
		"‸|x1|": "abs(a)", "‸“x1”": "quotes", "np‸.sin(x1)": "prefix", "x1 ‸if x2 else 0": "c ? a : b",
		"x1 + ‸\xff": "UTF-8", "x1 + ‸５": "digits", "sum(‸1:1e18)": "operations", "‸end": "unknown name",
	} {
		text := strings.Replace(marked, "‸", "", 1)
		_, err := newScope(3).Number(Source{Text: text})
		var fault *Error
		if !errors.As(err, &fault) || fault.Offset != strings.Index(marked, "‸") ||
			!strings.Contains(fault.Message, want) {
			t.Errorf("%s: got %v\nwant %s", marked, err, want)
		}
	}
}

func TestErrorLayout(t *testing.T) {
	long := strings.Repeat("1+", 100)
	for text, want := range map[string]string{
		"x1 + $":           "    x1 + $\n         ^",
		"半径\t+ $":          "    半径 + $\n           ^",
		"1 +\n  2 + $\n+3": "    2 + $\n        ^",
		"x1\x1b[2J":        "    x1\ufffd[2J\n      ^",
		long + "$" + long:  "    ..." + long[:48] + "$" + long[:47] + "...\n" + strings.Repeat(" ", 55) + "^",
	} {
		_, err := newScope(1).Number(Source{Label: "cost", Text: text})
		if head, got, _ := strings.Cut(err.Error(), "\n"); got != want || !strings.HasPrefix(head, "cost: ") {
			t.Errorf("got\n%v\nwant\n%s", err, want)
		}
	}
}

func TestOwnNamesHideBuiltInOnes(t *testing.T) {
	s := newScope(4)
	s.Bind("e", s.x[:1])
	s.Bind("µ", s.x[1:2])
	s.Bind("x", s.x[2:])
	s.Define("sum", Source{Text: "n + e"})
	s.Define("n", Source{Text: "100*μ"})
	if got, err := s.evaluate("sum + sum(x) + 1000*x1", 1, 2, 3, 4); got != 3208 {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestCycleIsSpeltOut(t *testing.T) {
	s := newScope(1)
	for name, text := range map[string]string{"a": "b", "b": "1 + c", "c": "2*b"} {
		s.Define(name, Source{Label: name, Text: text})
	}
	if err := s.Check("a"); err == nil || !strings.HasPrefix(err.Error(), "c: ") ||
		!strings.Contains(err.Error(), "circle, b -> c -> b") {
		t.Error(err)
	}
}

func TestConstraints(t *testing.T) {
	s := newScope(2)
	got, err := s.Constraints([]Source{{Text: " x1 >= 5"}, {Text: "(x1 == x2)"}, {Text: "x2 = 1"},
		{Text: "0 <= (x1 + x2)\n <= 4"}, {Text: "x <= [0, 9]"}})
	if err != nil {
		t.Fatal(err)
	}
	want := []tlbo.Constraint{
		{Name: "x1 >= 5"}, {Name: "x1 == x2", Equality: true}, {Name: "x2 = 1", Equality: true},
		{Name: "0 <= (x1 + x2)"}, {Name: "(x1 + x2) <= 4"},
		{Name: "x <= [0, 9] (element 1)"}, {Name: "x <= [0, 9] (element 2)"},
	}
	values := s.valuesAt([]float64{2, 3}, got.Values...)
	if !slices.Equal(got.Descriptions, want) || !slices.Equal(values, []float64{3, -1, 2, -5, 1, 2, -6}) {
		t.Errorf("got %v = %v", got.Descriptions, values)
	}
	for text, want := range map[string]string{
		"x1": "<= 0", "x1 < 1": `"<="`, "x1 > 1": `">="`, "x1 != 1": "abs(", "x1 <= 1 && x2 <= 1": "of its own",
		"x1 <= 1 || x2 <= 1": "min(a, b)",
	} {
		if _, err := newScope(2).Constraints([]Source{{Text: text}}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestDimension(t *testing.T) {
	for text, want := range map[string]int{
		"x1 + x[3]": 3, "x^2": 1, "max(x, 2)": 1, "sum(x[1:4])": 4, "sum(x^2)": 0, "x[n]": 0, "x1*sum(i)": 0,
		"x[1 + 1]": 0,
	} {
		if got, err := Dimension([]Source{{Text: text}}); got != want || err != nil {
			t.Errorf("%s implies %d, %v; want %d", text, got, err, want)
		}
	}
}

func TestConstant(t *testing.T) {
	for text, want := range map[string]float64{"1.5": 1.5, "−pi/2": -math.Pi / 2, "-inf": math.Inf(-1)} {
		if got, err := Constant(Source{Text: text}); got != want || err != nil {
			t.Errorf("%s = %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"x1", "n", "sum(x)", "[1, 2]", ""} {
		if got, err := Constant(Source{Text: text}); err == nil {
			t.Errorf("%s = %v", text, got)
		}
	}
}

func TestLimits(t *testing.T) {
	const many = 5 * maxNesting
	for _, c := range []struct{ text, want string }{
		{strings.Repeat("(", many), "nests"},
		{strings.Repeat("-", many) + "1", "nests"},
		{strings.Repeat("2^", many) + "1", "nests"},
		{strings.Repeat("1?1:", many) + "1", "nests"},
		{"x" + strings.Repeat("[1]", many), "nests"},
		{strings.Repeat(" ", maxText) + "1", "limit"},
	} {
		if _, err := newScope(1).Number(Source{Text: c.text}); !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("%.20s: got %v, want %s", c.text, err, c.want)
		}
	}
	s := newScope(1)
	for k := range maxDepth + 1 {
		s.Define(fmt.Sprint("a", k), Source{Text: fmt.Sprint("a", k+1)})
	}
	if err := s.Check("a0"); !strings.Contains(fmt.Sprint(err), "nest more than") {
		t.Error(err)
	}
}

func TestGraphGrowsLinearly(t *testing.T) {
	const n = 10_000
	var terms []string
	for j := range n {
		terms = append(terms, fmt.Sprintf("x%d^2", j+1))
	}
	for text, want := range map[string]float64{strings.Join(terms, " + "): n, "sum(cumsum(x))": n * (n + 1) / 2} {
		s := newScope(n)
		got, err := s.evaluate(text, slices.Repeat([]float64{1}, n)...)
		if got != want || s.graph.Len() > 3*n {
			t.Errorf("%.20s = %v, %v, in %d operations", text, got, err, s.graph.Len())
		}
	}
}

func FuzzFormula(f *testing.F) {
	for _, seed := range []string{
		"sum(100*(x[2:n] - x[1:n-1]^2)^2)", "x1 < 2 && x2 ? -a : [1, 2][end]", "0 <= x₁² ≤ atan2(1e−3, π)",
		"max(cumsum(x[n:-1:1]), 1)[2] == mean([])",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		scope := func() *Scope {
			s := newScope(3)
			s.operations = maxOperations - 10_000 // keeps each try quick
			s.Define("a", Source{Text: text})
			return s
		}
		sources := []Source{{Text: text}}
		_, costErr := scope().evaluate(text, 1, -2, 0.5)
		constraints, constraintErr := scope().Constraints(sources)
		if len(constraints.Values) != len(constraints.Descriptions) {
			t.Error("a constraint has no name")
		}
		_, dimensionErr := Dimension(sources)
		for _, err := range []error{costErr, constraintErr, dimensionErr} {
			if err != nil && (len(err.Error()) > 4000 || strings.Count(err.Error(), "\n") > 2) {
				t.Errorf("an unreadable error: %v", err)
			}
		}
	})
}

func BenchmarkCompile(b *testing.B) {
	for _, n := range []int{1000, 10_000, 100_000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				if _, err := newScope(n).Number(Source{Text: "sum(100*(x[2:n] - x[1:n-1]^2)^2)"}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
