package formula

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

// An expression is a random formula with its value by Go's math. The text has only the brackets that
// precedence needs.
type expression struct {
	text       string
	precedence int
	value      float64
}

const (
	choiceLevel = iota
	sumLevel
	productLevel
	signLevel
	powerLevel
	atomLevel
)

func (e expression) at(level int) string {
	if e.precedence < level {
		return "(" + e.text + ")"
	}
	return e.text
}

type generator struct {
	*rand.Rand
	x []float64
	// settle gives the value that a larger expression builds on.
	settle func(expression) float64
}

func (g generator) expression(depth int) expression {
	e := g.draw(depth)
	e.value = g.settle(e)
	return e
}

func (g generator) draw(depth int) expression {
	if depth == 0 {
		if j := g.IntN(len(g.x) + 1); j < len(g.x) {
			return expression{fmt.Sprint("x", j+1), atomLevel, g.x[j]}
		}
		number := float64(1+g.IntN(20)) / 4
		return expression{fmt.Sprint(number), atomLevel, number}
	}
	a, b := g.expression(depth-1), g.expression(g.IntN(depth))
	switch g.IntN(12) {
	case 0:
		return expression{a.at(sumLevel) + "+" + b.at(productLevel), sumLevel, a.value + b.value}
	case 1:
		return expression{a.at(sumLevel) + " - " + b.at(productLevel), sumLevel, a.value - b.value}
	case 2:
		return expression{a.at(productLevel) + "*" + b.at(signLevel), productLevel, a.value * b.value}
	case 3:
		return expression{a.at(productLevel) + "/" + b.at(signLevel), productLevel, a.value / b.value}
	case 4:
		return expression{"-" + a.at(signLevel), signLevel, -a.value}
	case 5:
		return expression{a.at(atomLevel) + "^" + b.at(signLevel), powerLevel, math.Pow(a.value, b.value)}
	case 6:
		c := g.expression(depth - 1)
		e := expression{a.at(sumLevel) + " < " + b.at(sumLevel) + " ? 1 : " + c.text, choiceLevel, math.NaN()}
		if a.value < b.value {
			e.value = 1
		} else if a.value >= b.value {
			e.value = c.value
		}
		return e
	case 7:
		k := g.IntN(3)
		value := []float64{min(a.value, b.value), max(a.value, b.value), math.Atan2(a.value, b.value)}[k]
		return expression{[]string{"min", "max", "atan2"}[k] + "(" + a.text + ", " + b.text + ")", atomLevel, value}
	}
	unary := []struct {
		name string
		f    func(float64) float64
	}{
		{"abs", math.Abs}, {"sqrt", math.Sqrt}, {"exp", math.Exp}, {"log", math.Log}, {"log10", math.Log10},
		{"sin", math.Sin}, {"cos", math.Cos}, {"tan", math.Tan}, {"asin", math.Asin}, {"acos", math.Acos},
		{"atan", math.Atan}, {"sinh", math.Sinh}, {"cosh", math.Cosh}, {"tanh", math.Tanh},
		{"floor", math.Floor}, {"ceil", math.Ceil}, {"round", math.Round},
	}
	call := unary[g.IntN(len(unary))]
	return expression{call.name + "(" + a.text + ")", atomLevel, call.f(a.value)}
}

// Each sub-expression is compiled on its own and checked, and Go then goes on from the compiled
// value. So rounding cannot pile up, and the tolerance stays tight.
func TestRandomFormulasAgreeWithGo(t *testing.T) {
	g := generator{Rand: rand.New(rand.NewPCG(1, 2))}
	for range 500 {
		x := []float64{g.NormFloat64(), g.NormFloat64(), 3 * g.Float64()}
		g.x, g.settle = x, func(e expression) float64 {
			got, err := newScope(len(x)).evaluate(e.text, x...)
			if err != nil || !same(got, e.value) && !(math.Abs(got-e.value) <= 1e-11*max(math.Abs(got), 1e-3)) {
				t.Fatalf("%s at %v = %v, %v; Go gives %v", e.text, x, got, err, e.value)
			}
			return got
		}
		g.expression(4)
	}
}
