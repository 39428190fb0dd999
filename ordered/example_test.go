package ordered_test

import (
	"fmt"

	"example.com/reprise/ordered"
)

func ExampleMap() {
	type cell struct{ Row, Column int }
	var walls ordered.Map[cell, string]
	walls.Set(cell{2, 7}, "stone")
	walls.Set(cell{3, 0}, "ice")
	walls.Set(cell{2, 1}, "wood")
	for at, material := range walls.Range(cell{Row: 2}, cell{Row: 3}) {
		fmt.Println(at, material)
	}
	// Output:
	// {2 1} wood
	// {2 7} stone
}

func ExampleIndexMap() {
	var bag ordered.IndexMap[string, int]
	bag.Set("rope", 1)
	bag.Set("arrow", 20)
	bag.Set("bread", 3)
	bag.SwapRemove("rope")
	fmt.Println(bag)
	bag.Sort()
	fmt.Println(bag.At(0))
	// Output:
	// map[bread:3 arrow:20]
	// arrow 20
}

func ExampleSorted() {
	for team, score := range ordered.Sorted(map[string]int{"red": 2, "blue": 5}) {
		fmt.Println(team, score)
	}
	// Output:
	// blue 5
	// red 2
}

func ExampleHash() {
	fmt.Printf("%x\n", ordered.Hash(byte('a')))
	// Output: af63dc4c8601ec8c
}
