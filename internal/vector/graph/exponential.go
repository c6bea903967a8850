package graph

import "math"

const (
	expLowest, expHighest = -746, 710
	// expShift leaves in the low bits a power of two, plus twice the bias of a float64's exponent.
	expShift = roundingShift + 2*1023
	ln2Rest  = 2.3190468138462996e-17

	exp2, exp3, exp4, exp5 = 0.5000000000000001, 0.1666666666666667, 0.04166666666662413, 0.008333333333326136
	exp6, exp7, exp8       = 0.001388888891721154, 0.00019841269874817515, 2.4801521299750923e-05
	exp9, exp10, exp11     = 2.75572554044176e-06, 2.7620086491464514e-07, 2.5105215165649368e-08
)

// Exp returns e to the power x.
func Exp(x Value) Value { return build(OpExp, 0, exponential(x, Const(0)), x) }

// exponential returns exp(x + correction), for a correction within x's rounding error.
func exponential(x, correction Value) Value {
	x = Min(Max(x, Const(expLowest)), Const(expHighest))
	exponent := fma(x, Const(math.Log2E), Const(expShift))
	k := Sub(exponent, Const(expShift))
	r := Add(fma(k, Const(-ln2Rest), fma(k, Const(-math.Ln2), x)), correction)
	power := polynomial(r, 1, 1, exp2, exp3, exp4, exp5, exp6, exp7, exp8, exp9, exp10, exp11)
	// Scaling by 2^k in two halves overflows and underflows as it should.
	half := shiftRight(exponent, 1)
	return Mul(Mul(power, shiftLeft(half, 52)), shiftLeft(build(OpSubInt, 0, exponent, half), 52))
}

// Log returns the natural logarithm of x.
func Log(x Value) Value {
	high, _ := logarithm(x)
	return logLimits(x, high)
}

// Log10 returns the decimal logarithm of x.
func Log10(x Value) Value {
	high, low := logarithm(x)
	rest := fma(low, Const(math.Log10E), Mul(high, Const(1.098319650216765e-17)))
	return logLimits(x, fma(high, Const(math.Log10E), rest))
}

// logLimits replaces a logarithm of x where x is not positive and finite.
func logLimits(x, log Value) Value {
	log = If(Less(x, Const(math.Inf(1))), log, x)
	return If(LessEq(x, Const(0)), If(Equal(x, Const(0)), Const(math.Inf(-1)), Const(math.NaN())), log)
}

// logarithm returns the logarithm of a positive, finite x and its rounding error, which Pow magnifies.
func logarithm(x Value) (high, low Value) {
	const (
		one, rootHalf   = 0x3ff0000000000000, 0x3fe6a09e667f3bcd
		ln2High, ln2Low = 0x1.62e42fefa2p-1, 7.371002565167799e-13
	)
	subnormal := Less(x, Const(0x1p-1022))
	moved := build(OpAddInt, 0, If(subnormal, Mul(x, Const(0x1p54)), x), bitPattern(one-rootHalf))
	// x = 2^k * (1 + f), with 1 + f between the roots of 1/2 and 2.
	k := Sub(build(OpOr, 0, shiftRight(moved, 52), Const(0x1p52)),
		If(subnormal, Const(0x1p52+1023+54), Const(0x1p52+1023)))
	f := Sub(build(OpAddInt, 0, and(moved, bitPattern(1<<52-1)), bitPattern(rootHalf)), Const(1))

	// log(1 + f) = 2 atanh(s), where s = f / (2 + f).
	divisor := Add(f, Const(2))
	s := Div(f, divisor)
	remainder := fma(Neg(s), Sub(f, Sub(divisor, Const(2))), fma(Neg(s), divisor, f))
	z := Mul(s, s)
	tail := fma(Mul(s, z), polynomial(z, 0.6666666666666666, 0.40000000000000896, 0.285714285707929,
		0.22222222394081534, 0.1818179539245811, 0.15386252931250757, 0.13268424423504332,
		0.1309022274000801), fma(remainder, Add(Sub(Const(1), s), z), Mul(k, Const(ln2Low))))

	head, lost := exactSum(Mul(k, Const(ln2High)), Add(s, s))
	return exactSum(head, Add(tail, lost))
}

// exactSum returns a + b and its rounding error, where a is 0 or the larger.
func exactSum(a, b Value) (sum, lost Value) {
	sum = Add(a, b)
	return sum, Sub(b, Sub(sum, a))
}

// Pow returns x to the power y.
func Pow(x, y Value) Value {
	const longestProduct = 64
	switch n, constant := y.Constant(); {
	case constant && n == math.Trunc(n) && math.Abs(n) <= longestProduct:
		return wholePower(x, int(n))
	case y.is(0.5):
		return Sqrt(x)
	case x.is(math.E):
		return Exp(y)
	}
	size, zero, one := Abs(x), Const(0), Const(1)
	high, low := logarithm(size)
	product := Mul(y, logLimits(size, high))
	correction := If(Less(Abs(product), Const(746)), fma(y, low, fma(y, high, Neg(product))), zero)
	power := If(Equal(size, one), one, exponential(product, correction))

	half := Mul(y, Const(0.5))
	signed := If(Equal(half, Floor(half)), power, withSignOf(x, power))
	fractional := If(Equal(x, Const(math.Inf(-1))), power, If(Less(x, zero), Const(math.NaN()), power))
	return If(Equal(y, zero), one, If(Equal(y, Floor(y)), signed, fractional))
}

func wholePower(x Value, n int) Value {
	switch {
	case n < 0:
		return Div(Const(1), wholePower(x, -n))
	case n == 0:
		return Const(1)
	case n%2 == 1:
		return Mul(wholePower(x, n-1), x)
	}
	root := wholePower(x, n/2)
	return Mul(root, root)
}

// Sinh returns the hyperbolic sine of x.
func Sinh(x Value) Value {
	z := Mul(x, x)
	series := fma(Mul(x, z), polynomial(z, 0.16666666666666666, 0.008333333333333299, 0.0001984126984132422,
		2.755731919137273e-06, 2.5052117697660347e-08, 1.605767946801234e-10, 7.746183786252816e-13), x)
	return If(Less(z, Const(1)), series, withSignOf(x, Sub(halfExponentials(x))))
}

// Cosh returns the hyperbolic cosine of x.
func Cosh(x Value) Value { return Max(Add(halfExponentials(x)), Const(1)) }

// Tanh returns the hyperbolic tangent of x.
func Tanh(x Value) Value {
	const saturated = 20
	x = Min(Max(x, Const(-saturated)), Const(saturated))
	return Div(Sinh(x), Cosh(x))
}

// halfExponentials returns exp(|x|)/2 and exp(-|x|)/2. The first stays finite where exp(|x|) does not.
func halfExponentials(x Value) (rising, falling Value) {
	large := Less(Const(700), Abs(x))
	power := Exp(If(large, Mul(Abs(x), Const(0.5)), Abs(x)))
	rising = Mul(Mul(power, Const(0.5)), If(large, power, Const(1)))
	return rising, Div(Const(0.25), rising)
}
