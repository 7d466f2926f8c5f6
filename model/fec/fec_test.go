package fec_test

import (
	"bytes"
	"crypto/subtle"
	"errors"
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"example.com/tactus/internal/oracle"
	"example.com/tactus/model/fec"
)

func config(packets int, rows ...[]int) fec.Config {
	c := fec.Config{Packets: packets, Checks: len(rows)}
	for r, row := range rows {
		for _, i := range row {
			c.Rows[r].Add(i)
		}
	}
	return c
}

func members(set fec.Set) []int {
	var list []int
	for i := range fec.MaxPackets {
		if set.Has(i) {
			list = append(list, i)
		}
	}
	return list
}

var published = config(10, []int{1, 3, 5, 7}, []int{2, 4, 6, 8}, []int{0, 3, 6, 9})

// The publication's example: 7 = 1⊕3⊕5, 8 = 2⊕4⊕6 and 9 = 0⊕3⊕6.
func Example() {
	store := make([]byte, 10)
	block, _ := fec.New(published, store)
	for i, letter := range []byte("recover") {
		_, _ = block.Put(i, []byte{letter})
	}
	for row := range 3 {
		_, _ = block.Encode(row)
	}
	for _, i := range []int{0, 3, 6} {
		_ = block.Lose(i)
		store[i] = '?'
	}
	for range 3 {
		result := block.Search()
		fmt.Printf("%d %d %s\n", result.Weights[:3], members(result.Recovered), store[:7])
	}
	// Output:
	// [1 1 3] [3 6] ?ecover
	// [0 0 1] [0] recover
	// [0 0 0] [] recover
}

// Rules: FEC-2 FEC-3 FEC-4 FEC-5 FEC-7
func TestSearchStopsOnlyWhenNoRowLacksExactlyOne(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		checks := rapid.IntRange(1, fec.MaxChecks).Draw(t, "checks")
		packets := rapid.IntRange(checks+1, fec.MaxPackets).Draw(t, "packets")
		rows := make([][]int, checks)
		for r := range rows {
			own := packets - checks + r
			rows[r] = append(rapid.SliceOfDistinct(rapid.IntRange(0, own-1), rapid.ID).Draw(t, "row"), own)
		}
		size := rapid.IntRange(1, 26).Draw(t, "size")
		store := make([]byte, size*packets)
		block, err := fec.New(config(packets, rows...), store)
		if err != nil || len(members(block.Lost())) != packets {
			t.Fatalf("a new block lacks %v, %v", members(block.Lost()), err)
		}
		for i := range packets - checks {
			_, _ = block.Put(i, append([]byte{byte(i)}, rapid.SliceOfN(rapid.Byte(), 0, size).Draw(t, "data")...))
		}
		for r := range rows {
			if _, err := block.Encode(r); err != nil {
				t.Fatal(err)
			}
		}
		for _, row := range rows {
			sum := make([]byte, size)
			for _, i := range row {
				subtle.XORBytes(sum, sum, store[size*i:][:size])
			}
			if !bytes.Equal(sum, make([]byte, size)) {
				t.Fatalf("the packets %v add up to %x", row, sum)
			}
		}
		sent := bytes.Clone(store)
		lost := rapid.SliceOfNDistinct(rapid.IntRange(0, packets-1), 0, 11, rapid.ID).Draw(t, "lost")
		for _, i := range lost {
			_ = block.Lose(i)
			store[size*i] ^= 0xFF
		}
		for helped := true; helped; {
			before, alone := block.Lost(), fec.Set{}
			result := block.Search()
			for r, row := range rows {
				lacking := slices.DeleteFunc(slices.Clone(row), func(i int) bool { return !before.Has(i) })
				if len(lacking) != int(result.Weights[r]) {
					t.Fatalf("row %d lacks %v, and weighs %d", r, lacking, result.Weights[r])
				}
				if len(lacking) == 1 {
					alone.Add(lacking[0])
				}
			}
			if helped = result.Recovered != (fec.Set{}); result.Recovered != alone {
				t.Fatalf("recovered %v, where rows lack only %v", members(result.Recovered), members(alone))
			}
		}
		stuck := oracle.StoppingSet(rows, lost)
		for i := range packets {
			want := sent[size*i:][:size]
			if slices.Contains(stuck, i) {
				want = nil
			}
			if got, _ := block.Get(i); !bytes.Equal(got, want) {
				t.Fatalf("packet %d is %x, want %x", i, got, want)
			}
		}
	})
}

// Rules: FEC-3 FEC-6
func TestTheLowestRowSuppliesAndACopyDoesNot(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		parities := rapid.SliceOfN(rapid.Byte(), 2, fec.MaxChecks).Draw(t, "parities")
		lowest, rows := rapid.IntRange(0, len(parities)-1).Draw(t, "lowest"), make([][]int, len(parities))
		for r := range rows {
			rows[r] = []int{0, 1 + r}
		}
		block, _ := fec.New(config(1+len(rows), rows...), make([]byte, 1+len(rows)))
		for r := lowest; r < len(rows); r++ {
			_, _ = block.Put(1+r, parities[r:])
		}
		block.Search()
		taken, _ := block.Put(0, []byte{^parities[lowest]})
		if got, _ := block.Get(0); taken || !bytes.Equal(got, parities[lowest:][:1]) {
			t.Fatalf("packet 0 is %x, want %x", got, parities[lowest])
		}
	})
}

// Rules: FEC-1 FEC-2
func TestRefusals(t *testing.T) {
	for c, want := range map[fec.Config]error{
		{Packets: 5, Checks: -1}: fec.ErrSize, {Packets: 129, Checks: 1}: fec.ErrSize, config(3, []int{0, 1}): fec.ErrMatrix,
	} {
		if _, err := fec.New(c, nil); !errors.Is(err, want) {
			t.Errorf("%d packets and %d checks give %v, want %v", c.Packets, c.Checks, err, want)
		}
	}
	block, _ := fec.New(published, make([]byte, 10))
	for row, want := range map[int]error{-1: fec.ErrIndex, 3: fec.ErrIndex, 2: fec.ErrNotWhole} {
		if _, err := block.Encode(row); !errors.Is(err, want) {
			t.Errorf("row %d gives %v, want %v", row, err, want)
		}
	}
	if err := block.Lose(-1); !errors.Is(err, fec.ErrIndex) {
		t.Errorf("packet -1 gives %v", err)
	}
}

func TestNothingAllocates(t *testing.T) {
	store, data := make([]byte, 40), []byte("data")
	allocations := testing.AllocsPerRun(10, func() {
		_, _ = fec.New(fec.Config{}, store)
		block, _ := fec.New(published, store)
		for i := range 11 {
			_, _ = block.Put(i, data)
			_, _ = block.Encode(i - 7)
			_, _ = block.Get(i)
		}
		_ = block.Lose(3)
		_, _ = block.Search(), block.Lost()
		block.Clear()
	})
	if allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}

// BenchmarkStep is a search that recovers two packets of 1316 bytes.
func BenchmarkStep(b *testing.B) {
	block, _ := fec.New(published, make([]byte, 10*1316))
	for i := range 10 {
		_, _ = block.Put(i, nil)
	}
	for b.Loop() {
		_, _ = block.Lose(3), block.Lose(6)
		block.Search()
	}
}
