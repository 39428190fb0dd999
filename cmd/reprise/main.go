// Command reprise runs the bundled example simulations.
package main

import (
	"example.com/reprise/cli"
	"example.com/reprise/examples/arena"
	"example.com/reprise/examples/boids"
	"example.com/reprise/examples/desync"
	"example.com/reprise/examples/ecosystem"
	"example.com/reprise/examples/nbody"
	"example.com/reprise/examples/skirmish"
)

func main() {
	cli.Main(
		&ecosystem.Definition,
		&nbody.Definition,
		&boids.Definition,
		&skirmish.Definition,
		&desync.Definition,
		cli.WithWebClient(&arena.Definition, cli.WebClient{Files: arena.Page(), Package: arena.Client}),
	)
}
