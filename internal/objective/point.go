package objective

import (
	"github.com/tlbo-mpi/tlbo-mpi/internal/textfile"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// A Problem is what a program's objective must know of the problem around it.
type Problem struct {
	Variables []tlbo.Variable
	// Fill returns the templates at a point.
	Fill func(x []float64) ([][]byte, error)
}

// ChoiceName returns the name that a variable's value stands for.
func ChoiceName(names []string, value float64) string {
	return names[min(max(int(value), 1), len(names))-1]
}

// appendPoint writes x as a line, with choices by name, and numbers that read back to the same bits.
func (p *Problem) appendPoint(line []byte, x []float64) []byte {
	for j, v := range x {
		if j > 0 {
			line = append(line, ' ')
		}
		if j < len(p.Variables) && p.Variables[j].Choices != nil {
			line = append(line, ChoiceName(p.Variables[j].Choices, v)...)
		} else {
			line = textfile.AppendNumber(line, v)
		}
	}
	return append(line, '\n')
}
