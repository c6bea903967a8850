package formula

// Dimension returns the number of variables that formulas imply: 3 for x1 + x[3], and 1 for x^2. It
// returns 0 if they would fit any number, as sum(x^2) does.
func Dimension(sources []Source) (_ int, err error) {
	defer catch(&err)
	u := usage{highest: 1}
	for _, source := range sources {
		u.visit(parse(&source))
	}
	if u.sized || u.whole && u.reduces {
		return 0, nil
	}
	return u.highest, nil
}

type usage struct {
	highest int  // of the variables picked by number
	whole   bool // x is used as an array
	reduces bool // a function turns an array into a number
	sized   bool // n, i or end is used
}

func (u *usage) visit(n *node) {
	switch n.kind {
	case nameNode:
		position, _ := numberedVariable(n.text)
		u.highest = max(u.highest, position)
		u.whole = u.whole || n.text == "x"
		u.sized = u.sized || n.text == "n" || n.text == "i" || n.text == "end"
	case indexNode:
		if base, index := n.operands[0], n.operands[1]; base.kind == nameNode && base.text == "x" {
			if highest, ok := highestLiteral(index); ok {
				u.highest = max(u.highest, highest)
				return
			}
			u.sized = true
		}
	case callNode:
		switch n.text {
		case "sum", "prod", "mean", "min", "max":
			u.reduces = u.reduces || len(n.operands) == 1
		}
	}
	for _, operand := range n.operands {
		u.visit(operand)
	}
}

// highestLiteral returns the last element that an index made of plain numbers picks.
func highestLiteral(index *node) (highest int, ok bool) {
	switch index.kind {
	case numberNode:
		return int(min(index.number, maxOperations)), true
	case rangeNode, listNode:
		for _, operand := range index.operands {
			position, ok := highestLiteral(operand)
			if !ok {
				return 0, false
			}
			highest = max(highest, position)
		}
		return highest, true
	}
	return 0, false
}
