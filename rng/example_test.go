package rng_test

import (
	"fmt"

	"example.com/reprise/rng"
)

func Example() {
	// doc:streams
	system := rng.Stream(42, "wander", 7) // seed, system, tick
	for entity := range uint64(2) {
		r := system.Derive(entity) // the same whichever worker asks, in any order
		fmt.Printf("rolls %d, turns by %.3f\n", r.IntRange(1, 7), r.Normal(0, 0.1))
	}
	// doc:end

	// Output:
	// rolls 5, turns by -0.120
	// rolls 4, turns by 0.017
}

func ExampleStream() {
	r := rng.Stream(42, "wander", 7)
	child := r.Derive(1<<32 | 5)
	fmt.Printf("%016x %016x\n", r.Uint64(), child.Uint64())
	// Output: f3eef5aa17a7d853 1d6a74f16b10ffe7
}

func ExampleWeights() {
	loot := []string{"coin", "potion", "sword"}
	odds, err := rng.NewWeights([]float64{70, 25, 5})
	if err != nil {
		panic(err)
	}
	r := rng.Stream(42, "loot", 0)
	fmt.Println(loot[odds.Pick(&r)], loot[odds.Pick(&r)], loot[odds.Pick(&r)])
	// Output: coin coin coin
}

func ExampleRand_Sample() {
	r := rng.Stream(42, "deal", 0)
	var hand [5]int
	r.Sample(hand[:], 52)
	fmt.Println(hand)
	// Output: [47 0 49 30 50]
}
