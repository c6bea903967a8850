package results_test

import (
	"encoding/json"
	"reflect"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

func TestOutputsKeepTheirOrderAndArraysInJSON(t *testing.T) {
	outputs := results.Outputs{Names: []string{"z", "y[1]", "y[2]", "a[1]"}, Values: []results.Float{1, 2, 3, 4}}
	text, err := json.Marshal(outputs)
	if err != nil || string(text) != `{"z":1,"y":[2,3],"a":[4]}` {
		t.Fatalf("got %s, %v", text, err)
	}
	var again results.Outputs
	if err := json.Unmarshal(text, &again); err != nil || !reflect.DeepEqual(again, outputs) {
		t.Errorf("read back %+v, %v", again, err)
	}
}
