package child

import (
	"slices"

	"golang.org/x/sys/unix"
)

// killFamilies kills the sessions of the given leaders, and the sessions that their members have
// founded. Killing a process group would not do: timeout and mpirun put their children in new ones.
func killFamilies(leaders ...int) {
	sessions := slices.Clone(leaders)
	killed := map[int]bool{}
	// A member may fork between the look and the kill, so look until nobody new turns up.
	for more := len(leaders) > 0; more; {
		var members []int
		members, sessions = findMembers(sessions)
		more = false
		for _, pid := range members {
			if !killed[pid] {
				_ = unix.Kill(pid, unix.SIGKILL) // it may have just left
				killed[pid], more = true, true
			}
		}
	}
}

// findMembers returns the processes of the sessions, having added those founded by members' children.
func findMembers(sessions []int) (members, allSessions []int) {
	sessionOf := map[int]int{}
	for _, pid := range processIDs() {
		if session, err := unix.Getsid(pid); err == nil {
			sessionOf[pid] = session
		}
	}
	var founders map[int][]int
	for i := 0; i < len(sessions); i++ {
		for pid, session := range sessionOf {
			if session != sessions[i] {
				continue
			}
			if founders == nil {
				founders = foundersByParent(sessionOf)
			}
			members = append(members, pid)
			for _, founder := range founders[pid] {
				if !slices.Contains(sessions, founder) {
					sessions = append(sessions, founder)
				}
			}
		}
	}
	return members, sessions
}

// foundersByParent is the costly part, and is skipped for a child that left nothing behind.
func foundersByParent(sessionOf map[int]int) map[int][]int {
	founders := map[int][]int{}
	for pid, session := range sessionOf {
		if pid == session {
			parent := parentOf(pid)
			founders[parent] = append(founders[parent], pid)
		}
	}
	return founders
}
