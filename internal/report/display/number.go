package display

import (
	"math"
	"strconv"
	"strings"
)

// None stands for a number that does not exist.
const None = "–"

// Number returns v for a table: 7 significant digits, or 4 if it needs an exponent.
func Number[F ~float64](v F) string {
	if needsExponent(float64(v)) {
		return Digits(v, 4)
	}
	return Digits(v, 7)
}

// Exact returns the fewest digits that read back as v.
func Exact[F ~float64](v F) string { return Digits(v, -1) }

// Digits returns v rounded to so many significant digits, without trailing zeros.
func Digits[F ~float64](value F, digits int) string {
	v := float64(value)
	switch {
	case math.IsNaN(v):
		return None
	case math.IsInf(v, 1):
		return "∞"
	case math.IsInf(v, -1):
		return "-∞"
	case v == 0:
		return "0"
	}
	text := strconv.FormatFloat(v, 'e', max(digits-1, -1), 64)
	if rounded, _ := strconv.ParseFloat(text, 64); !needsExponent(rounded) {
		return strconv.FormatFloat(rounded, 'f', -1, 64)
	}
	mantissa, exponent, _ := strings.Cut(text, "e")
	if strings.Contains(mantissa, ".") {
		mantissa = strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".")
	}
	power, _ := strconv.Atoi(exponent)
	return mantissa + "e" + strconv.Itoa(power)
}

func needsExponent(v float64) bool { return math.Abs(v) < 1e-3 || math.Abs(v) >= 1e7 }

// Count returns a whole number that is not negative, with its thousands set apart.
func Count[N int | int64](n N) string {
	text := strconv.FormatInt(int64(n), 10)
	for i := len(text) - 3; i > 0; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}

// Plural returns a count and its noun, as in "1 run" and "1,000 runs".
func Plural[N int | int64](n N, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Count(n) + " " + noun
}

// Percent returns a share from 0 to 1 as a whole percentage.
func Percent(share float64) string { return strconv.FormatFloat(100*share, 'f', 0, 64) + "%" }

// TimeUnit returns the unit that suits a time, and its length in seconds.
func TimeUnit(seconds float64) (name string, length float64) {
	switch {
	case seconds < 1:
		return "ms", 1e-3
	case seconds < 300:
		return "s", 1
	case seconds < 3*3600:
		return "min", 60
	}
	return "h", 3600
}

// Time returns a number of seconds in the unit that suits it.
func Time(seconds float64) string {
	name, length := TimeUnit(seconds)
	return Digits(seconds/length, 3) + " " + name
}

// Apart returns two numbers with at least so many digits, and with more if they differ but would look equal.
func Apart[F ~float64](a, b F, digits int) (string, string) {
	const allDigits = 17
	for ; digits < allDigits; digits++ {
		if first, second := Digits(a, digits), Digits(b, digits); a == b || first != second {
			return first, second
		}
	}
	return Exact(a), Exact(b)
}
