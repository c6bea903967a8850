package suggest

import "testing"

func TestHint(t *testing.T) {
	names := []string{"sphere", "rosenbrock", "michalewicz-2", "R"}
	for word, want := range map[string]string{
		"rosenbrok": `; did you mean "rosenbrock"?`,
		"SPHERE":    `; did you mean "sphere"?`,
		"michal":    `; did you mean "michalewicz-2"?`,
		"r":         `; did you mean "R"?`,
		"q":         "",
		"banana":    "",
		"":          "",
	} {
		if got := Hint(word, names); got != want {
			t.Errorf("Hint(%q) = %q, want %q", word, got, want)
		}
	}
}
