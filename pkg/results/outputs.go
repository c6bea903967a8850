package results

import (
	"bytes"
	"encoding/json"
	"errors"
	"strconv"
	"strings"
)

// Outputs are the named outputs at a point. In JSON they are an object, in which y[1], y[2] and so on are a list y.
type Outputs struct {
	Names  []string
	Values []Float
}

// IsZero reports whether there are none.
func (o Outputs) IsZero() bool { return len(o.Values) == 0 }

// An Output is one named number, or a whole array.
type Output struct {
	Name    string
	Values  []Float
	IsArray bool
}

// Grouped returns the outputs in their order, with y[1], y[2] and so on joined into the array y.
func (o Outputs) Grouped() (outputs []Output) {
	if len(o.Names) != len(o.Values) { // they have yet to be named
		o.Names = nil
		for k := range o.Values {
			o.Names = append(o.Names, element("outputs", k))
		}
	}
	for k := 0; k < len(o.Names); {
		name, isArray := strings.CutSuffix(o.Names[k], "[1]")
		first := k
		for k++; isArray && k < len(o.Names) && o.Names[k] == element(name, k-first); {
			k++
		}
		outputs = append(outputs, Output{name, o.Values[first:k], isArray})
	}
	return outputs
}

// MarshalJSON keeps the outputs in their order.
func (o Outputs) MarshalJSON() ([]byte, error) {
	var members []string
	for _, output := range o.Grouped() {
		var value any = output.Values[0]
		if output.IsArray {
			value = output.Values
		}
		key, _ := json.Marshal(output.Name)
		text, _ := json.Marshal(value)
		members = append(members, string(key)+":"+string(text))
	}
	return []byte("{" + strings.Join(members, ",") + "}"), nil
}

func element(array string, k int) string { return array + "[" + strconv.Itoa(k+1) + "]" }

// UnmarshalJSON reads what MarshalJSON writes.
func (o *Outputs) UnmarshalJSON(text []byte) error {
	*o = Outputs{}
	decoder := json.NewDecoder(bytes.NewReader(text))
	if first, _ := decoder.Token(); first == nil {
		return nil
	} else if first != json.Delim('{') {
		return errors.New("outputs must be an object")
	}
	for decoder.More() {
		key, _ := decoder.Token() // the text is valid JSON by now
		name, _ := key.(string)
		var raw json.RawMessage
		if err := decoder.Decode(&raw); err != nil {
			return err
		}
		isList := raw[0] == '['
		if !isList {
			raw = append(append([]byte("["), raw...), ']')
		}
		var values []Float
		if err := json.Unmarshal(raw, &values); err != nil {
			return err
		}
		for k := range values {
			if o.Names = append(o.Names, name); isList {
				o.Names[len(o.Names)-1] = element(name, k)
			}
		}
		o.Values = append(o.Values, values...)
	}
	return nil
}
