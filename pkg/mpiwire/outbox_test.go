package mpiwire

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/ebitengine/purego"
)

// stalledBinding begins any send and never ends one.
func stalledBinding() *binding {
	b := new(binding)
	succeed := purego.NewCallback(func() int { return 0 })
	b.fn.isend, b.fn.issend, b.fn.test = succeed, succeed, succeed
	return b
}

func TestOnlyALongStallWithALargeBacklogCutsARankOff(t *testing.T) {
	o := newOutbox(stalledBinding())
	start, mebibyte := time.Now(), make([]byte, 1<<20)
	for range window + 60 {
		o.add(parcel{peer: 1, payload: mebibyte}, start)
		o.add(parcel{peer: 2, payload: mebibyte}, start)
		o.add(parcel{peer: 2, payload: mebibyte}, start)
	}
	if o.advance(&round{now: start.Add(stallLimit / 2)}); o.err != nil {
		t.Errorf("cut off early: %v", o.err)
	}
	o.advance(&round{now: start.Add(2 * stallLimit)})
	o.add(parcel{peer: 2, payload: mebibyte}, start)
	if !strings.Contains(fmt.Sprint(o.err), "rank 2 did not get all its messages") {
		t.Errorf("got %v", o.err)
	}
	if kept, dropped := len(o.lanes[1].waiting), len(o.lanes[2].waiting); kept != 60 || dropped != 0 {
		t.Errorf("%d and %d payloads wait, want 60 and 0", kept, dropped)
	}
	for _, l := range o.lanes {
		if len(l.flying) != window {
			t.Errorf("MPI holds %d sends, want %d", len(l.flying), window)
		}
		for _, held := range l.flying {
			held.pinner.Unpin()
		}
	}
}
