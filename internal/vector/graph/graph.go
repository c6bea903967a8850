// Package graph builds an objective from primitive operations that round the same on every CPU.
// Constants fold and equal sub-expressions are shared as it goes. The elementary functions are
// written once, in those primitives, so every back end gives them the same bits.
package graph

import "math"

// A Graph holds the operations built so far. It is not safe for concurrent use.
type Graph struct {
	nodes  []Instruction
	depths []int32
	ids    map[Instruction]int32
}

// A Value is a constant, or the result of an operation in a graph. The zero Value is the constant 0.
type Value struct {
	graph    *Graph // nil for a constant
	id       int32
	constant float64
}

// New returns an empty graph.
func New() *Graph { return &Graph{ids: map[Instruction]int32{}} }

// Const returns a constant. Functions of constants are constants, and need no graph.
func Const(c float64) Value { return Value{constant: c} }

// Constant returns the value's number, if it depends on no input.
func (v Value) Constant() (float64, bool) { return v.constant, v.graph == nil }

// Input returns variable j, counted from 0.
func (g *Graph) Input(j int) Value {
	return Value{graph: g, id: g.intern(Instruction{Op: OpInput, Immediate: uint64(j)})}
}

// Len returns the number of distinct operations so far.
func (g *Graph) Len() int { return len(g.nodes) }

func (g *Graph) intern(node Instruction) int32 {
	if id, ok := g.ids[node]; ok {
		return id
	}
	var depth int32
	for _, arg := range node.Operands() {
		depth = max(depth, g.depths[arg]+1)
	}
	id := int32(len(g.nodes))
	g.nodes, g.depths, g.ids[node] = append(g.nodes, node), append(g.depths, depth), id
	return id
}

func (g *Graph) idOf(v Value) int32 {
	if v.graph == nil {
		return g.intern(Instruction{Op: OpConst, Immediate: math.Float64bits(v.constant)})
	}
	return v.id
}

// build applies an operation: at once if its operands are constants, else by adding it to their graph.
func build(op Op, immediate uint64, operands ...Value) Value {
	var g *Graph
	var constants [4]float64
	for k, operand := range operands {
		if constants[k] = operand.constant; operand.graph != nil {
			g = operand.graph
		}
	}
	node := Instruction{Op: op, Immediate: immediate}
	if g == nil {
		return Const(node.Apply(constants[0], constants[1], constants[2], constants[3]))
	}
	for k, operand := range operands {
		node.Args[k] = g.idOf(operand)
	}
	if op.Commutes() && node.Args[0] > node.Args[1] {
		node.Args[0], node.Args[1] = node.Args[1], node.Args[0]
	}
	return Value{graph: g, id: g.intern(node)}
}

func (v Value) is(c float64) bool { return v.graph == nil && v.constant == c }
