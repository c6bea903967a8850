package cli

import (
	"fmt"
	"math"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/sirupsen/logrus"
	"golang.org/x/term"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/cluster"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

const (
	barSteps = 1000
	// The bar gets what the text leaves, up to barWidth, and its percentage and frame take barMargin.
	barWidth, barMargin, longestText = 25, 10, 76
	settlingTime                     = 1500 * time.Millisecond
	// A batch log gets a line after firstLine, and then ever more rarely, down to one in rarestLine.
	firstLine  = 5 * time.Second
	rarestLine = 5 * time.Minute
)

// A display tells the user on stderr how a job is going: with a bar on a terminal, else in log lines.
type display struct {
	log      *logrus.Logger
	terminal bool

	mutex sync.Mutex // objectives warn from their own goroutines
	bar   *progressbar.ProgressBar
	began time.Time
	// The rate is measured from a base: the start, and then the moment when workers have reported
	// how far earlier launches got.
	baseDone    float64
	baseTime    time.Duration
	nextLine    time.Duration
	resumed     bool
	constrained bool
}

func newDisplay(log *logrus.Logger) *display {
	_, plain := log.Formatter.(plainFormatter)
	return &display{log: log, nextLine: firstLine, terminal: plain && term.IsTerminal(int(os.Stderr.Fd()))}
}

func (d *display) start(plan cluster.Plan, problems []*tlbo.Problem) {
	d.began, d.baseDone, d.constrained = time.Now(), float64(plan.Finished), len(problems[0].Constraints) > 0
	d.log.WithFields(logrus.Fields{"problems": plan.Problems, "runs": plan.Settings.Runs, "workers": plan.Workers,
		"algorithm": plan.Settings.Algorithm}).Infof("%s, %s.", describeWork(plan, problems), describePlace(plan))
	d.log.Debugf("hosts: %s", strings.Join(plan.Hosts, " "))
	if plan.Reused > 0 {
		d.log.Infof("Reusing %s.", plural(plan.Reused, "point"))
	}
	if d.resumed = plan.Unfinished > 0; plan.Finished+plan.Unfinished > 0 {
		d.log.Infof("Resuming with %s already finished, and %d begun.", plural(plan.Finished, "run"), plan.Unfinished)
	}
}

func describeWork(plan cluster.Plan, problems []*tlbo.Problem) string {
	s, what := plan.Settings, fmt.Sprintf("each of %d problems", len(problems))
	if len(problems) == 1 {
		what = fmt.Sprintf("%s in %s", problems[0].Name, plural(len(problems[0].Variables), "variable"))
	}
	var how []string
	if s.Population > 0 {
		how = append(how, fmt.Sprintf("population %d", s.Population))
	}
	if s.Subpopulations > 1 {
		how = append(how, plural(s.Subpopulations, "subpopulation"))
	}
	if s.Iterations > 0 {
		how = append(how, plural(s.Iterations, "iteration"))
	}
	if s.MaxEvaluations > 0 {
		how = append(how, plural(s.MaxEvaluations, "evaluation")+" a run")
	} else if s.Iterations == 0 {
		how = append(how, "a budget sized for each problem")
	}
	how = append(how, fmt.Sprintf("seed %d", s.Seed))
	return fmt.Sprintf("%s of %s with %s (%s)", plural(s.Runs, "run"), what, s.Algorithm, strings.Join(how, ", "))
}

func describePlace(plan cluster.Plan) string {
	threads, workers, hosts := plural(plan.MaxThreads, "thread"), "worker", plan.Hosts[0]
	if plan.MinThreads < plan.MaxThreads {
		threads = fmt.Sprintf("%d to %s", plan.MinThreads, threads)
	}
	if plan.MPI != "" {
		workers = plan.MPI + " worker rank"
	}
	if len(plan.Hosts) > 1 {
		hosts = plural(len(plan.Hosts), "host")
	}
	return fmt.Sprintf("on %s x %s (%s, vector level %s)", plural(plan.Workers, workers), threads, hosts,
		strings.Join(plan.SIMD, " and "))
}

func plural[T int | int64](n T, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

func (d *display) progress(p cluster.Progress) {
	if !d.log.IsLevelEnabled(logrus.InfoLevel) || p.Finished == p.Runs {
		return
	}
	d.mutex.Lock()
	defer d.mutex.Unlock()
	elapsed, share := time.Since(d.began), p.Done/float64(p.Runs)
	fields, left := logrus.Fields{"finished": p.Finished, "runs": p.Runs, "done": share}, "time left unknown"
	if d.baseTime == 0 && elapsed > settlingTime && d.resumed {
		d.baseDone, d.baseTime = p.Done, elapsed
	}
	if p.Done > d.baseDone && (d.baseTime > 0 || !d.resumed) {
		rate := (p.Done - d.baseDone) / (elapsed - d.baseTime).Seconds()
		eta := time.Duration(min((float64(p.Runs)-p.Done)/rate, 1e9)) * time.Second
		fields["eta_seconds"], left = eta.Seconds(), fmt.Sprintf("ETA %v", eta)
	}
	parts := append(d.describeProgress(p, fields), left)
	if p.Runs > 1 {
		parts = append(parts, fmt.Sprintf("%d of %s finished", p.Finished, plural(p.Runs, "run")))
	}
	text := strings.Join(parts, ", ")
	switch {
	case d.terminal:
		// A line that wraps cannot be drawn over.
		columns, _, err := term.GetSize(int(os.Stderr.Fd()))
		if err != nil || columns == 0 {
			columns = 80
		}
		width := min(max(columns-longestText, 1), barWidth)
		for room := columns - width - barMargin; len(text) > room && len(parts) > 0; text = strings.Join(parts, ", ") {
			parts = parts[:len(parts)-1]
		}
		if d.bar == nil {
			d.bar = progressbar.NewOptions(barSteps, progressbar.OptionSetWriter(os.Stderr),
				progressbar.OptionSetWidth(width), progressbar.OptionSetPredictTime(false),
				progressbar.OptionSetElapsedTime(false), progressbar.OptionShowDescriptionAtLineEnd())
		}
		d.bar.Describe(text)
		_ = d.bar.Set(min(int(share*barSteps), barSteps-1))
	case elapsed >= d.nextLine:
		d.nextLine = elapsed + min(max(elapsed/3, firstLine), rarestLine)
		d.log.WithFields(fields).Infof("%.0f%% after %v: %s", 100*share, elapsed.Round(time.Second), text)
	}
}

// describeProgress returns the parts of the line that matter most first, and adds them to a log's fields.
func (d *display) describeProgress(p cluster.Progress, fields logrus.Fields) (parts []string) {
	if !math.IsNaN(p.Cost) {
		best := fmt.Sprintf("best %.6g", p.Cost)
		if d.constrained {
			best += map[bool]string{true: " feasible", false: " INFEASIBLE"}[p.Feasible]
		}
		parts, fields["best"], fields["feasible"] = append(parts, best), results.Float(p.Cost), p.Feasible
	}
	fields["calls"], fields["failures"] = p.Calls, p.Failures
	parts = append(parts, plural(p.Calls, "call"), fmt.Sprintf("%d failed", p.Failures))
	if !math.IsNaN(p.Busy) {
		parts, fields["busy"] = append(parts, fmt.Sprintf("%.0f%% busy", 100*p.Busy)), p.Busy
	}
	return parts
}

func (d *display) warn(text string) {
	d.finish()
	d.log.Warn(text)
}

// finish takes the bar off the screen.
func (d *display) finish() {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.bar != nil {
		_ = d.bar.Clear()
	}
}
