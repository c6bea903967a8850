package benchmark

import (
	"math"
	"slices"
	"strconv"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// All returns the functions in the paper's order. Each formula is the paper's, rearranged where that
// saves operations.
func All() []Function {
	all := []Function{
		scalable("sphere", 30, 1, definition{formulas: text("sum(x^2)"), domain: within(100), minimum: zeroAt(0)}),
		scalable("sum-squares", 30, 1, definition{
			formulas: text("sum(i*x^2)"), domain: within(10), minimum: zeroAt(0),
		}),
		fixed("beale", within(4.5), 0, []float64{3, 0.5},
			"(1.5 - x1 + x1*x2)^2 + (2.25 - x1 + x1*x2*x2)^2 + (2.625 - x1 + x1*x2*x2*x2)^2"),
		fixed("easom", within(100), -1, []float64{math.Pi, math.Pi},
			"-cos(x1)*cos(x2)*exp(-(x1 - pi)^2 - (x2 - pi)^2)"),
		fixed("matyas", within(10), 0, []float64{0, 0}, "0.26*(x1^2 + x2^2) - 0.48*x1*x2"),
		fixed("colville", within(10), 0, []float64{1, 1, 1, 1},
			"100*(x1^2 - x2)^2 + (x1 - 1)^2 + (x3 - 1)^2 + 90*(x3^2 - x4)^2"+
				" + 10.1*((x2 - 1)^2 + (x4 - 1)^2) + 19.8*(x2 - 1)*(x4 - 1)"),
		trid(6),
		trid(10),
		scalable("zakharov", 10, 1, definition{
			formulas: text("sum(x^2) + sum(0.5*i*x)^2 + sum(0.5*i*x)^4"), domain: between(-5, 10), minimum: zeroAt(0),
		}),
		scalable("schwefel-1-2", 30, 1, definition{
			formulas: text("sum(cumsum(x)^2)"), domain: within(100), minimum: zeroAt(0),
		}),
		scalable("rosenbrock", 30, 2, definition{
			formulas: text("100*sum((x[2:n] - x[1:n-1]^2)^2) + sum((x[1:n-1] - 1)^2)"),
			domain:   within(30), minimum: zeroAt(1),
		}),
		dixonPrice(),
		foxholes(),
		fixed("branin", braninDomain, 5/(4*math.Pi), []float64{math.Pi, 2.275},
			"(x2 + (5/pi - 5.1/(4*pi^2)*x1)*x1 - 6)^2 + 10*(1 - 1/(8*pi))*cos(x1) + 10"),
		fixed("bohachevsky-1", within(100), 0, []float64{0, 0},
			"x1^2 + 2*x2^2 - 0.3*cos(3*pi*x1) - 0.4*cos(4*pi*x2) + 0.7"),
		fixed("booth", within(10), 0, []float64{1, 3}, "(x1 + 2*x2 - 7)^2 + (2*x1 + x2 - 5)^2"),
		michalewicz(2),
		michalewicz(5),
		fixed("bohachevsky-2", within(100), 0, []float64{0, 0},
			"x1^2 + 2*x2^2 - 0.3*cos(3*pi*x1)*cos(4*pi*x2) + 0.3"),
		fixed("bohachevsky-3", within(100), 0, []float64{0, 0}, "x1^2 + 2*x2^2 - 0.3*cos(3*pi*x1 + 4*pi*x2) + 0.3"),
		fixed("goldstein-price", within(2), 3, []float64{0, -1},
			"(1 + (x1 + x2 + 1)^2*(19 + (x1 + x2)*(3*(x1 + x2) - 14)))"+
				" * (30 + (2*x1 - 3*x2)^2*(18 + (2*x1 - 3*x2)*(3*(2*x1 - 3*x2) - 16)))"),
		perm(),
		fixed("hartman-3", between(0, 1), -3.8627821478207554, []float64{0.1146143386, 0.5556488500, 0.8525469535},
			`-1*exp(sum(-[3, 10, 30]*(x - [0.3689, 0.1170, 0.2673])^2))
			- 1.2*exp(sum(-[0.1, 10, 35]*(x - [0.4699, 0.4387, 0.7470])^2))
			- 3*exp(sum(-[3, 10, 30]*(x - [0.1091, 0.8732, 0.5547])^2))
			- 3.2*exp(sum(-[0.1, 10, 35]*(x - [0.03815, 0.5743, 0.8828])^2))`),
		scalable("ackley", 30, 1, definition{
			formulas: text("-20*exp(-0.2/sqrt(n)*sqrt(sum(x^2))) - exp(1/n*sum(cos(2*pi*x))) + 20 + e"),
			domain:   within(32), minimum: zeroAt(0),
		}),
		scalable("penalized-2", 30, 1, definition{
			formulas: text(`0.1*(sin(3*pi*x1)^2 + sum((x[1:n-1] - 1)^2*(1 + sin(3*pi*x[2:n])^2))
				+ (x[n] - 1)^2*(1 + sin(2*pi*x[n])^2)) + 100*sum(max(abs(x) - 5, 0)^4)`),
			domain: within(50), minimum: zeroAt(1),
		}),
		langermann(2),
		langermann(5),
		langermann(10),
		fletcherPowell(5),
		fletcherPowell(10),
	}
	for k := range all {
		all[k].ID = "F" + strconv.Itoa(k+1)
	}
	return all
}

func scalable(name string, dim, minDim int, d definition) Function {
	return Function{Name: name, Dim: dim, MinDim: minDim, MaxDim: tlbo.MaxVariables, definition: d}
}

// fixed returns a function that has only the dimension of x, where it takes its least cost.
func fixed(name string, domain func(n, j int) (_, _ float64), least float64, x []float64, formula string) Function {
	return Function{Name: name, Dim: len(x), MinDim: len(x), MaxDim: len(x), definition: definition{
		formulas: text(formula), domain: domain,
		minimum: func(int) (float64, []float64) { return least, x },
	}}
}

func text(formula string) func(int) []part {
	return func(int) []part { return []part{{text: formula}} }
}

func between(lower, upper float64) func(n, j int) (_, _ float64) {
	return func(int, int) (float64, float64) { return lower, upper }
}

func within(bound float64) func(n, j int) (_, _ float64) { return between(-bound, bound) }

func braninDomain(_, j int) (lower, upper float64) {
	if j == 0 {
		return -5, 10
	}
	return 0, 15
}

func zeroAt(coordinate float64) func(int) (float64, []float64) {
	return func(n int) (float64, []float64) { return 0, slices.Repeat([]float64{coordinate}, n) }
}

// point returns the n coordinates that f gives for 1, 2, ... n.
func point(n int, f func(i int) float64) []float64 {
	x := make([]float64, n)
	for j := range x {
		x[j] = f(j + 1)
	}
	return x
}

func trid(dim int) Function {
	return scalable("trid-"+strconv.Itoa(dim), dim, 2, definition{
		formulas: text("sum(x*(x - [0, x[1:n-1]] - 2)) + n"),
		domain:   func(n, _ int) (float64, float64) { return -float64(n * n), float64(n * n) },
		minimum: func(n int) (float64, []float64) {
			x := point(n, func(i int) float64 { return float64(i * (n + 1 - i)) })
			return -float64(n * (n + 4) * (n - 1) / 6), x
		},
	})
}

func dixonPrice() Function {
	return scalable("dixon-price", 5, 2, definition{
		formulas: text("(x1 - 1)^2 + sum(i[2:n]*(2*x[2:n]^2 - x[1:n-1])^2)"),
		domain:   within(10),
		minimum: func(n int) (float64, []float64) {
			previous := 2.0
			return 0, point(n, func(int) float64 {
				previous = math.Sqrt(previous / 2)
				return previous
			})
		},
	})
}

func michalewicz(dim int) Function {
	return scalable("michalewicz-"+strconv.Itoa(dim), dim, 1, definition{
		formulas: text("-sum(sin(x)*sin(i/pi*x^2)^20)"), domain: between(0, math.Pi), lowerOutside: true,
		minimum: func(n int) (float64, []float64) {
			x := []float64{2.2029055202, math.Pi / 2, 1.2849915706, 1.9230584699, 1.7204697726}
			switch n {
			case 2:
				return -1.8013034100985525, x[:n]
			case 5:
				return -4.687658179088146, x
			}
			return 0, nil
		},
	})
}
