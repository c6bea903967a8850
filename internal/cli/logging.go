package cli

import (
	"fmt"

	"github.com/sirupsen/logrus"
	"github.com/spf13/pflag"
)

type logFlags struct {
	quiet         bool
	level, format string
}

func (f *logFlags) register(flags *pflag.FlagSet) {
	flags.BoolVar(&f.quiet, "quiet", false, "print only results, warnings and errors")
	flags.StringVar(&f.level, "log-level", "info", "the least `LEVEL` to log: debug, info, warn or error")
	flags.StringVar(&f.format, "log-format", "text", "the `FORMAT` of the log on stderr: text or json")
}

func (f *logFlags) apply(log *logrus.Logger) error {
	switch f.format {
	case "text":
	case "json":
		log.SetFormatter(&logrus.JSONFormatter{DisableHTMLEscape: true})
	default:
		return fmt.Errorf("unknown --log-format %q; choose text or json", f.format)
	}
	level, err := logrus.ParseLevel(f.level)
	if err != nil || level < logrus.ErrorLevel {
		return fmt.Errorf("unknown --log-level %q; choose debug, info, warn or error", f.level)
	}
	if f.quiet {
		level = min(level, logrus.WarnLevel)
	}
	log.SetLevel(level)
	return nil
}

func newLogger() *logrus.Logger {
	log := logrus.New()
	log.SetFormatter(plainFormatter{})
	return log
}

// A plainFormatter writes messages as they are, so that a caret stays under its formula. Fields repeat
// what a message says, for the JSON log.
type plainFormatter struct{}

func (plainFormatter) Format(entry *logrus.Entry) ([]byte, error) {
	if entry.Level == logrus.InfoLevel {
		return []byte(entry.Message + "\n"), nil
	}
	return fmt.Appendf(nil, "tlbo-mpi: %s: %s\n", entry.Level, entry.Message), nil
}
