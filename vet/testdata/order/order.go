//reprise:deterministic
package order

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"sort"
	"strings"
	"sync"

	"example.com/reprise/ordered"
)

type unit struct {
	name string
	hp   int
}

func (u *unit) heal() { u.hp++ }

func leaks(m map[string]int, weights map[string]float64, emit func(string), s *sync.Map, u *unit) (out []string, last string) {
	for k := range m { // want `range over m depends on map order; .* slices.Sorted\(maps.Keys\(m\)\)`
		out = append(out, k)
	}
	emit(out[0])
	for k := range m { // want `map order`
		emit(k)
	}
	sum := 0.0
	for _, w := range weights { // want `map order`
		sum += w
	}
	for k := range m { // want `map order`
		last += k
	}
	for k := range m { // want `map order`
		last = k
		break
	}
	best := 0
	for k, v := range m { // want `map order`
		if v > best {
			best, last = v, k
		}
	}
	n, ids := 0, map[string]int{}
	for k := range m { // want `map order`
		ids[k] = n
		n++
	}
	for k := range m { // want `map order`
		ids[k] = len(ids)
	}
	for _, v := range m { // want `map order`
		n *= 31
		n += v
	}
	for _, v := range m { // want `map order`
		if n += v; v > 3 {
			break
		}
	}
	for _, v := range m { // want `map order`
		alias := u
		alias.hp = v
	}
	for _, v := range m { // want `map order`
		n = max(n, v)
		n++
	}
	for _, w := range weights { // want `map order`
		if w > 0 {
			sum += 0.1
		} else {
			sum += 0.7
		}
	}
	groups := map[int][]string{}
	for k, v := range m { // want `map order`
		groups[v] = append(groups[v], k)
	}
	var b strings.Builder
	for k := range maps.Keys(m) { // want `map order`
		b.WriteString(k)
	}
	var byInsertion ordered.IndexMap[string, int]
	for k, v := range m { // want `map order`
		byInsertion.Set(k, v)
	}
	var keys []string
	for k := range m { // want `map order`
		keys = append(keys, k)
	}
	slices.SortStableFunc(keys, func(a, b string) int { return len(a) - len(b) })

	emit(slices.Collect(maps.Keys(m))[0]) // want `maps.Keys depends on map order`
	_ = maps.Values(m)                    // want `maps.Values depends`
	_ = reflect.ValueOf(m).MapRange()     // want `reflect.Value.MapRange depends`
	s.Range(func(k, _ any) bool {         // want `sync.Map.Range depends`
		emit(k.(string))
		return true
	})
	return out, last
}

func first[M ~map[K]V, K comparable, V any](m M) (k K) {
	for k := range m { // want `map order`
		return k
	}
	return k
}

func double(n int) int { return 2 * n }

func quiet(m map[string]int, units map[int]*unit, s *sync.Map, emit func(string)) (bool, error) {
	for _, k := range slices.Sorted(maps.Keys(m)) {
		emit(k)
	}
	keys := make([]string, 0, len(m))
	for k, v := range m {
		if v > 0 {
			keys = append(keys, k)
		}
	}
	if len(keys) > 1 {
		sort.Strings(keys)
	}
	i, indexed := 0, make([]string, len(m))
	for k := range m {
		indexed[i] = k
		i++
	}
	sort.Slice(indexed, func(i, j int) bool { return indexed[i] < indexed[j] })
	collected := slices.Collect(maps.Keys(m))
	slices.Sort(collected)
	seq := maps.Keys(m)
	_ = slices.Sorted(seq)

	count, total, most, least, found := 0, 0, 0, 0, false
	copied, histogram := map[string]string{}, map[int]int{}
	var sorted ordered.Map[string, int]
	for k, v := range m {
		count++
		twice := double(v)
		total += twice
		most = max(most, v)
		if v < least {
			least = v
		}
		switch {
		case v == 0:
			found = true
			delete(m, k)
			continue
		case v == 1:
			total -= len(k)
		}
		copied[strings.ToUpper(k)] = fmt.Sprintf("%d", v)
		histogram[v]++
		sorted.Set(k, v)
	}
	for v := range maps.Values(m) {
		total = total + v
	}
	for range m {
		emit("once each")
	}
	for _, u := range units {
		u.hp--
		u.heal()
	}
	s.Range(func(_, _ any) bool { count++; return true })
	_ = maps.Collect(maps.All(m))
	for k, v := range m {
		if v < 0 {
			return false, fmt.Errorf("%s is negative", k)
		}
	}
	for _, v := range m {
		if v == 7 {
			return true, nil
		}
	}
	return found, nil
}

type byHP []unit

func (s byHP) Len() int           { return len(s) }
func (s byHP) Swap(i, j int)      { s[i], s[j] = s[j], s[i] }
func (s byHP) Less(i, j int) bool { return s[i].hp < s[j].hp }

func (u unit) compare(v unit) int { return cmp.Or(u.hp-v.hp, strings.Compare(u.name, v.name)) }

type ticket struct {
	ID, rank int
	note     string
}

func sorts(units []unit, ints []int, tickets []*ticket, score []float64) {
	slices.SortFunc(units, func(a, b unit) int { return a.hp - b.hp })               // want `slices.SortFunc may leave ties in any order.* slices.SortStableFunc`
	sort.Slice(ints, func(i, j int) bool { return score[ints[i]] < score[ints[j]] }) // want `sort.SliceStable`
	sort.Sort(sort.Reverse(byHP(units)))                                             // want `sort.Stable`

	slices.Sort(ints)
	slices.SortFunc(ints, cmp.Compare[int])
	slices.SortFunc(ints, func(a, b int) int { return cmp.Or(cmp.Compare(score[a], score[b]), a-b) })
	sort.Sort(sort.Reverse(sort.IntSlice(ints)))
	sort.Stable(byHP(units))
	slices.SortFunc(units, unit.compare)
	sort.Slice(units, func(i, j int) bool { return units[i].compare(units[j]) < 0 })
	sort.Slice(tickets, func(i, j int) bool {
		a, b := tickets[i], tickets[j]
		if a.rank != b.rank {
			return a.rank > b.rank
		}
		return a.ID < b.ID
	})
}

type set map[int]bool

func (s set) add(n int) { s[n] = true }

type sized interface{ size() int }

func (u unit) size() int { return u.hp }

func byValue(list []int) { sort.Sort(sort.IntSlice(list)) }

func throughHelpers(m map[int]sized, seen set) (total int, keys []int) {
	for k, v := range m {
		total += v.size()
		seen.add(k)
		keys = append(keys, k)
	}
	byValue(keys)
	return total, keys
}

type boss struct{ unit }

func embedded(bosses []boss) {
	sort.Slice(bosses, func(i, j int) bool { return bosses[i].compare(bosses[j].unit) < 0 })
}

type pair struct {
	name  string
	count int
}

func entries(m map[string]int) (list []pair) {
	for k, v := range m {
		list = append(list, pair{k, v})
	}
	sort.Slice(list, func(i, j int) bool { return list[i].name < list[j].name })
	return list
}

type point struct{ x, y int }

func distance(a, b point) int { return (a.x-b.x)*(a.x-b.x) + (a.y-b.y)*(a.y-b.y) }

func nearestFirst(points []point, to point) {
	slices.SortFunc(points, func(a, b point) int { // want `ties`
		if a == b {
			return 0
		}
		return distance(to, a) - distance(to, b)
	})
}
