// Package engine is the untyped core under packages ecs, schedule and snapshot:
// the ID allocator, paged stores, queries, queued changes, events, timers, the
// state hash, checkpoints and checked mode. docs/architecture.md is its map.
//
// Values are handled as unsafe pointers described by a [Type]. Package ecs puts
// Go's types back on.
package engine
