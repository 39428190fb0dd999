package nbody

// outerPlanets is the starting state of the Computer Language Benchmarks Game's
// n-body task. outer-planets.toml holds the same, as a pattern for --config.
var outerPlanets = []Body{
	{Name: "sun", Mass: 1},
	{
		Name:     "jupiter",
		Position: [3]float64{4.841431442464721, -1.1603200440274284, -0.10362204447112311},
		Velocity: [3]float64{0.001660076642744037, 0.007699011184197404, -6.90460016972063e-05},
		Mass:     0.0009547919384243266,
	},
	{
		Name:     "saturn",
		Position: [3]float64{8.34336671824458, 4.124798564124305, -0.4035234171143214},
		Velocity: [3]float64{-0.002767425107268624, 0.004998528012349172, 2.3041729757376393e-05},
		Mass:     0.0002858859806661308,
	},
	{
		Name:     "uranus",
		Position: [3]float64{12.894369562139131, -15.111151401698631, -0.22330757889265573},
		Velocity: [3]float64{0.002964601375647616, 0.0023784717395948095, -2.9658956854023756e-05},
		Mass:     4.366244043351563e-05,
	},
	{
		Name:     "neptune",
		Position: [3]float64{15.379697114850917, -25.919314609987964, 0.17925877295037118},
		Velocity: [3]float64{0.0026806777249038932, 0.001628241700382423, -9.515922545197159e-05},
		Mass:     5.1513890204661145e-05,
	},
}
