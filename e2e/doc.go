// Package e2e tests the built programs as users run them: alone, and under real MPI launchers.
package e2e
