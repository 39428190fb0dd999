//go:build js

// Command wasm is arena's client in a browser. It joins the match, and then gives
// the page one function, which takes the keys and returns the scene to draw.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"syscall/js"
	"time"

	"example.com/reprise/ecs"
	"example.com/reprise/examples/arena"
	"example.com/reprise/netplay"
	"example.com/reprise/netplay/websocket"
)

func main() {
	page := js.Global().Get("arena")
	var s scene
	ctx, cancel := context.WithTimeout(context.Background(), 30*time.Second)
	client, err := netplay.Join(ctx, &arena.Definition, websocket.Dialer(page.Get("url").String(), websocket.DialOptions{}), netplay.ClientOptions{
		Token: page.Get("token").String(), Secret: page.Get("secret").String(), Spectator: page.Get("watch").Bool(),
		Delay: 2, Window: 30,
		OnConfirm: func(tick uint64, hash ecs.Hash) { s.Confirmed = append(s.Confirmed, confirmed{tick, hash.String()}) },
		OnDesync:  func(d netplay.Desync) { js.Global().Get("console").Call("error", d.String()) },
	})
	cancel()
	if err != nil {
		page.Call("failed", err.Error())
		return
	}
	netplay.OnEvent(client, func(e netplay.Event[arena.Hit]) {
		if e.First {
			s.Sparks = append(s.Sparks, e.Value)
		}
		if e.Status == netplay.Confirmed && e.Value.Fatal {
			s.News = append(s.News, e.Value)
		}
	})
	look := s.looker(client)
	page.Call("start", js.FuncOf(func(_ js.Value, args []js.Value) any {
		s.Sparks, s.News, s.Confirmed = []arena.Hit{}, []arena.Hit{}, []confirmed{}
		err := client.Update(func() arena.Input {
			keys := args[0].Invoke()
			return arena.Input{X: int8(keys.Get("x").Int()), Y: int8(keys.Get("y").Int()), Fire: keys.Get("fire").Bool(), Dash: keys.Get("dash").Bool()}
		})
		if errors.Is(err, io.EOF) {
			s.Ended = "The match is over"
		} else if err != nil {
			s.Ended = err.Error()
		}
		look()
		text, err := json.Marshal(&s)
		if err != nil {
			panic(err)
		}
		return string(text)
	}))
	select {}
}
