package store

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// difference names the first thing that keeps next from going on with a stored job, or returns "".
func difference(stored, next *Job, raised map[tlbo.StopReason]bool, given tlbo.Settings) string {
	if len(stored.Problems) != len(next.Problems) {
		return fmt.Sprintf("it has %d problems, not %d", len(stored.Problems), len(next.Problems))
	}
	for i, was := range stored.Problems {
		now := next.Problems[i]
		if was.Name != now.Name {
			return fmt.Sprintf("its problem is %s, not %s", was.Name, now.Name)
		}
		// The first release stored no definition of a Go problem with a listed variable and an infinite bound.
		if a := identity(was.Definition); a == nil {
			continue
		} else if found := compare("", a, identity(now.Definition)); found != "" {
			return fmt.Sprintf("in %s, %s", was.Name, found)
		}
	}
	was, now := stored.Settings, next.Settings
	now.Runs = min(now.Runs, was.Runs) // more runs are welcome
	if takeLimits(&now, was, raised); given.Population == 0 {
		now.Population = was.Population // its default may have grown with the limits
	}
	if len(next.Reuse) > 0 && !slices.Equal(stored.Reuse, next.Reuse) {
		return compare("--reuse", generic(stored.Reuse), generic(next.Reuse))
	}
	return compare("", asFlags(was), asFlags(now))
}

// identity returns a definition without what a resumed job may change.
func identity(definition json.RawMessage) any {
	tree := generic(definition)
	if fields, ok := tree.(map[string]any); ok {
		if external, ok := fields["external"].(map[string]any); ok {
			for _, key := range []string{"timeout_ns", "retries", "problem_dir", "keep", "keep_limit"} {
				delete(external, key)
			}
		}
	}
	return tree
}

// asFlags keys the settings by the flags that set them.
func asFlags(s results.Settings) map[string]any {
	flags := map[string]any{}
	limit := s.TimeLimit
	s.TimeLimit = 0
	for key, value := range generic(s).(map[string]any) {
		flags["--"+strings.ReplaceAll(key, "_", "-")] = value
	}
	if limit != 0 {
		flags["--time-limit"] = limit.String()
	}
	return flags
}

// generic returns a value as JSON's own maps, lists and numbers.
func generic(value any) (tree any) {
	text, _ := json.Marshal(value)
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber() // a seed has more digits than a float64
	_ = decoder.Decode(&tree)
	return tree
}

func compare(path string, was, now any) string {
	if reflect.DeepEqual(was, now) {
		return ""
	}
	if a, ok := was.(map[string]any); ok {
		if b, ok := now.(map[string]any); ok {
			keys := slices.AppendSeq(slices.Collect(maps.Keys(a)), maps.Keys(b))
			slices.Sort(keys)
			for _, key := range keys {
				if found := compare(strings.TrimPrefix(path+"."+key, "."), a[key], b[key]); found != "" {
					return found
				}
			}
			return ""
		}
	}
	if a, ok := was.([]any); ok {
		if b, ok := now.([]any); ok && len(a) == len(b) {
			for i := range a {
				if found := compare(fmt.Sprintf("%s[%d]", path, i+1), a[i], b[i]); found != "" {
					return found
				}
			}
		}
	}
	return fmt.Sprintf("%s was %s, and is now %s", cmp.Or(path, "the definition"), brief(was), brief(now))
}

func brief(value any) string {
	if value == nil {
		return "not set"
	}
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(value)
	if runes := []rune(strings.TrimSpace(text.String())); len(runes) > 200 {
		return string(runes[:200]) + "..."
	}
	return strings.TrimSpace(text.String())
}
