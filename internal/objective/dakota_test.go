package objective

import (
	"strings"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// Dakota's own Python module has read these two texts.
func TestBothLayoutsOfTheParametersFile(t *testing.T) {
	for aprepro, want := range map[bool]string{false: `
                                          2 variables
                     3.0000000000000004e-01 r
                                          3 ribs
                                          2 functions
                                          1 ASV_1:mass
                                          1 ASV_2:stress
                                          1 derivative_variables
                                          1 DVV_1:r
                                          0 analysis_components
                                         17 eval_id
                                          0 metadata
`, true: `
                    { DAKOTA_VARS     =                      2 }
                    { r               = 3.0000000000000004e-01 }
                    { ribs            =                      3 }
                    { DAKOTA_FNS      =                      2 }
                    { ASV_1:mass      =                      1 }
                    { ASV_2:stress    =                      1 }
                    { DAKOTA_DER_VARS =                      1 }
                    { DVV_1:r         =                      1 }
                    { DAKOTA_AN_COMPS =                      0 }
                    { DAKOTA_EVAL_ID  =                     17 }
                    { DAKOTA_METADATA =                      0 }
`} {
		got := Dakota{Aprepro: aprepro}.parameters([]tlbo.Variable{{Name: "ribs", Integer: true}, {Name: "r"}},
			[]float64{3, 0.30000000000000004}, []string{"mass", "stress"}, 17)
		if string(got) != want[1:] {
			t.Errorf("got\n%s", got)
		}
	}
}

func TestADriverFailsByItsResultsAndNotByItsStatus(t *testing.T) {
	for _, c := range []struct {
		options        Dakota
		script, failed string
	}{
		{Dakota{}, `grep -q x1 "$1" && echo 4 obj_fn >"$2"; exit 3`, ""},
		{Dakota{Verbatim: true, ResultsFile: "r.txt"}, `[ $# = 0 ] && [ {RESULTS} = r.txt ] && echo 4 >$DAKOTA_RESULTS_FILE`, ""},
		{Dakota{}, `echo FAIL >"$2"`, "reports a failure"},
		{Dakota{}, `echo 4 >"$2"; exit 255`, "status 255"},
		{Dakota{}, `echo 4`, "results file"},
	} {
		f := shell(t, Spec{Protocol: protocolDakota, Dakota: c.options}, c.script)
		f.problem.Variables = make([]tlbo.Variable, 1)
		costs, _, _ := f.try(t.Context(), 1)
		if err := f.FirstFailure(); c.failed == "" && costs[0] != 4 || c.failed != "" && (err == nil || !strings.Contains(err.Error(), c.failed)) {
			t.Errorf("%s: got %v, %v", c.script, costs, err)
		}
	}
}
