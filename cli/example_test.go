package cli_test

import (
	"example.com/reprise/cli"
	"example.com/reprise/examples/arena"
	"example.com/reprise/examples/boids"
	"example.com/reprise/examples/nbody"
)

// This is a whole main function. The program then takes "run boids --seed 7",
// "view nbody" and every other command.
func ExampleMain() {
	cli.Main(&boids.Definition, &nbody.Definition)
}

// With a page, "serve" also gives browsers the game's client.
func ExampleWithWebClient() {
	cli.Main(cli.WithWebClient(&arena.Definition, cli.WebClient{Files: arena.Page(), Package: arena.Client}))
}
