//go:build js

package main

import (
	"fmt"

	"example.com/reprise/ecs"
	"example.com/reprise/examples/arena"
	"example.com/reprise/fmath"
	"example.com/reprise/netplay"
)

// A scene is one frame's worth of the game. page/draw.js has the same type.
type scene struct {
	Width, Height float64
	Colors        []string
	Field         arena.Field
	Ships         []ship
	Shots         []shot
	Player        int
	Secret        string
	Stats         netplay.Stats
	Ended         string

	// These are new since the last frame.
	Sparks    []arena.Hit // seen for the first time, and perhaps only predicted
	News      []arena.Hit // certain
	Confirmed []confirmed
}

type ship struct {
	arena.Ship
	Pos fmath.Vec2
}

type shot struct {
	Player   uint8
	Pos, Vel fmath.Vec2
}

type confirmed struct {
	Tick uint64
	Hash string
}

// looker returns a function that fills s in from the client's world, with each
// body part of the way between its last two positions.
func (s *scene) looker(client *netplay.Client[arena.Input]) func() {
	w := client.Instance()
	ships, shots, bodies, field := ecs.Read[arena.Ship](w), ecs.Read[arena.Shot](w), ecs.Read[arena.Body](w), ecs.ReadResource[arena.Field](w)
	allShips, allShots := ecs.NewQuery(w, ships, bodies), ecs.NewQuery(w, shots, bodies)
	s.Width, s.Height, s.Ships, s.Shots = arena.Width, arena.Height, []ship{}, []shot{}
	for player := range arena.Definition.Players {
		s.Colors = append(s.Colors, fmt.Sprintf("#%06x", uint32(arena.Color(uint8(player)))))
	}
	return func() {
		s.Field, s.Player, s.Secret, s.Stats = field.Get(), client.Player(), client.Secret(), client.Stats()
		s.Ships, s.Shots = s.Ships[:0], s.Shots[:0]
		for row := range allShips.Rows() {
			body := bodies.At(row)
			s.Ships = append(s.Ships, ship{ships.At(row), body.Prev.Lerp(body.Pos, client.Alpha())})
		}
		for row := range allShots.Rows() {
			body := bodies.At(row)
			s.Shots = append(s.Shots, shot{shots.At(row).Player, body.Prev.Lerp(body.Pos, client.Alpha()), body.Vel})
		}
	}
}
