package results

import (
	"encoding/json"
	"math"
)

// Float is a float64 that is null in JSON when it is not finite. A null reads back as NaN.
type Float float64

// MarshalJSON writes the shortest digits that read back as the same number.
func (f Float) MarshalJSON() ([]byte, error) {
	if v := float64(f); !math.IsNaN(v) && !math.IsInf(v, 0) {
		return json.Marshal(v)
	}
	return []byte("null"), nil
}

// UnmarshalJSON reads a number or null.
func (f *Float) UnmarshalJSON(text []byte) error {
	*f = Float(math.NaN())
	return json.Unmarshal(text, (*float64)(f))
}
