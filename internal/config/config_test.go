package config_test

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"
	"time"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"example.com/reprise/fixed"
	"example.com/reprise/internal/config"
)

// digits keeps the text that it is given.
type digits struct{ text string }

func (d digits) MarshalText() ([]byte, error) { return []byte(d.text), nil }

func (d *digits) UnmarshalText(text []byte) error {
	if strings.Trim(string(text), "0123456789.-") != "" {
		return errors.New("not digits")
	}
	d.text = string(text)
	return nil
}

type body struct {
	Name     string
	Position [3]float64
	Mass     float32
	Moons    []struct{ Größe int8 }
}

type common struct{ Verbose bool }

type params struct {
	common
	Entities int32   `help:"how many to start with"`
	MaxHP    uint8   `toml:"health,omitempty"`
	FoodRate float64 `help:"per tick"`
	UnitIDs  []uint64
	Title    string
	Cooldown time.Duration
	Price    digits
	World    struct{ Width, Height float32 }
	Bodies   []body
	Hook     func() `toml:"-"`
}

func defaults() params {
	p := params{Entities: 100, FoodRate: 0.5, Title: "demo", Bodies: []body{{Name: "old", Mass: 9}}}
	p.World.Height = 7
	return p
}

const sample = `# A comment.
verbose = true
Entities = 1e3
HEALTH = 0xff
food-rate = 2
unitIDs = [1, 18446744073709551615]
title = """two
lines 🌍"""
cooldown = "1.5s"
price = 1_000.000000000000000000001

[World]
width = 10

[[bodies]]
name = "sun"
[[Bodies]]
position = [1, -2.5, 3e-2]
[[bodies.moons]]
"größe" = -128
`

func toUTF16(order binary.AppendByteOrder, s string) (data []byte) {
	for _, unit := range utf16.Encode([]rune(s)) {
		data = order.AppendUint16(data, unit)
	}
	return data
}

func TestLoad(t *testing.T) {
	want := params{common: common{true}, Entities: 1000, MaxHP: 255, FoodRate: 2, UnitIDs: []uint64{1, math.MaxUint64},
		Title: "two\nlines 🌍", Cooldown: 1500 * time.Millisecond, Price: digits{"1000.000000000000000000001"},
		Bodies: []body{{Name: "sun"}, {Position: [3]float64{1, -2.5, 0.03}, Moons: []struct{ Größe int8 }{{-128}}}}}
	want.World.Width, want.World.Height = 10, 7
	crlf := strings.ReplaceAll(sample, "\n", "\r\n")
	for name, data := range map[string][]byte{
		"plain": []byte(sample), "BOM": []byte("\ufeff" + sample), "CRLF": []byte(crlf),
		"CR":       []byte(strings.ReplaceAll(sample, "\n", "\r")),
		"UTF-16LE": toUTF16(binary.LittleEndian, "\ufeff"+crlf), "UTF-16LE, no BOM": toUTF16(binary.LittleEndian, sample),
		"UTF-16BE": toUTF16(binary.BigEndian, "\ufeff"+crlf), "UTF-16BE, no BOM": toUTF16(binary.BigEndian, sample),
	} {
		got := defaults()
		require.NoError(t, config.Load(&got, name, data))
		assert.Equal(t, want, got, name)
	}
}

func TestLoadErrors(t *testing.T) {
	for _, c := range [][2]string{
		{"entitys = 5", `line 2: unknown key "entitys"; the nearest valid key is "entities"`},
		{"rate = 5", `the nearest valid key is "food_rate"`},
		{"[world]\nwidht = 5", `line 3: unknown key "world.widht"; the nearest valid key is "world.width"`},
		{"[world]\nentities = 5", `the nearest valid key is "entities"`},
		{"[[bodies]]\n[[bodies]]\nmas = 1", `line 4: unknown key "bodies[1].mas"; the nearest valid key is "bodies[1].mass"`},
		{"health = 256", `line 2: key "health": 256 is outside the range 0 to 255`},
		{"entities = 1e999999999", "outside the range -2147483648 to 2147483647"},
		{"entities = 1e-999999", "want an integer"},
		{"entities = 1.0000000000000000000001", "want an integer"},
		{"entities = nan", "want an integer, got nan"},
		{`entities = "5"`, `want an integer, got the string "5"`},
		{"unit_ids = [\n1,\n-1]", `line 4: key "unit_ids[1]": -1 is outside`},
		{"world.width = 1e39", "too large for a float32"},
		{"world = 3", "want a table, got 3"},
		{"title = 3", "want a string in quotes"},
		{"cooldown = 3", "with a unit"},
		{"price = 'free'", `key "price": "free" is not a valid config_test.digits: not digits`},
		{"[bodies]", "start each element with [[bodies]]"},
		{"bodies = [{position = [1, 2]}]", "want a list of 3, got a list of 2"},
		{"food_rate = 1\nFoodRate = 2", `line 3: key "FoodRate" is given twice, first on line 2`},
		{"[world]\n[world]", "given twice"},
		{"world = {}\nworld.width = 1", "given twice"},
		{"bodies = []\n[[bodies]]", "given twice"},
		{"food_rate = 0,5\n", `line 2: "food_rate = 0,5" is not valid TOML`},
		{"\nunit_ids = [1,", `line 3: "unit_ids = [1," is not valid TOML`},
		{"title = “a”", "U+201C '“' may stand only inside plain quotes"},
		{"title = 'caf\xe9'", "line 2: the text is neither UTF-8 nor UTF-16"},
		{"a = " + strings.Repeat("[", 100) + strings.Repeat("]", 100), "limit of 64"},
		{strings.Repeat("a.", 100) + "a = 1", "limit of 64"},
		{"entities = " + strings.Repeat("1", 3000), "limit of 2000 characters"},
		{strings.Repeat(" ", config.MaxSize), "limit of 16 MiB"},
	} {
		got := defaults()
		err := config.Load(&got, "f.toml", []byte("verbose = true\n"+c[0]))
		assert.ErrorContains(t, err, c[1])
		assert.ErrorContains(t, err, "f.toml: ")
		assert.Equal(t, defaults(), got)
	}
	assert.ErrorContains(t, config.Load(new(params), "f", []byte("\xff\xfe#\x00\x00\xd8")), "UTF-16 text is damaged")
	assert.ErrorContains(t, config.Load(params{}, "f", nil), "pointer to a struct")
	var large struct{ A [][]struct{ B [1 << 20]byte } }
	assert.ErrorContains(t, config.Set(&large, "a=[[{}], ["+strings.Repeat("{},", 256)+"]]"), "limit of 256 MiB")
}

func valueOf(p params, key string) string {
	for _, param := range config.List(p) {
		if param.Key == key {
			return param.Value
		}
	}
	return "no such key"
}

func TestSet(t *testing.T) {
	for _, c := range [][3]string{
		{"entities=100_000", "entities", "100000"},
		{"ENTITIES = 1e6", "entities", "1000000"},
		{"entities=010", "entities", "10"},
		{"food-rate=.25", "food_rate", "0.25"},
		{"food_rate=-0", "food_rate", "-0"},
		{"food_rate=-inf", "food_rate", "-inf"},
		{"world.width=0.1", "world.width", "0.1"},
		{"world={width=3}", "world.height", "7"},
		{"title=a=b # c", "title", "a=b # c"},
		{`title="a" # c`, "title", `"a" # c`},
		{`title='a b'`, "title", "a b"},
		{"title=", "title", ""},
		{"unit_ids=1,2", "unit_ids", "[1, 2]"},
		{"bodies=[]", "bodies", "[]"},
		{"cooldown=90s", "cooldown", "1m30s"},
		{"price=1_000.10", "price", "1000.10"},
		{"verbose=True", "verbose", "true"},
		{"bodies[0].position.1=2", "bodies", `[{name = "old", position = [0, 2, 0], mass = 9, moons = []}]`},
	} {
		original := defaults()
		p := original
		require.NoError(t, config.Set(&p, c[0]))
		assert.Equal(t, c[2], valueOf(p, c[1]), c[0])
		assert.Equal(t, defaults(), original, "a shared slice was written to")
	}
	for assignment, want := range map[string]string{
		"entities":              "not of the form key=value",
		"entities=":             `key "entities": want an integer, got ""`,
		"entities=1,000":        "want an integer",
		"entities=4/2":          "want an integer",
		"entities=_1":           "want an integer",
		"entities.x=1":          "has no part",
		"width=1":               `the nearest valid key is "world.width"`,
		"bodies.1.mass=1":       "is a list of 1",
		"unit_ids=[1":           `key "unit_ids": "[1" is not valid TOML`,
		"unit_ids=[1]\ntitle=1": "more than one value",
	} {
		assert.ErrorContains(t, config.Set(new(defaults()), assignment), want)
	}
}

func TestList(t *testing.T) {
	list := config.List(new(defaults()))
	assert.Equal(t, config.Param{Key: "entities", Value: "100", Type: "int32", Help: "how many to start with"}, list[1])
	var all []string
	for _, p := range list {
		all = append(all, p.Key+":"+p.Type)
	}
	assert.Equal(t, "verbose:bool entities:int32 health:uint8 food_rate:float64 unit_ids:list of uint64 title:string "+
		"cooldown:duration price:config_test.digits world.width:float32 world.height:float32 bodies:list of table",
		strings.Join(all, " "))
}

// requireRoundTrip compares printed forms, in which NaNs are equal and the two zeros are not.
func requireRoundTrip(t require.TestingT, want params) {
	got := defaults()
	for _, p := range config.List(want) {
		require.NoError(t, config.Set(&got, p.Key+"="+p.Value))
	}
	require.Equal(t, fmt.Sprintf("%+v", want), fmt.Sprintf("%+v", got))
}

func TestSetRestoresWhatListGives(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		requireRoundTrip(t, params{
			Entities: rapid.Int32().Draw(t, "entities"),
			FoodRate: math.Float64frombits(rapid.Uint64().Draw(t, "rate")),
			UnitIDs:  rapid.SliceOf(rapid.Uint64()).Draw(t, "ids"),
			Title:    rapid.OneOf(rapid.String(), rapid.StringOf(rapid.RuneFrom([]rune(`"'\a #`)))).Draw(t, "title"),
			Cooldown: time.Duration(rapid.Int64().Draw(t, "cooldown")),
			Bodies:   rapid.SliceOfN(rapid.Make[body](), 0, 3).Draw(t, "bodies"),
		})
	})
}

func TestFixedPoint(t *testing.T) {
	var p struct {
		Step  fixed.Q32
		Speed []fixed.Q16
	}
	// A float64 has too few bits for this step.
	require.NoError(t, config.Load(&p, "f", []byte("step = 1_073_741_824.00000000023\nspeed = [+2, '0.5', 25e-2]")))
	assert.Equal(t, fixed.Q32(1<<62+1), p.Step)
	assert.Equal(t, []fixed.Q16{2 << 16, 1 << 15, 1 << 14}, p.Speed)
	assert.Equal(t, `["2", "0.5", "0.25"]`, config.List(p)[1].Value)
	assert.ErrorContains(t, config.Set(&p, "speed[0]=40000"), `key "speed[0]"`)
}

type readOnlyText struct{}

func (*readOnlyText) UnmarshalText([]byte) error { return nil }

func TestCheck(t *testing.T) {
	type tree struct{ Children []tree }
	for want, value := range map[string]any{
		"must be a struct, not int":   0,
		"must be a struct, not <nil>": nil,
		"field A.B holds *int":        struct{ A []struct{ B *int } }{},
		"field M holds map[int]int":   struct{ M map[int]int }{},
		"contains itself":             tree{},
		"fields MaxHP and MaxHp":      struct{ MaxHP, MaxHp int }{},
		"needs MarshalText":           struct{ T readOnlyText }{},
		"has no exported fields":      struct{ S strings.Builder }{},
		"give that field a name":      struct{ time.Time }{},
		`has the key "a.b"`: struct {
			A int `toml:"a.b"`
		}{},
	} {
		assert.ErrorContains(t, config.Check(reflect.TypeOf(value)), want)
	}
	assert.NoError(t, config.Check(reflect.TypeFor[struct{}]()))
	assert.ErrorContains(t, config.Set(&struct{}{}, "a=1"), "no parameters")
}

func fuzz(f *testing.F, apply func(*params, string) error) {
	f.Fuzz(func(t *testing.T, text string) {
		p := defaults()
		if apply(&p, text) != nil {
			require.Equal(t, defaults(), p)
		} else if len(p.Bodies) == 0 || utf8.ValidString(p.Bodies[0].Name) {
			requireRoundTrip(t, p)
		}
	})
}

func FuzzLoad(f *testing.F) {
	f.Add(sample)
	f.Add("world = {width = -inf}\nbodies = [{mass = 1}]")
	f.Add(string(toUTF16(binary.BigEndian, "title = '🌍'")))
	fuzz(f, func(p *params, text string) error { return config.Load(p, "f", []byte(text)) })
}

func FuzzSet(f *testing.F) {
	for _, seed := range []string{"entities=1e3", `title="a\n"`, "bodies[0].mass=0x10", "bodies={name='a'}", "cooldown=1h", "price=1_0"} {
		f.Add(seed)
	}
	fuzz(f, func(p *params, text string) error { return config.Set(p, text) })
}
