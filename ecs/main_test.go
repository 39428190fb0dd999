package ecs_test

import (
	"flag"
	"runtime/debug"
	"slices"
	"testing"
)

// TestMain keeps the property tests seeded and quick. For a longer search, pass
// -rapid.seed=0 -rapid.checks=1000.
func TestMain(m *testing.M) {
	checks := "30"
	if info, ok := debug.ReadBuildInfo(); ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		checks = "10"
	}
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": checks, "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	m.Run()
}
