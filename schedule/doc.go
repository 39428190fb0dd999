// Package schedule runs a world's systems, tick by tick.
//
// Systems run as if one after another: by [Stage], and within a stage in the
// order declared. Workers change the speed alone. Neighbouring systems whose
// handles do not conflict run side by side, [System.Parallel] spreads a loop's
// pages over the workers, and a [Reducer] combines their results in an order that
// depends on the world's content only.
//
// A system keeps nothing between ticks. What must last goes in a component or a
// resource; a captured variable may serve as scratch space within one run.
package schedule
