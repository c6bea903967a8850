//go:build unix && !purego

package program

import "slices"

const vacant = -1

// An allocator keeps track of where each value is. When registers run out, it gives up the value that
// is needed last.
type allocator struct {
	encoder
	holders []int32   // the value in each register
	places  []int8    // the register of each value
	homes   []operand // the copy of each value in memory, if it has one
	next    []int32   // when each value is needed next
	spills  slotPool
}

func (a *allocator) held(value int32) bool { return a.places[value] != vacant }

// anywhere returns a value as an operand that may be in memory.
func (a *allocator) anywhere(value int32) operand {
	if a.held(value) {
		return inRegister(uint8(a.places[value]))
	}
	return a.homes[value]
}

// register returns a value in a register.
func (a *allocator) register(value int32) uint8 {
	if !a.held(value) {
		a.load(a.claim(value), a.homes[value])
	}
	return uint8(a.places[value])
}

// claim finds a register for a value. Whatever it evicts stays readable there until it is written.
func (a *allocator) claim(value int32) uint8 {
	r := slices.Index(a.holders, vacant)
	if r < 0 {
		r = 0
		for candidate, holder := range a.holders {
			if a.next[holder] > a.next[a.holders[r]] {
				r = candidate
			}
		}
		a.evict(a.holders[r])
	}
	a.bind(value, uint8(r))
	return uint8(r)
}

// evict moves a value from its register to memory.
func (a *allocator) evict(value int32) {
	if !a.homes[value].memory {
		a.homes[value] = operand{true, spillsBase, int32(a.spills.take() * vectorBytes)}
		a.emit(vstore, uint8(a.places[value]), 0, a.homes[value])
	}
	a.vacate(value)
}

func (a *allocator) bind(value int32, r uint8) { a.holders[r], a.places[value] = value, int8(r) }

// vacate takes a value out of its register, which must not be its only place if it is needed again.
func (a *allocator) vacate(value int32) {
	if a.held(value) {
		a.holders[a.places[value]], a.places[value] = vacant, vacant
	}
}

// releaseIfSpent frees all the room of a value that is not needed again.
func (a *allocator) releaseIfSpent(value int32) {
	if a.next[value] != never {
		return
	}
	a.vacate(value)
	if home := a.homes[value]; home.memory && home.register == spillsBase {
		a.spills.give(int(home.offset) / vectorBytes)
		a.homes[value] = operand{}
	}
}
