// Package ecs holds a simulation's state: entities with components, resources,
// events and timers. All of it is hashed, saved and rolled back, and every
// loop over it runs in ascending entity ID.
//
// # Scopes and handles
//
// Code reaches the state through handles made from a [Scope], which is a system
// or the [World] itself. The handles that a system holds are its declared
// access, and work only while it runs. The world's handles serve the host,
// between ticks.
//
// Structural changes (spawn, despawn, add, remove) are queued while a system
// runs, and show when it ends: spawns first, then adds and removes in the order
// issued, then despawns. The host's changes show at once, or when its outermost
// loop over a query ends. A change to a dead entity does nothing.
//
// # How to
//
//	declare state              Register, RegisterResource, RegisterEvent, RegisterRelation
//	spawn and despawn          World.Spawn, NewCommands, Prefab
//	read or write a component  Read, Write
//	add or remove one          Writer.Add, Writer.Remove
//	loop over entities         NewQuery, With, Without, AnyOf, Optional
//	share one value            ReadResource, WriteResource
//	tell another system        Send, Receive
//	act at a later tick        Sender.After
//	react to adds and removes  Watch
//	link entities              ChildOf, Link, Sources
//	compare two worlds         World.Hash, World.Stats
//
// A World is not safe for concurrent use; many worlds may run side by side.
// A programmer's mistake panics, with the remedy in the message.
package ecs
