package simd

// ToRows copies learners out of their blocks, each to Width consecutive values, from where Gather can
// fetch any of them with a few loads.
func (k *Kernels) ToRows(rows []float64, blocks []Vector, n int) {
	blocks = k.span(blocks, n)
	rows = rows[:len(blocks)*Lanes]
	switch k.Level {
	case AVX512:
		toRowsAVX512(&rows[0], &blocks[0], n, k.Width)
	case AVX2:
		toRowsAVX2(&rows[0], &blocks[0], n, k.Width)
	default:
		for i := range Blocks(n) * Lanes {
			row, block, lane := rows[i*k.Width:][:k.Width], k.From(blocks, i), uint(i)%Lanes
			for j := 0; j < len(row); j += 4 {
				to, from := (*[4]float64)(row[j:]), (*[4]Vector)(block[j:])
				to[0], to[1], to[2], to[3] = from[0][lane], from[1][lane], from[2][lane], from[3][lane]
			}
		}
	}
}

// Gather fills blocks with the rows that indices name. Those of unused lanes must be valid too.
func (k *Kernels) Gather(blocks []Vector, rows []float64, indices []uint64, n int) {
	blocks, indices = k.span(blocks, n), indices[:Blocks(n)*Lanes]
	switch k.Level {
	case AVX512:
		gatherAVX512(&blocks[0], &rows[0], &indices[0], n, k.Width)
	case AVX2:
		gatherAVX2(&blocks[0], &rows[0], &indices[0], n, k.Width)
	default:
		for i, index := range indices {
			row, block, lane := rows[int(index)*k.Width:][:k.Width], k.From(blocks, i), uint(i)%Lanes
			for j := 0; j < len(row); j += 4 {
				to, from := (*[4]Vector)(block[j:]), (*[4]float64)(row[j:])
				to[0][lane], to[1][lane], to[2][lane], to[3][lane] = from[0], from[1], from[2], from[3]
			}
		}
	}
}
