package netplay_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/examples/arena"
	"example.com/reprise/netplay"
	"example.com/reprise/netplay/quic"
)

func Example() {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()

	// doc:server
	world, err := arena.Definition.New(arena.Definition.Params, 1, reprise.Options{})
	if err != nil {
		log.Fatal(err)
	}
	server, err := netplay.NewServer(world, netplay.ServerOptions{Token: "sesame", Bots: 2})
	if err != nil {
		log.Fatal(err)
	}
	door, err := quic.Listen("127.0.0.1:0", quic.ListenOptions{})
	if err != nil {
		log.Fatal(err)
	}
	go func() { log.Print(door.Serve(server.Serve)) }()
	go func() { log.Print(server.Run(ctx), server.Close(), door.Close()) }()
	// doc:end

	// doc:client
	dial := quic.Dialer(door.Addr().String(), quic.DialOptions{Pin: door.Pin()})
	client, err := netplay.Join(ctx, &arena.Definition, dial, netplay.ClientOptions{Token: "sesame", Delay: 2, Window: 30})
	if err != nil {
		log.Fatal(err)
	}
	defer client.Close()
	netplay.OnEvent(client, func(e netplay.Event[arena.Hit]) {
		if e.First {
			log.Print("bang") // once, however often the tick is run
		}
	})
	ships := ecs.NewQuery(client.Instance(), ecs.With[arena.Ship]())
	for range time.Tick(time.Second / 60) {
		if err := client.Update(func() arena.Input { return arena.Input{X: 1, Fire: true} }); err != nil {
			log.Fatal(err)
		}
		if ships.Count() == 3 { // a game would draw here
			break
		}
	}
	// doc:end
	fmt.Println("player", client.Player(), "is in the arena")
	// Output: player 0 is in the arena
}
