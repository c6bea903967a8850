package graph

import "math"

// The polynomials in this package are Taylor series, economised with Chebyshev polynomials over the
// range of their reduced argument.

// HugeAngle is the largest angle that three terms of pi/2 reduce accurately.
const HugeAngle = 1 << 30

// Adding roundingShift to a small number rounds it to a whole one, which the sum's low bits then hold.
const roundingShift = 0x1.8p52

const (
	halfPi1, halfPi2, halfPi3 = 1.5707963267948966, 6.123233995736766e-17, -1.4973849048591698e-33

	sin1, sin2, sin3 = -0.16666666666666666, 0.008333333333330946, -0.00019841269836755419
	sin4, sin5, sin6 = 2.7557316100836803e-06, -2.5051131474663988e-08, 1.5918101877910613e-10
	cos2, cos3, cos4 = 0.041666666666666664, -0.0013888888888887395, 2.480158729876363e-05
	cos5, cos6, cos7 = -2.755731727061801e-07, 2.0876146029590015e-09, -1.1382614811253895e-11
)

// Sin returns the sine of x.
func Sin(x Value) Value { return sine(x, 0) }

// Cos returns the cosine of x.
func Cos(x Value) Value { return sine(x, 1) }

// Tan returns the tangent of x.
func Tan(x Value) Value { return Div(Sin(x), Cos(x)) }

// sine returns sin(x + quarters*pi/2). A sine and a cosine of one angle share all but the last steps.
func sine(x Value, quarters uint64) Value {
	quadrant := fma(x, Const(2/math.Pi), Const(roundingShift))
	k, r := Sub(quadrant, Const(roundingShift)), x
	for _, part := range [...]float64{halfPi1, halfPi2, halfPi3} {
		r = fma(k, Const(-part), r)
	}
	if quarters != 0 {
		quadrant = build(OpAddInt, 0, quadrant, bitPattern(quarters))
	}
	z := Mul(r, r)
	sin := fma(Mul(r, z), polynomial(z, sin1, sin2, sin3, sin4, sin5, sin6), r)
	cos := polynomial(z, 1, -0.5, cos2, cos3, cos4, cos5, cos6, cos7)
	value := withSignOf(shiftLeft(quadrant, 62), build(OpIfSign, 0, shiftLeft(quadrant, 63), cos, sin))
	return build(OpSine, quarters, value, x)
}

// Atan returns the arc tangent of x.
func Atan(x Value) Value {
	const tanEighth = math.Sqrt2 - 1
	a, one := Abs(x), Const(1)
	byRange := func(low, middle, high Value) Value {
		return If(Less(Const(1/tanEighth), a), high, If(Less(Const(tanEighth), a), middle, low))
	}
	t := Div(byRange(a, Sub(a, one), Const(-1)), byRange(one, Add(a, one), a))
	z := Mul(t, t)
	angle := fma(Mul(t, z), polynomial(z, -0.3333333333333333, 0.19999999999995643, -0.14285714284690054,
		0.11111111016993042, -0.09090904643318888, 0.07692184597340589, -0.06664529928267222,
		0.058582992548110675, -0.05086189029096897, 0.039251789809503355, -0.019200190093082433), t)
	return withSignOf(x, Add(angle, byRange(Const(0), Const(math.Pi/4), Const(math.Pi/2))))
}

// Atan2 returns the angle of the point (x, y).
func Atan2(y, x Value) Value {
	rise, run := Abs(y), Abs(x)
	// 0/0 and Inf/Inf have slopes 0 and 1.
	angle := Atan(If(Equal(rise, run), build(OpMin, 0, Ceil(rise), Const(1)), Div(rise, run)))
	return withSignOf(y, build(OpIfSign, 0, x, Sub(Const(math.Pi), angle), angle))
}

// Asin returns the arc sine of x.
func Asin(x Value) Value { return Atan(Div(x, Sqrt(fma(Neg(x), x, Const(1))))) }

// Acos returns the arc cosine of x.
func Acos(x Value) Value {
	return Mul(Const(2), Atan(Sqrt(Div(Sub(Const(1), x), Add(Const(1), x)))))
}
