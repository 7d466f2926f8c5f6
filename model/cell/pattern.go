package cell

import "math/bits"

// maxPeriod is the longest pattern.
const maxPeriod = 16

// A Pattern marks some items of a sequence: the frames of a superframe, or the
// slots of a frame. Item i is marked if bit i mod Period of Bits is set. Of the
// items with i mod Period = Phase, Fixes more are marked, evenly spaced from
// the first (FRAME-5).
type Pattern struct {
	Period uint8 // 1 to 16
	Bits   uint16
	Phase  uint8
	Fixes  uint32
}

// legal reports whether the pattern suits a sequence of n items (FRAME-6).
func (p Pattern) legal(n uint32) bool {
	return p.Phase < p.Period && uint32(p.Period) <= min(n, maxPeriod) && p.Bits>>p.Period == 0 &&
		uint64(p.Fixes) <= p.places(n) && (p.Fixes == 0 || p.Bits>>p.Phase&1 == 0)
}

// places returns how many of the first i items could take a fix.
func (p Pattern) places(i uint32) uint64 {
	return (uint64(i) + uint64(p.Period-1-p.Phase)) / uint64(p.Period)
}

// repeated returns how many of the first i items Bits marks.
func (p Pattern) repeated(i uint32) uint32 {
	whole, rest := i/uint32(p.Period), i%uint32(p.Period)
	return whole*uint32(bits.OnesCount16(p.Bits)) + uint32(bits.OnesCount16(p.Bits&(1<<rest-1)))
}

// fixed returns how many of the first i of n items a fix marks.
func (p Pattern) fixed(i, n uint32) uint64 {
	if p.Fixes == 0 {
		return 0
	}
	places := p.places(n)
	return (p.places(i)*uint64(p.Fixes) + places - 1) / places
}

// Marked returns how many of the first i of n items are marked. The pattern
// must be one that NewFrame accepts for n items.
func (p Pattern) Marked(i, n uint32) uint32 { return p.repeated(i) + uint32(p.fixed(i, n)) }

// derive returns the pattern that marks from target − slack to target of n
// items with the fewest fixes (PLAN-9).
func derive(n, target, slack uint32) Pattern {
	best := Pattern{Fixes: ^uint32(0)}
	for period := uint8(1); period <= maxPeriod; period++ {
		for cleared := range period + 1 {
			p := Pattern{Period: period, Bits: spreads[period][period-cleared], Phase: 1 % period}
			if marked := p.repeated(n); marked <= target {
				p.Fixes = max(target-marked, slack) - slack
				if p.Fixes == 0 {
					return p
				}
				if p.Fixes < best.Fixes {
					best = p
				}
			}
		}
	}
	return best
}

// spreads[period][weight] is spread(weight, period).
var spreads = func() (table [maxPeriod + 1][maxPeriod + 1]uint16) {
	for period := range table {
		for weight := range period + 1 {
			table[period][weight] = spread(uint8(weight), uint8(period))
		}
	}
	return table
}()

// spread sets weight of period bits, evenly spaced from bit 0. Bit 1 is the
// clear one that came nearest to being set, so fixes go there.
func spread(weight, period uint8) (set uint16) {
	var product uint8 // i·weight mod period
	for i := range period {
		if product < weight {
			set |= 1 << i
		}
		if product += weight; product >= period {
			product -= period
		}
	}
	return set
}

// A walk steps through a pattern without dividing.
type walk struct {
	Pattern
	spare    uint32 // the places that take no fix
	position uint8  // below Period
	credit   uint32 // below Fixes + spare; a fix is due when it is below Fixes
}

// from returns a walk whose next item is number i of n.
func (p Pattern) from(i, n uint32) walk {
	places, fixes := p.places(n), uint64(p.Fixes)
	return walk{p, uint32(places - fixes), uint8(i % uint32(p.Period)), uint32(p.fixed(i, n)*places - p.places(i)*fixes)}
}

// rewind makes item 0 the next.
func (w *walk) rewind() { w.position, w.credit = 0, 0 }

// next returns 1 if the next item is marked, else 0.
func (w *walk) next() uint32 {
	mark := uint32(w.Bits >> w.position & 1)
	if w.position == w.Phase {
		if w.credit < w.Fixes {
			mark = 1
			w.credit += w.spare
		} else {
			w.credit -= w.Fixes
		}
	}
	if w.position++; w.position == w.Period {
		w.position = 0
	}
	return mark
}
