// Package reprise is a deterministic entity-component-system runtime. The same
// definition, parameters, seed and inputs give the same bits after every tick:
// on every CPU, with any number of workers, and across save, load and rollback.
//
// A [Definition] describes a simulation, and every tool works from one alone.
// Its Declare function registers state with package ecs and adds systems with
// package schedule. A host makes an [Instance] of it, calls Step in its own
// loop, and reads the world between ticks.
package reprise
