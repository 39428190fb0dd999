package batch

import (
	"fmt"
	"strconv"
	"strings"
)

// ParseSeeds reads seeds and inclusive ranges with commas between: "1..100,250".
func ParseSeeds(text string) ([]uint64, error) {
	var seeds []uint64
	for part := range strings.SplitSeq(text, ",") {
		from, to, isRange := strings.Cut(part, "..")
		if !isRange {
			to = from
		}
		first, errFirst := strconv.ParseUint(strings.TrimSpace(from), 10, 64)
		last, errLast := strconv.ParseUint(strings.TrimSpace(to), 10, 64)
		switch {
		case errFirst != nil || errLast != nil:
			return nil, fmt.Errorf("%.60q is neither a seed from 0 to 2^64-1 nor a range such as 1..100", part)
		case last < first:
			return nil, fmt.Errorf("the range %d..%d is empty; put the lower seed first", first, last)
		case last-first >= uint64(MaxRuns-len(seeds)):
			return nil, fmt.Errorf("there are more seeds than the limit of %d runs; split the sweep", MaxRuns)
		}
		for i := range last - first + 1 {
			seeds = append(seeds, first+i)
		}
	}
	return seeds, nil
}

// ParseAxis reads "key=a,b,c". A comma inside brackets, braces or a TOML string
// belongs to its value.
func ParseAxis(text string) (Axis, error) {
	key, list, ok := strings.Cut(text, "=")
	axis := Axis{Key: strings.TrimSpace(key)}
	if !ok || axis.Key == "" {
		return Axis{}, fmt.Errorf("%.60q is not of the form key=a,b,c", text)
	}
	for {
		end, closed := endOfValue(list)
		value := strings.TrimSpace(list[:end])
		switch {
		case !closed:
			return Axis{}, fmt.Errorf("key %q: %.60q lacks its closing bracket or quote", axis.Key, value)
		case value == "":
			return Axis{}, fmt.Errorf(`key %q has an empty value; write an empty string as ""`, axis.Key)
		}
		if axis.Values = append(axis.Values, value); end == len(list) {
			return axis, nil
		}
		list = list[end+1:]
	}
}

// endOfValue returns the length of the first value in list.
func endOfValue(list string) (end int, closed bool) {
	var quote byte
	depth, started := 0, false
	for i := 0; i < len(list); i++ {
		c := list[i]
		switch {
		case quote == '"' && c == '\\':
			i++
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case c == ',' && depth == 0:
			return i, true
		case started && depth == 0: // in a bare word, as in it's, nothing opens
		case c == '"' || c == '\'':
			quote = c
		case c == '[' || c == '{':
			depth++
		case (c == ']' || c == '}') && depth > 0:
			depth--
		}
		started = started || c != ' '
	}
	return len(list), quote == 0 && depth == 0
}
