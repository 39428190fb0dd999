// Package netplay makes any definition with players a networked game, in which
// only inputs are sent.
//
// A [Server] orders the inputs, confirms each tick on time, runs the simulation
// and records it. A [Client] runs the same simulation: it predicts the ticks that
// are not yet confirmed, and rolls back when it was wrong. Players may join at any
// time and reconnect by themselves. If a client's hash ever differs from the
// server's, both sides get a [Desync] that names the system, entity and field, and
// the client carries on from a snapshot.
//
// Packages quic and websocket, below this one, supply the connections.
// docs/multiplayer.md is the guide, and docs/protocol.md the specification.
package netplay
