// Package reprise is a deterministic entity-component-system runtime. The same
// definition, parameters, seed and inputs give the same bits after every tick:
// on every CPU, with any number of workers, and across save, load and rollback.
//
// A [Definition] describes a simulation, and every tool works from one alone.
// Its Declare function registers state with package ecs and adds systems with
// package schedule. A host makes an [Instance] of it, calls Step in its own
// loop, and reads the world between ticks.
//
// # How to
//
//	keep state                  packages ecs and ordered
//	write rules                 Setup.System, package schedule; ready-made ones in systems
//	fill a new world            Setup.Populate
//	take players' inputs        Setup.Inputs, Setup.Bot
//	compute alike on every CPU  packages fmath, fixed, kernel and rng
//	measure and show            Setup.Metric, Setup.Draw
//	run in real time            package clock
//	save, load and roll back    package snapshot, Definition.Load
//	record and verify           package replay
//	play over a network         package netplay
//	run many seeds              package sweep
//	test determinism            packages simtest and vet
//	get a command line          package cli
//
// docs/guide.md goes from a first world to a saved and replayed game.
package reprise
