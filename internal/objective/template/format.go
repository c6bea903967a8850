package template

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/tlbo-mpi/tlbo-mpi/internal/textfile"
)

// A format says how a value is written. The zero format writes it in full.
type format struct {
	flags string
	width int
	// room is how much of the width a number without a verb may take.
	room int
	// precision is empty, or starts with its point.
	precision string
	verb      string
}

var formatPattern = regexp.MustCompile(`^%?([-+ 0#]*)([1-9]\d{0,2})?(\.\d{1,3})?([feEgGdsD]?)$`)

func parseFormat(text string) (format, error) {
	parts := formatPattern.FindStringSubmatch(strings.TrimRight(text, " \t"))
	if parts == nil || parts[2]+parts[3]+parts[4] == "" || parts[4] == "d" && parts[3] != "" {
		return format{}, fmt.Errorf("%.20q is not a format such as 10.4f, .6e, 5d, 8s or 12", text)
	}
	f := format{flags: parts[1], precision: parts[3], verb: parts[4]}
	f.width, _ = strconv.Atoi(parts[2])
	f.room = f.width
	if f.verb == "" && f.precision != "" {
		f.verb = "g"
	}
	return f, nil
}

func (f format) has(flag string) bool { return strings.Contains(f.flags, flag) }

func (f format) text(text string) (string, error) {
	if f.verb != "" && f.verb != "s" {
		return "", fmt.Errorf("is text, and the format %s takes a number", f.verb)
	}
	length := utf8.RuneCountInString(text)
	if most, err := strconv.Atoi(strings.TrimPrefix(f.precision, ".")); err == nil && length > most {
		return "", fmt.Errorf("is longer than %d characters", most)
	}
	if f.width == 0 {
		return text, nil
	}
	if length > f.width {
		return "", fmt.Errorf("needs %d characters, and the width is %d; widen the field", length, f.width)
	}
	padding := strings.Repeat(" ", f.width-length)
	if f.has("-") {
		return text + padding, nil
	}
	return padding + text, nil
}

func (f format) number(v float64, whole bool) (string, error) {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return "", errors.New("is not a finite number")
	}
	verb, precision := f.verb, f.precision
	switch {
	case verb == "s" || verb == "" && f.width == 0:
		return f.text(string(textfile.AppendNumber(nil, v)))
	case verb == "" && (!whole || v != math.Trunc(v)):
		return f.fitted(v)
	case verb == "d" && v != math.Trunc(v):
		return "", errors.New("is not a whole number, which the format d needs")
	case verb == "d" || verb == "":
		verb, precision = "f", ".0"
		if v == 0 {
			v = 0 // An integer has no negative zero.
		}
	case verb == "D":
		verb = "E"
	}
	width := ""
	if f.width > 0 {
		width = strconv.Itoa(f.width)
	}
	text := fmt.Sprintf("%"+f.flags+width+precision+verb, v)
	if f.verb == "D" {
		text = strings.Replace(text, "E", "D", 1)
	}
	if f.width > 0 && len(text) > f.width {
		return "", fmt.Errorf("needs %d characters, and the width is %d; widen the field", len(text), f.width)
	}
	return text, nil
}

// leastDigits is how many significant digits a number must keep when it is rounded to fit.
const leastDigits = 3

// fitted writes as many digits as there is room for, and always a point, since Fortran would imply one.
func (f format) fitted(v float64) (string, error) {
	sign := ""
	switch {
	case math.Signbit(v):
		sign = "-"
	case f.has("+"):
		sign = "+"
	case f.has(" "):
		sign = " "
	}
	v = math.Abs(v)
	for digits := 17; digits >= leastDigits; digits-- {
		rounded, err := strconv.ParseFloat(strconv.FormatFloat(v, 'e', digits-1, 64), 64)
		if err != nil {
			continue
		}
		for _, text := range spellings(rounded) {
			if len(sign)+len(text) > f.room {
				continue
			}
			if f.has("0") && !f.has("-") {
				text = strings.Repeat("0", f.width-len(sign)-len(text)) + text
			}
			return f.text(sign + text)
		}
	}
	if f.room < f.width {
		return "", fmt.Errorf("does not fit with %d digits in %d characters, this name's narrowest field; widen that",
			leastDigits, f.room)
	}
	return "", fmt.Errorf("does not fit with %d digits in %d characters; widen the field", leastDigits, f.room)
}

// spellings returns exact ways to write v, which has no sign, with a point. The most usual comes first.
func spellings(v float64) []string {
	withPoint := func(text string) string {
		if strings.Contains(text, ".") {
			return text
		}
		return text + "."
	}
	plain := withPoint(strconv.FormatFloat(v, 'f', -1, 64))
	if v == 0 {
		return []string{"0.0", plain}
	}
	usual := plain
	if strings.HasSuffix(plain, ".") {
		usual += "0"
	}
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', -1, 64), "e")
	power, _ := strconv.Atoi(exponent)
	digits := strings.Replace(mantissa, ".", "", 1)
	return []string{
		usual, plain, withPoint(mantissa) + "e" + strconv.Itoa(power), strings.TrimPrefix(plain, "0"),
		// Moving the point may save a digit of the exponent.
		"." + digits + "e" + strconv.Itoa(power+1), digits + ".e" + strconv.Itoa(power+1-len(digits)),
	}
}
