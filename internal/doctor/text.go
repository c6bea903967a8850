package doctor

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
)

const (
	// maxRows is the size beyond which the table merges ranks that are alike.
	maxRows = 40
	// maxListed is how many items of a list are spelled out.
	maxListed = 4
)

func (r *report) text() string {
	var text strings.Builder
	for _, write := range []func(io.Writer){r.writeSoftware, r.writeRanks} {
		table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
		write(table)
		table.Flush()
		text.WriteString("\n")
	}
	for _, fault := range r.Faults {
		text.WriteString("Fault: " + fault + "\n")
	}
	for _, advice := range r.Advice {
		text.WriteString("Advice: " + advice + "\n")
	}
	if len(r.Faults)+len(r.Advice) == 0 {
		text.WriteString("Nothing to change.\n")
	}
	return text.String()
}

func (r *report) writeSoftware(table io.Writer) {
	if r.mpiOff {
		fmt.Fprintln(table, "MPI\tturned off by --mpi-library none")
		return
	}
	fmt.Fprintf(table, "Started by\t%s\n", cmp.Or(r.Launcher, "no launcher, so a job runs here without MPI"))
	for _, library := range r.Libraries {
		fmt.Fprintf(table, "Library\t%s (%s)\n", library.Path, library.Version)
	}
	for _, l := range r.Launchers {
		kind := strings.TrimSpace(string(l.ABI) + " " + l.Version)
		verdict := "has no matching library"
		if len(l.Use) > 0 {
			verdict = "has a matching library: use " + strings.Join(l.Use, " or ")
		}
		if isSrun(l.Path) {
			kind = "Slurm"
		} else if kind == "" {
			kind, verdict = "unknown kind", "can be checked by starting the doctor with it"
		}
		fmt.Fprintf(table, "Launcher\t%s (%s) %s\n", l.Path, kind, verdict)
	}
}

func (r *report) writeRanks(table io.Writer) {
	fmt.Fprintln(table, "Rank\tHost\tCores\tThreads\tVectors\tRound trip")
	for _, row := range rows(r.Ranks) {
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", listRanks(row), nameHosts(row), shape(row[0]), roundTrips(row))
	}
}

// rows gives each rank a row if they fit, else each kind of rank on each host, else each kind of rank.
func rows(ranks []rank) [][]rank {
	groups := groupBy(ranks, func(k rank) string { return strconv.Itoa(k.Rank) })
	if len(groups) > maxRows {
		groups = groupBy(ranks, func(k rank) string { return k.Host + "\t" + shape(k) })
	}
	if len(groups) > maxRows {
		groups = groupBy(ranks, shape)
	}
	return groups
}

// shape returns the cells for cores, threads and vectors.
func shape(k rank) string {
	if !k.Answered {
		return "-\t-\t-"
	}
	cores := fmt.Sprintf("%d of %d", k.Cores, k.HostCores)
	if k.Bound {
		cores += ", bound"
	}
	if k.Quota > 0 && k.Quota < k.HostCores {
		cores += ", quota"
	}
	threads := strconv.Itoa(k.Threads)
	if k.Threads == 0 {
		threads = "dispatcher"
	}
	return cores + "\t" + threads + "\t" + k.SIMD
}

func roundTrips(row []rank) string {
	byTime := func(a, b rank) int { return cmp.Compare(a.RoundTrip, b.RoundTrip) }
	fastest, slowest := slices.MinFunc(row, byTime).RoundTrip, slices.MaxFunc(row, byTime).RoundTrip
	switch {
	case !row[0].Answered:
		return "no answer"
	case row[0].Rank == 0:
		return "-"
	case milliseconds(fastest) == milliseconds(slowest):
		return milliseconds(fastest)
	}
	return milliseconds(fastest) + " to " + milliseconds(slowest)
}

func milliseconds(seconds float64) string { return fmt.Sprintf("%.2f ms", 1000*seconds) }

func nameRanks(ranks []rank) string {
	if len(ranks) == 1 {
		return "rank " + listRanks(ranks)
	}
	return "ranks " + listRanks(ranks)
}

// listRanks writes rank numbers as in "1-15,18".
func listRanks(ranks []rank) string {
	ranks = slices.SortedFunc(slices.Values(ranks), func(a, b rank) int { return a.Rank - b.Rank })
	var spans []string
	for first, last := 0, 0; first < len(ranks); first = last + 1 {
		for last = first; last+1 < len(ranks) && ranks[last+1].Rank == ranks[last].Rank+1; {
			last++
		}
		span := strconv.Itoa(ranks[first].Rank)
		if last > first {
			span += "-" + strconv.Itoa(ranks[last].Rank)
		}
		spans = append(spans, span)
	}
	if len(spans) > maxListed {
		return fmt.Sprintf("%s,... (%d in all)", strings.Join(spans[:maxListed], ","), len(ranks))
	}
	return strings.Join(spans, ",")
}

func nameHosts(ranks []rank) string {
	var hosts []string
	for _, group := range groupBy(ranks, func(k rank) string { return k.Host }) {
		hosts = append(hosts, cmp.Or(group[0].Host, "?"))
	}
	return abridge(hosts, ", ")
}

func abridge(items []string, separator string) string {
	if len(items) > maxListed {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:maxListed-1], separator), len(items)-maxListed+1)
	}
	return strings.Join(items, separator)
}
