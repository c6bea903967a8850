package evaluate

// The modes of keeping the folders in which a program has run.
const KeepBest, KeepNone, KeepFailed, KeepAll = "best", "none", "failed", "all"

// KeepModes lists them.
var KeepModes = []string{KeepBest, KeepNone, KeepFailed, KeepAll}

// Keeping says which of an objective's folders are kept, and how many bytes of them besides the best.
type Keeping struct {
	Mode  string
	Limit int64
}

// IsOn reports whether any are.
func (k Keeping) IsOn() bool { return k.Mode != "" && k.Mode != KeepNone }
