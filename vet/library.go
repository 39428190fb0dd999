package vet

import (
	"go/types"
	"path"
	"reflect"
	"strings"
)

// This file holds all that the analysis knows of Reprise's API.

// modulePath is derived, so that it follows the module to a new home.
func modulePath() string { return path.Dir(reflect.TypeFor[checker]().PkgPath()) }

// libraryPackage returns the top directory of a package of the Reprise
// library, "reprise" for its root, and "" for any other package.
func libraryPackage(importPath string) string {
	rest, ok := strings.CutPrefix(importPath, modulePath())
	if !ok || rest != "" && rest[0] != '/' {
		return ""
	}
	if rest == "" {
		return "reprise"
	}
	switch top, _, _ := strings.Cut(rest[1:], "/"); top {
	case "examples", "benchmarks", "cmd", "docs", "vet":
		return "" // users of the library
	default:
		return top
	}
}

// takesSimulationCode reports whether a function handed to obj's package is
// simulation code.
func takesSimulationCode(obj types.Object) bool {
	switch libraryPackage(pkgPath(obj)) {
	case "reprise", "ecs", "schedule", "snapshot", "systems":
		return true
	}
	return false
}

// isRuntime reports whether obj belongs to the machinery around the world.
// What such a function changes is the world or a cache of it, never hidden state.
func isRuntime(obj types.Object) bool {
	return takesSimulationCode(obj) || libraryPackage(pkgPath(obj)) == "internal"
}

// isTrusted reports whether callers of pkg are spared its findings.
func isTrusted(pkg *types.Package) bool {
	switch libraryPackage(pkg.Path()) {
	case "reprise", "ecs", "schedule", "snapshot", "systems", "internal", "kernel", "fmath", "fixed", "rng", "ordered":
		return true
	}
	return false
}

// isPlumbing reports whether the functions that pkg hands to the rest of the
// library are Reprise's own workings and not simulation code.
func isPlumbing(pkg *types.Package) bool {
	top := libraryPackage(pkg.Path())
	return top != "" && top != "systems"
}

// A role says when Reprise calls a function that it is handed.
type role uint8

const (
	roleNone  role = iota
	roleHost       // outside the simulation
	roleSetup      // once per instance; its variables outlive a tick
	roleTick       // on the world
)

// roleOf returns the role of a function passed to, or stored in, obj.
func roleOf(obj types.Object) role {
	if !takesSimulationCode(obj) {
		return roleNone
	}
	switch obj.Name() {
	case "Draw", "Bot", "Trace": // these look at the world, or stand in for a player
		return roleHost
	case "Declare":
		return roleSetup
	}
	return roleTick
}

// roleByParameter recognises a function's role by what it receives, wherever
// it is handed over.
func roleByParameter(t types.Type) role {
	name := typeName(t)
	if name == nil {
		return roleNone
	}
	switch libraryPackage(pkgPath(name)) + "." + name.Name() {
	case "schedule.Tick":
		return roleTick
	case "reprise.Setup":
		return roleSetup
	case "reprise.Canvas":
		return roleHost
	}
	return roleNone
}

// registers reports whether obj's type arguments must be fit to hash and save.
func registers(obj types.Object) bool {
	return takesSimulationCode(obj) && (strings.HasPrefix(obj.Name(), "Register") || obj.Name() == "Definition")
}

// onlyReads reports whether fn is a runtime function that leaves the world as it is.
func onlyReads(fn *types.Func) bool {
	switch fn.Name() {
	case "Get", "At", "Maybe", "Entity", "Bits", "Has", "Alive", "Len", "Count", "Contains", "Index", "Generation", "IsZero", "Compare", "Less", "String", "Name":
		return true
	}
	return false
}

// ignoresCallOrder reports whether fn changes its receiver in a way that keeps
// no trace of the order of such calls.
func ignoresCallOrder(fn *types.Func) bool {
	return among(libraryPackage(pkgPath(fn))+"."+memberName(fn),
		"ordered.Map.Set ordered.Map.Delete ordered.Set.Add ordered.Set.Delete fmath.ExactSum.Add")
}

func isEntity(t types.Type) bool {
	name := typeName(t)
	return name != nil && name.Name() == "Entity" && libraryPackage(pkgPath(name)) != ""
}

// isStandard guesses from its path whether pkg is in the standard library.
func (c *checker) isStandard(pkg *types.Package) bool {
	first, _, _ := strings.Cut(pkg.Path(), "/")
	own, _, _ := strings.Cut(c.pass.Pkg.Path(), "/")
	return first != own && !strings.Contains(first, ".")
}
