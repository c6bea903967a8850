package objective

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// Dakota holds the options of that protocol, which are named as Dakota's keywords are.
type Dakota struct {
	Aprepro        bool   `json:"aprepro,omitempty"`
	Verbatim       bool   `json:"verbatim,omitempty"`
	ParametersFile string `json:"parameters_file,omitempty"`
	ResultsFile    string `json:"results_file,omitempty"`
}

func (d Dakota) files() (parameters, results string) {
	return cmp.Or(d.ParametersFile, "params.in"), cmp.Or(d.ResultsFile, "results.out")
}

// arguments returns a driver's command line and environment.
func (d Dakota) arguments(command []string) (args, environment []string) {
	parameters, results := d.files()
	names := strings.NewReplacer("{PARAMETERS}", parameters, "{RESULTS}", results)
	for _, word := range command {
		args = append(args, names.Replace(word))
	}
	if !d.Verbatim {
		args = append(args, parameters, results)
	}
	return args, []string{"DAKOTA_PARAMETERS_FILE=" + parameters, "DAKOTA_RESULTS_FILE=" + results}
}

// descriptor spells y[2] as Dakota's tools can read it.
var descriptor = strings.NewReplacer("[", "_", "]", "").Replace

// responses returns the descriptors of the outputs, which are Dakota's defaults if they have no names.
func (s Spec) responses() (names []string) {
	for _, name := range s.Names() {
		names = append(names, descriptor(name))
	}
	if names == nil {
		names = []string{"obj_fn"}
	}
	for len(names) < s.outputs() {
		names = append(names, "nln_ineq_con_"+strconv.Itoa(len(names)))
	}
	return names
}

// The groups in which Dakota lists design variables, in its order.
const (
	realGroup = iota
	integerGroup
	stringGroup
	listedRealGroup
)

func dakotaGroup(v tlbo.Variable) int {
	switch {
	case v.Choices != nil:
		return stringGroup
	case v.Integer:
		return integerGroup
	case v.Values != nil || v.Step != 0:
		return listedRealGroup
	}
	return realGroup
}

// parameters returns the parameters file of a point. Its reals have 17 digits, and so read back to the same bits.
func (d Dakota) parameters(variables []tlbo.Variable, x []float64, responses []string, evaluation int64) (text []byte) {
	item := func(value any, tag, apreproTag string) {
		if d.Aprepro {
			text = fmt.Appendf(text, "%20s{ %-15s = %22v }\n", "", cmp.Or(apreproTag, tag), value)
		} else {
			text = fmt.Appendf(text, "%21s%22v %s\n", "", value, tag)
		}
	}
	order, p := make([]int, len(x)), tlbo.Problem{Variables: variables}
	for j := range order {
		order[j] = j
	}
	slices.SortStableFunc(order, func(a, b int) int { return dakotaGroup(variables[a]) - dakotaGroup(variables[b]) })
	var reals []string
	item(len(x), "variables", "DAKOTA_VARS")
	for _, j := range order {
		name, value := descriptor(p.VariableName(j)), strconv.FormatFloat(x[j], 'e', 16, 64)
		switch v := variables[j]; dakotaGroup(v) {
		case realGroup:
			reals = append(reals, name)
		case integerGroup:
			value = strconv.FormatFloat(x[j]+0, 'f', 0, 64)
		case stringGroup:
			if value = ChoiceName(v.Choices, x[j]); d.Aprepro {
				value = `"` + value + `"`
			}
		}
		item(value, name, "")
	}
	item(len(responses), "functions", "DAKOTA_FNS")
	for k, name := range responses {
		item(1, fmt.Sprintf("ASV_%d:%s", k+1, name), "")
	}
	item(len(reals), "derivative_variables", "DAKOTA_DER_VARS")
	for k, name := range reals {
		item(k+1, fmt.Sprintf("DVV_%d:%s", k+1, name), "")
	}
	item(0, "analysis_components", "DAKOTA_AN_COMPS")
	item(evaluation, "eval_id", "DAKOTA_EVAL_ID")
	item(0, "metadata", "DAKOTA_METADATA")
	return text
}
