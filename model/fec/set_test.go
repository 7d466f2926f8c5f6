package fec_test

import (
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"example.com/tactus/model/fec"
)

func TestASetActsAsAList(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		list := rapid.SliceOfDistinct(rapid.IntRange(0, fec.MaxPackets-1), rapid.ID).Draw(t, "packets")
		var set fec.Set
		number := new(big.Int)
		for _, i := range list {
			set.Add(i)
			number.SetBit(number, fec.MaxPackets-1-i, 1)
		}
		if high := new(big.Int).Rsh(number, 64); set.High != high.Uint64() || set.Low != number.Sub(number, high.Lsh(high, 64)).Uint64() {
			t.Fatalf("%v is %x", list, set)
		}
		count := 0
		for i := -1; i <= fec.MaxPackets; i++ {
			if set.Has(i) != slices.Contains(list, i) || i >= 0 && set.Count(i) != count {
				t.Fatalf("at packet %d, %v has %t and counts %d", i, list, set.Has(i), set.Count(i))
			}
			if slices.Contains(list, i) {
				count++
			}
		}
	})
}
