package graph

import "math"

const signBit = 1 << 63

// Add returns a + b.
func Add(a, b Value) Value {
	switch {
	case a.is(0) && b.graph != nil:
		return b
	case b.is(0) && a.graph != nil:
		return a
	}
	return build(OpAdd, 0, a, b)
}

// Sub returns a - b.
func Sub(a, b Value) Value {
	if b.is(0) {
		return a
	}
	return build(OpSub, 0, a, b)
}

// Mul returns a * b.
func Mul(a, b Value) Value {
	switch {
	case a.is(1):
		return b
	case b.is(1):
		return a
	}
	return build(OpMul, 0, a, b)
}

// Div returns a / b. It multiplies instead where that is exact.
func Div(a, b Value) Value {
	if c, ok := b.Constant(); ok {
		if fraction, exponent := math.Frexp(c); math.Abs(fraction) == 0.5 && exponent > -1000 {
			return Mul(a, Const(1/c))
		}
	}
	return build(OpDiv, 0, a, b)
}

// Neg returns -a.
func Neg(a Value) Value { return xor(a, bitPattern(signBit)) }

// Abs returns |a|.
func Abs(a Value) Value { return and(a, bitPattern(signBit-1)) }

// Sqrt returns the square root of a.
func Sqrt(a Value) Value { return build(OpSqrt, 0, a) }

// Floor rounds a down.
func Floor(a Value) Value { return build(OpFloor, 0, a) }

// Ceil rounds a up.
func Ceil(a Value) Value { return build(OpCeil, 0, a) }

// Round rounds a to the nearest whole number, halves away from zero.
func Round(a Value) Value {
	whole := Floor(Abs(a))
	return withSignOf(a, If(LessEq(Const(0.5), Sub(Abs(a), whole)), Add(whole, Const(1)), whole))
}

// Min returns the lesser of a and b, or NaN if either is.
func Min(a, b Value) Value { return extreme(OpMin, a, b) }

// Max returns the greater of a and b, or NaN if either is.
func Max(a, b Value) Value { return extreme(OpMax, a, b) }

// extreme makes up for the primitive, which passes on a NaN only from its second operand.
func extreme(op Op, a, b Value) Value {
	if b.graph == nil {
		a, b = b, a
	}
	return If(Equal(a, a), build(op, 0, a, b), a)
}

// A Condition is a comparison. As in Go, only NotEqual holds for NaN.
type Condition struct {
	op      Op
	a, b    Value
	negated bool
}

// Less is a < b.
func Less(a, b Value) Condition { return Condition{op: OpIfLess, a: a, b: b} }

// LessEq is a <= b.
func LessEq(a, b Value) Condition { return Condition{op: OpIfLessEq, a: a, b: b} }

// Equal is a == b.
func Equal(a, b Value) Condition { return Condition{op: OpIfEqual, a: a, b: b} }

// NotEqual is a != b.
func NotEqual(a, b Value) Condition { return Condition{op: OpIfEqual, a: a, b: b, negated: true} }

// If returns yes where the condition holds, and no elsewhere.
func If(c Condition, yes, no Value) Value {
	if c.negated {
		yes, no = no, yes
	}
	if c.a.graph != nil || c.b.graph != nil {
		return build(c.op, 0, c.a, c.b, yes, no)
	}
	if build(c.op, 0, c.a, c.b, Const(1), Const(0)).is(1) {
		return yes
	}
	return no
}

func fma(a, b, c Value) Value               { return build(OpFMA, 0, a, b, c) }
func and(a, b Value) Value                  { return build(OpAnd, 0, a, b) }
func xor(a, b Value) Value                  { return build(OpXor, 0, a, b) }
func shiftLeft(a Value, bits uint64) Value  { return build(OpShiftLeft, bits, a) }
func shiftRight(a Value, bits uint64) Value { return build(OpShiftRight, bits, a) }
func bitPattern(bits uint64) Value          { return Const(math.Float64frombits(bits)) }

// withSignOf negates v where the sign bit of sign is set.
func withSignOf(sign, v Value) Value { return xor(v, and(sign, bitPattern(signBit))) }

// polynomial evaluates c[0] + c[1]*x + ... by Horner's rule.
func polynomial(x Value, c ...float64) Value {
	sum := Const(c[len(c)-1])
	for k := len(c) - 2; k >= 0; k-- {
		sum = fma(sum, x, Const(c[k]))
	}
	return sum
}
