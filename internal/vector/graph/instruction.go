package graph

import "math"

// An Op is a primitive operation on up to four operands a, b, c and d.
type Op uint8

// The primitives. Bit and integer operations act on a float64's bits.
const (
	OpInput Op = iota // variable number Immediate
	OpConst           // the float64 whose bits are Immediate
	OpAdd
	OpSub
	OpMul
	OpDiv
	OpSqrt
	OpFMA // a*b + c, rounded once
	OpMin // a if a < b, else b
	OpMax // a if a > b, else b
	OpFloor
	OpCeil
	OpAnd
	OpOr
	OpXor
	OpAddInt
	OpSubInt
	OpShiftLeft  // by Immediate
	OpShiftRight // by Immediate
	OpIfLess     // c if a < b, else d
	OpIfLessEq   // c if a <= b, else d
	OpIfEqual    // c if a == b, else d
	OpIfSign     // b if a's sign bit is set, else c

	// These two name a function of b that a spells out in the primitives above. Vector code takes a;
	// plain Go is faster going from b.
	OpExp
	OpSine // of b plus Immediate quarter turns; a is right only while |b| <= HugeAngle
)

// An Instruction is an operation on the results of earlier instructions.
type Instruction struct {
	Immediate uint64
	Args      [4]int32
	Op        Op
}

// Commutes reports whether the first two operands may swap.
func (op Op) Commutes() bool {
	switch op {
	case OpAdd, OpMul, OpFMA, OpAnd, OpOr, OpXor, OpAddInt, OpIfEqual:
		return true
	}
	return false
}

// Operands returns the Args that the operation uses.
func (in *Instruction) Operands() []int32 {
	switch in.Op {
	case OpInput, OpConst:
		return nil
	case OpSqrt, OpFloor, OpCeil, OpShiftLeft, OpShiftRight:
		return in.Args[:1]
	case OpFMA, OpIfSign:
		return in.Args[:3]
	case OpIfLess, OpIfLessEq, OpIfEqual:
		return in.Args[:4]
	}
	return in.Args[:2]
}

// Apply is the definition of every operation but OpInput. A back end must give these bits, though
// any NaN may stand for any other.
func (in *Instruction) Apply(a, b, c, d float64) float64 {
	bits, float := math.Float64bits, math.Float64frombits
	switch in.Op {
	case OpConst:
		return float(in.Immediate)
	case OpAdd:
		return a + b
	case OpSub:
		return a - b
	case OpMul:
		return a * b
	case OpDiv:
		return a / b
	case OpSqrt:
		return math.Sqrt(a)
	case OpFMA:
		return math.FMA(a, b, c)
	case OpMin:
		return choose(a < b, a, b)
	case OpMax:
		return choose(a > b, a, b)
	case OpFloor:
		return math.Floor(a)
	case OpCeil:
		return math.Ceil(a)
	case OpAnd:
		return float(bits(a) & bits(b))
	case OpOr:
		return float(bits(a) | bits(b))
	case OpXor:
		return float(bits(a) ^ bits(b))
	case OpAddInt:
		return float(bits(a) + bits(b))
	case OpSubInt:
		return float(bits(a) - bits(b))
	case OpShiftLeft:
		return float(bits(a) << in.Immediate)
	case OpShiftRight:
		return float(bits(a) >> in.Immediate)
	case OpIfLess:
		return choose(a < b, c, d)
	case OpIfLessEq:
		return choose(a <= b, c, d)
	case OpIfEqual:
		return choose(a == b, c, d)
	case OpIfSign:
		return choose(math.Signbit(a), b, c)
	case OpExp:
		return Exponential(b)
	case OpSine:
		return Sine(b, in.Immediate)
	}
	panic("graph: an input has no value of its own")
}

func choose(condition bool, yes, no float64) float64 {
	if condition {
		return yes
	}
	return no
}
