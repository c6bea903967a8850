package cli

import (
	"errors"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/problem"
)

// A count is a flag for a whole number of at least 1, which may be written 1e6 or 1_000_000. It is 0
// until it is set.
type count[T int | int64] struct{ value *T }

func (count[T]) Type() string { return "count" }

func (c count[T]) String() string { return strconv.FormatInt(int64(*c.value), 10) }

func (c count[T]) Set(text string) error {
	n, err := strconv.ParseFloat(strings.ReplaceAll(text, "_", ""), 64)
	switch {
	case err != nil || n != math.Trunc(n) || n < 1:
		return errors.New("it must be a whole number of at least 1")
	case n > 1<<53:
		return errors.New("it is too large")
	}
	*c.value = T(n)
	return nil
}

// A whole is a flag for a decimal number from 0 up. pflag's own would read 010 as eight.
type whole[T int | uint64] struct{ value *T }

func (whole[T]) Type() string { return "whole" }

func (w whole[T]) String() string { return strconv.FormatUint(uint64(*w.value), 10) }

func (w whole[T]) Set(text string) error {
	n, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		var written int64
		err = count[int64]{&written}.Set(text)
		n = uint64(written)
	}
	if err != nil || T(n) < 0 {
		return errors.New("it must be a whole number that is not negative")
	}
	*w.value = T(n)
	return nil
}

// A number is a flag for a finite number. It is nil until it is set.
type number struct{ value **float64 }

func (number) Type() string { return "number" }

func (n number) String() string {
	if *n.value == nil {
		return ""
	}
	return fullPrecision(**n.value)
}

func (n number) Set(text string) error {
	v, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
		return errors.New("it must be a finite number")
	}
	*n.value = &v
	return nil
}

// A duration is a flag for a positive time. It is 0 until it is set.
type duration struct{ value *time.Duration }

func (duration) Type() string { return "duration" }

func (d duration) String() string {
	if *d.value == 0 {
		return ""
	}
	return d.value.String()
}

func (d duration) Set(text string) error {
	v, err := time.ParseDuration(text)
	if err != nil || v <= 0 {
		return errors.New("it must be a positive time with a unit, such as 30s, 10m or 2h")
	}
	*d.value = v
	return nil
}

// fullPrecision returns the shortest digits that read back as v.
func fullPrecision[T ~float64](v T) string {
	format := byte('g')
	if size := math.Abs(float64(v)); size >= 1 && size < 1e15 {
		format = 'f'
	}
	return strconv.FormatFloat(float64(v), format, -1, 64)
}

// outputs are a count, or names.
type outputs struct {
	count[int]
	names *[]string
}

func (o outputs) Set(text string) error {
	if *o.names = nil; strings.IndexAny(strings.TrimSpace(text)+"0", "0123456789+-.") == 0 {
		return o.count.Set(text)
	}
	for name := range strings.SplitSeq(text, ",") {
		*o.names = append(*o.names, strings.TrimSpace(name))
	}
	return nil
}

func (o outputs) String() string {
	if *o.names != nil {
		return strings.Join(*o.names, ",")
	}
	return o.count.String()
}

// A size is a number of bytes with its unit.
type size struct{ bytes *int64 }

func (size) Type() string { return "size" }

func (s size) Set(text string) (err error) {
	*s.bytes, err = problem.ParseSize(text)
	return err
}

func (s size) String() string {
	if *s.bytes == 0 {
		return ""
	}
	return strconv.FormatFloat(float64(*s.bytes)/1e6, 'f', -1, 64) + "MB"
}
