package textfile

import (
	"errors"
	"math"
	"strconv"
	"strings"
)

// AppendNumber writes v in the fewest digits that read back to the same bits. Whole numbers below 1e18
// have no exponent, so that a program may read them as integers.
func AppendNumber(text []byte, v float64) []byte {
	format := byte('g')
	if v == math.Trunc(v) && math.Abs(v) < 1e18 {
		format = 'f'
	}
	return strconv.AppendFloat(text, v, format, -1, 64)
}

// ParseNumber reads a word that is a number as Go, C, Fortran, Python or R prints one.
func ParseNumber(word string) (float64, bool) {
	value, err := strconv.ParseFloat(word, 64)
	if errors.Is(err, strconv.ErrSyntax) {
		value, err = strconv.ParseFloat(respell(word), 64)
	}
	return value, err == nil || errors.Is(err, strconv.ErrRange)
}

// respell turns the ways of C, Fortran and R into Go's.
func respell(word string) string {
	word = strings.ToLower(word)
	if name, _, _ := strings.Cut(strings.TrimLeft(word, "+-"), "("); name == "nan" || name == "na" {
		return "nan"
	}
	if letter := strings.IndexAny(word, "dq"); letter >= 0 {
		return word[:letter] + "e" + word[letter+1:]
	}
	// Fortran drops the letter to make room for an exponent of three digits.
	if sign := strings.LastIndexAny(word, "+-"); sign > 0 && len(word)-sign == 4 && strings.Contains(word, ".") {
		return word[:sign] + "e" + word[sign:]
	}
	return word
}
