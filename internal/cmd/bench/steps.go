package main

import (
	"bytes"
	"fmt"
	"math"
	"os/exec"
	"testing"
	"time"

	"example.com/tactus/conformance/runner"
	"example.com/tactus/conformance/suites"
	"example.com/tactus/conformance/vector"
)

// A trial is one case, and the best time for a row of it so far.
type trial struct {
	c         *vector.Case
	inGo, inC float64
}

// steps times the model and the C kit on the same random cases, each through its
// own binding to the suite's columns. A round takes every case once, so that a slow
// spell of the machine spoils few of any one case's rounds.
func steps(string) {
	const cases, rows, rounds = 5, 2000, 20
	all := suites.All()
	trials := make([][cases]trial, len(all))
	for i, s := range all {
		for k := range cases {
			c, err := s.Build(s.RandomDesign(1, k, rows))
			must(err)
			trials[i][k] = trial{c, math.Inf(1), math.Inf(1)}
		}
	}
	for range rounds {
		for i, s := range all {
			for k := range cases {
				t := &trials[i][k]
				t.inGo, t.inC = min(t.inGo, timeModel(s, t.c)), min(t.inC, timeKit(s, t.c))
			}
		}
	}
	header("suite", "Go, ns a row", "C, ns a row", "ratio", "allocations")
	for i, s := range all {
		var inGo, inC, allocations float64
		for _, t := range trials[i] {
			inGo, inC, allocations = inGo+t.inGo/cases, inC+t.inC/cases, allocations+allocationsInSteps(s, t.c)
		}
		fmt.Printf("| `%s` | %.1f | %.1f | %.2f | %.0f |\n", s.Name, inGo, inC, inGo/inC, allocations)
	}
}

func replay(step vector.Step, c *vector.Case, out vector.Row) {
	for _, in := range c.In {
		if err := step(in, out); err != nil {
			must(err)
		}
	}
}

func timeModel(s *vector.Suite, c *vector.Case) float64 {
	out, rows, start := vector.NewRow(s.Results()), 0, time.Now()
	for ; time.Since(start) < 20*time.Millisecond; rows += len(c.In) {
		step, err := s.New(c.Params)
		must(err)
		replay(step, c, out)
	}
	return float64(time.Since(start).Nanoseconds()) / float64(rows)
}

func allocationsInSteps(s *vector.Suite, c *vector.Case) float64 {
	var fresh []vector.Step
	for range 2 { // AllocsPerRun has a run to warm up.
		step, err := s.New(c.Params)
		must(err)
		fresh = append(fresh, step)
	}
	out := vector.NewRow(s.Results())
	return testing.AllocsPerRun(1, func() {
		replay(fresh[0], c, out)
		fresh = fresh[1:]
	})
}

func timeKit(s *vector.Suite, c *vector.Case) (nanoseconds float64) {
	var input bytes.Buffer
	must(runner.WriteCase(&input, s, c))
	cmd := exec.Command("conformance/kits/c/build/bench")
	cmd.Stdin = &input
	out, err := cmd.Output()
	must(err)
	_, err = fmt.Sscanf(string(out), s.Name+" %g", &nanoseconds)
	must(err)
	return nanoseconds
}
