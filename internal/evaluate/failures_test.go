package evaluate

import "testing"

func TestPointsUntilGivingUp(t *testing.T) {
	for _, c := range []struct {
		each     float64
		anyPoint bool
		want     int
	}{
		{1e-6, false, 1000},
		{0x1p-5, false, 64},
		{0.1, false, 30},
		{60, false, 20},
		{60, true, 3},
	} {
		var e Evidence
		count := 0
		for giveUp := false; !giveUp && count < 5000; {
			point := e.begin([]float64{float64(count)}, float64(count)*c.each)
			count, giveUp = e.fail(point, &Failure{AnyPoint: c.anyPoint}, float64(count+1)*c.each)
		}
		if count != c.want {
			t.Errorf("%+v: gave up after %d", c, count)
		}
	}
}

func TestQuickFailuresDoNotOutvoteASlowPoint(t *testing.T) {
	var e Evidence
	slow := e.begin([]float64{0}, 0)
	for x := range 100 {
		if _, giveUp := e.fail(e.begin([]float64{float64(x + 1)}, 0), &Failure{}, 3600); giveUp {
			t.Fatal("gave up while the first point was running")
		}
	}
	e.forget(slow)
	if count, giveUp := e.fail(nil, &Failure{}, 3600); count != 100 || !giveUp {
		t.Errorf("got %d, %v", count, giveUp)
	}
}

func TestOneBadStartPointCountsOnce(t *testing.T) {
	var e Evidence
	for range 100 {
		if _, giveUp := e.fail(e.begin([]float64{1}, 0), &Failure{}, 3600); giveUp {
			t.Fatal("gave up over one point")
		}
	}
}
