package suites

import (
	"encoding/binary"
	"errors"
	"slices"

	"example.com/tactus/conformance/vector"
	"example.com/tactus/model/fec"
)

// The operations of fec-search. Suite fec-2022 has the first six, and fecParity.
const (
	fecPut = iota
	fecLose
	fecGet
	fecEncode
	fecSearch
	fecClear
	fecParity
)

const fecSetSize = fec.MaxPackets / 8

func fecSetOf(b []byte) fec.Set {
	return fec.Set{High: binary.BigEndian.Uint64(b), Low: binary.BigEndian.Uint64(b[8:])}
}

func putFECSet(b []byte, s fec.Set) {
	binary.BigEndian.PutUint64(b[8:fecSetSize], s.Low)
	binary.BigEndian.PutUint64(b[:8], s.High)
}

var errFECOp = errors.New("suites: no such operation")

func init() {
	register(&vector.Suite{
		Name:    "fec-search",
		Summary: "Parity by any check matrix, and recovery by repeated search.",
		Interface: vector.Interface{
			Params: []vector.Field{
				vector.Uint("packets", 8, "packets in a block, data and parity: at most 128"),
				vector.Uint("checks", 6, "parity packets, and rows of the matrix: 1 to 32"),
				vector.Bytes("matrix", fec.MaxChecks*fecSetSize, "32 sets, one for each row"),
			},
			Inputs: []vector.Field{
				vector.Uint("op", 3, "0 put, 1 lose, 2 get, 3 encode, 4 search, 5 clear"),
				vector.Uint("index", 8, "the packet, or the row to encode"),
				vector.Uint("data", 64, "the packet to put"),
			},
			Outputs: []vector.Field{
				vector.Uint("ok", 1, "a packet was put, got, encoded or recovered", "FEC-3", "FEC-4", "FEC-7"),
				vector.Uint("value", 64, "the packet got or encoded", "FEC-4", "FEC-2", "FEC-6", "FEC-3", "FEC-7"),
				vector.Bytes("recovered", fecSetSize, "the set that this search recovered", "FEC-4", "FEC-5"),
			},
			Probes: []vector.Field{
				vector.Bytes("weights", fec.MaxChecks, "a byte for each row: the packets that it lacked in this search", "FEC-5"),
				vector.Bytes("lost", fecSetSize, "the error list", "FEC-3", "FEC-4"),
			},
			Errors: []vector.Rejection{
				{Code: 1, Name: "bad-size", Rule: "FEC-1", Doc: "`packets` or `checks` is out of range", Err: fec.ErrSize},
				{Code: 2, Name: "bad-matrix", Rule: "FEC-1", Doc: "a row does not end at its own parity packet", Err: fec.ErrMatrix},
				{Code: 3, Name: "bad-op", Rule: "FEC-1", Doc: "`op` is over 5", Err: errFECOp},
				{Code: 4, Name: "bad-index", Rule: "FEC-1", Doc: "there is no such packet or row", Err: fec.ErrIndex},
				{Code: 5, Name: "not-whole", Rule: "FEC-2", Doc: "the row to encode lacks a packet", Err: fec.ErrNotWhole},
			},
		},
		New:     fecSearchNew,
		Designs: func() []vector.Design { return slices.Concat(fecSearchDesigns(), fecSearchRejectDesigns()) },
		Random:  fecSearchRandom,
	})
}

func fecSearchNew(p vector.Row) (vector.Step, error) {
	config := fec.Config{Packets: int(p.Uint(0)), Checks: int(p.Uint(1))}
	for r := range config.Rows {
		config.Rows[r] = fecSetOf(p.Bytes(2)[r*fecSetSize:])
	}
	block, err := fec.New(config, make([]byte, 8*config.Packets))
	return func(in, out vector.Row) (err error) {
		var (
			ok     bool
			packet []byte
			result fec.Result
			data   [8]byte
		)
		switch index := int(in.Uint(1)); in.Uint(0) {
		case fecPut:
			binary.BigEndian.PutUint64(data[:], in.Uint(2))
			ok, err = block.Put(index, data[:])
		case fecLose:
			err = block.Lose(index)
		case fecGet:
			packet, err = block.Get(index)
		case fecEncode:
			packet, err = block.Encode(index)
		case fecSearch:
			result = block.Search()
		case fecClear:
			block.Clear()
		default:
			err = errFECOp
		}
		out.SetBool(0, ok || packet != nil || result.Recovered != fec.Set{})
		if packet != nil {
			out.SetUint(1, binary.BigEndian.Uint64(packet))
		}
		putFECSet(out.Bytes(2), result.Recovered)
		out.SetBytes(3, result.Weights[:])
		putFECSet(out.Bytes(4), block.Lost())
		return err
	}, err
}

// fecMatrix gives parameters whose rows hold exactly the packets listed.
func fecMatrix(packets, checks int, rows ...[]int) vector.Row {
	matrix := make([]byte, fec.MaxChecks*fecSetSize)
	for r, members := range rows {
		for _, i := range members {
			matrix[r*fecSetSize+i/8] |= 0x80 >> (i % 8)
		}
	}
	return vector.R(packets, checks, matrix)
}

// fecData is the content of packet i. No XOR of a few gives another.
func fecData(i int) uint64 { return vector.NewRand(uint64(i)).Uint64() }

// fecEach is one operation on each index in turn. Only a put has data.
func fecEach(op int, indexes ...int) []vector.Row {
	var rows []vector.Row
	for _, i := range indexes {
		row := vector.R(op, i, 0)
		if op == fecPut {
			row.SetUint(2, fecData(i))
		}
		rows = append(rows, row)
	}
	return rows
}

// fecRange lists from to to − 1.
func fecRange(from, to int) []int {
	var list []int
	for i := from; i < to; i++ {
		list = append(list, i)
	}
	return list
}

func fecPublished() vector.Row {
	return fecMatrix(10, 3, []int{1, 3, 5, 7}, []int{2, 4, 6, 8}, []int{0, 3, 6, 9})
}

func fecSearchDesigns() []vector.Design {
	each, published := fecEach, fecPublished()
	search := func(n int) []vector.Row { return vector.Repeat(n, vector.R(fecSearch, 0, 0)) }
	sent := slices.Concat(each(fecPut, fecRange(0, 7)...), each(fecEncode, 0, 1, 2))
	var forward, backward, largest [][]int
	for r := range 5 {
		forward, backward = append(forward, []int{r, r + 1, 6 + r}), append(backward, []int{4 - r, 5 - r, 6 + r})
	}
	for r := range 32 {
		largest = append(largest, []int{r, 32 + r, 64 + r, 96 + r})
	}
	count := func(op, from int, n int64) vector.Run {
		return vector.Run{Count: n, First: vector.R(op, from, fecData(0)), Step: vector.R(0, 1, fecData(1))}
	}
	return []vector.Design{{
		Name: "published-example", Purpose: "With 0, 3 and 6 lost, the first search recovers 3 and 6, and the second 0.",
		Rules: rules("FEC-4 FEC-5 FEC-2"), Params: published, Rows: slices.Concat(sent, each(fecLose, 0, 3, 6), search(3), each(fecGet, 0, 3, 6)),
	}, {
		Name: "nothing-lost", Purpose: "A search of a whole block recovers nothing.",
		Rules: rules("FEC-4"), Params: published, Rows: slices.Concat(sent, search(1), each(fecGet, 9)),
	}, {
		Name: "starts-lost", Purpose: "Every packet of a new block is absent, and no row can help.",
		Rules: rules("FEC-3 FEC-7"), Params: published, Rows: slices.Concat(each(fecGet, 0, 9), search(1)),
	}, {
		Name: "two-in-a-row", Purpose: "A row that lacks two recovers neither, until one of them arrives.",
		Rules: rules("FEC-4 FEC-7"), Params: published,
		Rows: slices.Concat(sent, each(fecLose, 1, 5), search(1), each(fecGet, 1, 5), each(fecPut, 5), search(1), each(fecGet, 1)),
	}, {
		Name: "parity-lost", Purpose: "A lost parity packet is recovered like any other, once its data is.",
		Rules: rules("FEC-4"), Params: published, Rows: slices.Concat(sent, each(fecLose, 7, 3, 8), search(3), each(fecGet, 7, 3, 8)),
	}, {
		Name: "chain-downward", Purpose: "A recovery does not help a later row of the same search: five losses in a chain take five searches.",
		Rules: rules("FEC-5"), Params: fecMatrix(11, 5, forward...),
		Rows: slices.Concat(each(fecPut, fecRange(0, 6)...), each(fecEncode, 0, 1, 2, 3, 4), each(fecLose, 1, 2, 3, 4, 5), search(6), each(fecGet, 5)),
	}, {
		Name: "chain-upward", Purpose: "The same chain with its rows reversed takes five searches too.",
		Rules: rules("FEC-5 FEC-4"), Params: fecMatrix(11, 5, backward...),
		Rows: slices.Concat(each(fecPut, fecRange(0, 6)...), each(fecEncode, 0, 1, 2, 3, 4), each(fecLose, 1, 2, 3, 4, 5), search(6), each(fecGet, 5)),
	}, {
		Name: "solvable-but-stuck", Purpose: "Rows that lack 2, 2 and 3 packets recover nothing, though elimination could solve them.",
		Rules: rules("FEC-4"), Params: fecMatrix(6, 3, []int{0, 1, 3}, []int{1, 2, 4}, []int{0, 1, 2, 5}),
		Rows: slices.Concat(each(fecPut, 3, 4, 5), search(1), each(fecGet, 0)),
	}, {
		Name: "lowest-row-supplies", Purpose: "Two rows that disagree lack the same packet, and the lower one supplies it.",
		Rules: rules("FEC-6"), Params: fecMatrix(5, 2, []int{0, 1, 3}, []int{0, 2, 4}),
		Rows: slices.Concat(each(fecPut, 1, 2, 3, 4), search(1), each(fecGet, 0)),
	}, {
		Name: "copy-ignored", Purpose: "A second copy replaces neither a packet that arrived nor one that was recovered.",
		Rules: rules("FEC-3"), Params: published,
		Rows: slices.Concat(sent, each(fecLose, 2), search(1), []vector.Row{vector.R(fecPut, 1, 77), vector.R(fecPut, 2, 77)}, each(fecGet, 1, 2)),
	}, {
		Name: "no-stale-data", Purpose: "After a clear, the last block's packets neither read back nor leak into a recovery.",
		Rules: rules("FEC-7 FEC-3"), Params: published,
		Rows: slices.Concat(sent, each(fecClear, 0), each(fecGet, 0, 9), []vector.Row{vector.R(fecPut, 1, 1), vector.R(fecPut, 3, 2), vector.R(fecPut, 7, 7)},
			search(1), each(fecGet, 5)),
	}, {
		Name: "encode-afresh", Purpose: "Encoding replaces the parity that is there, and does not fold it in.",
		Rules: rules("FEC-2"), Params: published, Rows: slices.Concat(each(fecPut, 1, 3, 5, 7), each(fecEncode, 0, 0), each(fecGet, 7)),
	}, {
		Name: "parity-of-parity", Purpose: "A row may cover an earlier parity packet, and so recover it for its own row.",
		Rules: rules("FEC-2 FEC-4"), Params: fecMatrix(5, 2, []int{0, 1, 3}, []int{2, 3, 4}),
		Rows: slices.Concat(each(fecPut, 0, 1, 2), each(fecEncode, 0, 1), each(fecLose, 0, 3), search(2), each(fecGet, 0)),
	}, {
		Name: "smallest-block", Purpose: "One data packet and its copy make a block, and rows past the last are not read.",
		Rules: rules("FEC-1 FEC-4"), Params: fecMatrix(2, 1, []int{0, 1}, []int{0}, []int{127}),
		Rows: slices.Concat(each(fecPut, 1), search(1), each(fecGet, 0)),
	}, {
		Name: "row-of-one", Purpose: "A row that holds only its parity packet makes it zero.",
		Rules: rules("FEC-2 FEC-4"), Params: fecMatrix(2, 1, []int{1}),
		Rows: slices.Concat(each(fecPut, 1), each(fecLose, 1, 1), search(1), each(fecGet, 1, 0), each(fecEncode, 0)),
	}, {
		Name: "unread-inputs", Purpose: "A search and a clear read no index, and only a put reads data.",
		Rules: rules("FEC-1"), Params: published,
		Rows: []vector.Row{vector.R(fecSearch, 255, 1), vector.R(fecClear, 255, 1), vector.R(fecLose, 9, 1), vector.R(fecGet, 9, 1)},
	}, {
		Name: "largest-block", Purpose: "Each of 32 rows recovers one of 128 packets in a single search.",
		Rules: rules("FEC-4 FEC-1 FEC-2"), Params: fecMatrix(128, 32, largest...),
		Runs: []vector.Run{
			count(fecPut, 0, 96), count(fecEncode, 0, 32), count(fecLose, 48, 32), count(fecSearch, 0, 2), count(fecGet, 0, 128),
		},
	}, {
		Name: "widest-row", Purpose: "A row of 128 packets recovers nothing while it lacks 128 down to 2, and then the last.",
		Rules: rules("FEC-4 FEC-5"), Params: fecMatrix(128, 1, fecRange(0, 128)), Runs: fecWidestRow(count),
	}}
}

// fecWidestRow searches when the row lacks 128, and when it lacks 2ⁿ + 1: the
// weights that a narrow counter takes for 1.
func fecWidestRow(count func(op, from int, n int64) vector.Run) []vector.Run {
	runs, held := []vector.Run{count(fecSearch, 0, 1)}, 0
	for _, lacking := range []int{65, 33, 17, 9, 5, 3, 2, 1} {
		runs = append(runs, count(fecPut, held, int64(128-lacking-held)), count(fecSearch, 0, 1))
		held = 128 - lacking
	}
	return append(runs, count(fecGet, 127, 1))
}

func fecSearchRejectDesigns() []vector.Design {
	each, published := fecEach, fecPublished()
	refused := func(name, purpose, rejection string, params vector.Row, rows ...vector.Row) vector.Design {
		return vector.Design{Name: name, Purpose: purpose, Rules: rules("FEC-1"), Params: params, Rows: rows, Error: rejection}
	}
	var diagonal [][]int
	for r := range 32 {
		diagonal = append(diagonal, []int{1 + r})
	}
	return []vector.Design{
		refused("no-checks", "A block without parity is rejected.", "bad-size", fecMatrix(10, 0)),
		refused("33-checks", "A block of 33 parity packets is rejected.", "bad-size", fecMatrix(34, 33, diagonal...)),
		refused("no-data", "A block of parity alone is rejected.", "bad-size", fecMatrix(1, 1, []int{0})),
		refused("129-packets", "A block of 129 packets is rejected.", "bad-size", fecMatrix(129, 1, []int{127})),
		refused("row-without-parity", "A last row that lacks its parity packet is rejected.", "bad-matrix", fecMatrix(4, 2, []int{0, 2}, []int{1, 2})),
		refused("empty-row", "An empty row is rejected.", "bad-matrix", fecMatrix(2, 1)),
		refused("row-holds-later-parity", "A row that holds the next row's parity is rejected.", "bad-matrix", fecMatrix(4, 2, []int{0, 2, 3}, []int{1, 3})),
		refused("row-past-the-block", "A row that holds packet 127 of a block of 2 is rejected.", "bad-matrix", fecMatrix(2, 1, []int{0, 1, 127})),
		refused("op-six", "There is no operation 6.", "bad-op", published, vector.R(6, 0, 0)),
		refused("op-seven", "There is no operation 7.", "bad-op", published, vector.R(7, 0, 0)),
		refused("put-past-the-block", "A block of 10 has no packet 10 to put.", "bad-index", published, each(fecPut, 9, 10)...),
		refused("lose-past-the-block", "A block of 10 has no packet 10 to lose.", "bad-index", published, each(fecLose, 9, 10)...),
		refused("get-past-the-block", "A block of 10 has no packet 128 to get.", "bad-index", published, each(fecGet, 9, 128)...),
		refused("encode-past-the-matrix", "A matrix of 3 rows has no row 3.", "bad-index", published, each(fecEncode, 3)...),
		{
			Name: "encode-too-soon", Purpose: "A row that lacks a data packet cannot be encoded.", Rules: rules("FEC-2"),
			Params: published, Rows: append(each(fecPut, 1, 3), each(fecEncode, 0)...), Error: "not-whole",
		},
	}
}

// fecSearchRandom fills blocks of a sparse matrix in a random order, and loses
// a few packets at a time, so that most searches have work.
func fecSearchRandom(r *vector.Rand, rows int) (vector.Row, []vector.Row) {
	packets := int(r.Edgy(2, uint64(min(max(rows/3, 2), 128))))
	checks := int(r.Edgy(1, uint64(min(packets-1, 32))))
	matrix, sparse := make([][]int, checks), r.Between(1, 6)
	for row := range matrix {
		own := packets - checks + row
		matrix[row] = append(slices.DeleteFunc(fecRange(0, own), func(int) bool { return !r.OneIn(sparse) }), own)
	}
	lacking := fecRange(0, packets) // never fewer than are lost
	var inputs []vector.Row
	for len(inputs) < rows {
		op, index := fecGet, int(r.Below(uint64(packets)))
		switch draw := r.Below(10); {
		case r.OneIn(uint64(8 * packets)):
			op, lacking = fecClear, fecRange(0, packets)
		case len(lacking) > checks && draw < 8 || len(lacking) > 0 && draw < 2:
			at := int(r.Below(uint64(len(lacking))))
			op, index = fecPut, lacking[at]
			lacking = slices.Delete(lacking, at, at+1)
		case draw < 4:
			if op = fecLose; !slices.Contains(lacking, index) {
				lacking = append(lacking, index)
			}
		case draw < 6 || draw == 9:
			op = fecSearch
		case draw == 6:
			members := matrix[index%checks]
			if !slices.ContainsFunc(members[:len(members)-1], func(i int) bool { return slices.Contains(lacking, i) }) {
				op, index = fecEncode, index%checks
			}
		}
		inputs = append(inputs, vector.R(op, index, r.Uint64()))
	}
	return fecMatrix(packets, checks, matrix...), inputs
}
