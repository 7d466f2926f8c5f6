package suites

import (
	"encoding/binary"

	"example.com/tactus/conformance/vector"
	"example.com/tactus/model/fec"
	"example.com/tactus/model/fec2022"
)

func init() {
	register(&vector.Suite{
		Name:    "fec-2022",
		Summary: "SMPTE 2022-1 parity headers, and the repair of a matrix of RTP datagrams.",
		Interface: vector.Interface{
			Params: []vector.Field{
				vector.Uint("columns", 5, "L: 1 to 20"),
				vector.Uint("depth", 5, "D: 4 to 20"),
				vector.Uint("row_parity", 1, "rows have parity, as columns do"),
				vector.Uint("first", 16, "the sequence number that starts the first matrix"),
			},
			Inputs: []vector.Field{
				vector.Uint("op", 3, "0 media, 1 lose, 2 get, 3 encode, 4 repair, 5 advance, 6 parity"),
				vector.Uint("seq", 16, "a media datagram's sequence number"),
				vector.Uint("length", 16, "the bytes in a media or parity payload"),
				vector.Uint("ptype", 7, "a media datagram's RTP payload type"),
				vector.Uint("tstamp", 32, "its RTP timestamp"),
				vector.Uint("payload", 64, "the first 8 bytes of a media or parity payload"),
				vector.Uint("index", 5, "the check to encode: the columns, then the rows"),
				vector.Bytes("header", fec2022.HeaderSize, "a parity datagram's header"),
			},
			Outputs: []vector.Field{
				vector.Uint("ok", 1, "the operation took effect, or a repair left no media lost", "FEC-13", "FEC-14", "FEC-15", "FEC-9"),
				vector.Uint("out_length", 16, "the length of the media got, or of the parity payload encoded", "FEC-15", "FEC-12"),
				vector.Uint("out_ptype", 7, "the payload type of the media got", "FEC-15"),
				vector.Uint("out_tstamp", 32, "its timestamp", "FEC-15"),
				vector.Uint("out_payload", 64, "the payload got or encoded", "FEC-15", "FEC-12", "FEC-9"),
				vector.Bytes("out_header", fec2022.HeaderSize, "the header encoded", "FEC-10", "FEC-9"),
				vector.Uint("searches", 5, "the searches of this repair that helped", "FEC-15"),
				vector.Uint("missing", 7, "the media that it left lost", "FEC-15"),
			},
			Probes: []vector.Field{
				vector.Bytes("lost", fecSetSize, "the error list: the media, then the parity", "FEC-13", "FEC-14", "FEC-15"),
			},
			Errors: []vector.Rejection{
				{Code: 1, Name: "bad-geometry", Rule: "FEC-8", Doc: "the parameters or the header give no legal matrix", Err: fec2022.ErrGeometry},
				{Code: 2, Name: "bad-header", Rule: "FEC-11", Doc: "the header's fixed bits are wrong", Err: fec2022.ErrHeader},
				{Code: 3, Name: "foreign-header", Rule: "FEC-11", Doc: "the header is for a matrix of another shape", Err: fec2022.ErrForeign},
				{Code: 4, Name: "bad-op", Rule: "FEC-1", Doc: "`op` is 7", Err: errFECOp},
				{Code: 5, Name: "bad-index", Rule: "FEC-1", Doc: "there is no such check", Err: fec.ErrIndex},
				{Code: 6, Name: "not-whole", Rule: "FEC-2", Doc: "the column or row to encode lacks a datagram", Err: fec.ErrNotWhole},
			},
		},
		New:     fec2022New,
		Designs: fec2022Designs,
		Random:  fec2022Random,
	})
}

func fec2022New(p vector.Row) (vector.Step, error) {
	config := fec2022.Config{Columns: int(p.Uint(0)), Rows: int(p.Uint(1)), RowParity: p.Bool(2), Base: uint16(p.Uint(3))}
	matrix, err := fec2022.New(config, make([]byte, config.StoreSize(8)))
	return func(in, out vector.Row) (err error) {
		in, out = in[:8], out[:9] // One bounds check serves every column.
		var (
			ok   bool
			data [8]byte
		)
		binary.BigEndian.PutUint64(data[:], in.Uint(5))
		seq, payload := uint16(in.Uint(1)), data[:min(in.Uint(2), 8)]
		switch in.Uint(0) {
		case fecPut:
			ok = matrix.Put(seq, fec2022.Fields{Length: uint16(in.Uint(2)), Type: uint8(in.Uint(3)), Timestamp: uint32(in.Uint(4))}, payload)
		case fecLose:
			ok = matrix.Lose(seq)
		case fecGet:
			ok = fec2022Get(&matrix, seq, out)
		case fecEncode:
			ok, err = fec2022Encode(&matrix, int(in.Uint(6)), out)
		case fecSearch:
			searches, missing := matrix.Repair()
			out.SetInt(6, int64(searches))
			out.SetInt(7, int64(missing))
			ok = missing == 0
		case fecClear:
			matrix.Advance()
		case fecParity:
			var header fec2022.Header
			if header, err = fec2022.ParseHeader([fec2022.HeaderSize]byte(in.Bytes(7))); err == nil {
				ok, err = matrix.PutParity(header, payload)
			}
		default:
			err = errFECOp
		}
		out.SetBool(0, ok)
		putFECSet(out.Bytes(8), matrix.Lost())
		return err
	}, err
}

func fec2022Get(matrix *fec2022.Matrix, seq uint16, out vector.Row) bool {
	fields, held, ok := matrix.Get(seq)
	if ok {
		out.SetUint(1, uint64(fields.Length))
		out.SetUint(2, uint64(fields.Type))
		out.SetUint(3, uint64(fields.Timestamp))
		out.SetUint(4, binary.BigEndian.Uint64(held))
	}
	return ok
}

func fec2022Encode(matrix *fec2022.Matrix, check int, out vector.Row) (bool, error) {
	header, sum, length, err := matrix.Encode(check)
	if err != nil {
		return false, err
	}
	sent := header.Bytes()
	out.SetUint(1, uint64(length))
	out.SetUint(4, binary.BigEndian.Uint64(sum))
	out.SetBytes(5, sent[:])
	return true, nil
}

// A fecSender makes the rows of one matrix, without the model.
type fecSender struct {
	columns, depth int
	rowParity      bool
	base           int
	// media gives the datagram at a place in the matrix.
	media func(place int) (length, ptype, timestamp, payload uint64)
}

func (s fecSender) params() vector.Row { return vector.R(s.columns, s.depth, s.rowParity, s.base) }

// fec2022Row is an operation that reads at most a sequence number and an index.
func fec2022Row(op, seq, index int) vector.Row {
	return vector.R(op, uint16(seq), 0, 0, 0, 0, index, [fec2022.HeaderSize]byte{})
}

// each is one operation on each place in turn, or for parity and encoding on
// each check.
func (s fecSender) each(op int, places ...int) []vector.Row {
	var rows []vector.Row
	for _, i := range places {
		switch op {
		case fecPut:
			length, ptype, timestamp, payload := s.media(i)
			rows = append(rows, vector.R(op, uint16(s.base+i), length, ptype, timestamp, payload, 0, [fec2022.HeaderSize]byte{}))
		case fecParity:
			rows = append(rows, s.parity(i))
		case fecEncode:
			rows = append(rows, fec2022Row(op, 0, i))
		default:
			rows = append(rows, fec2022Row(op, s.base+i, 0))
		}
	}
	return rows
}

func (s fecSender) parity(check int) vector.Row {
	head, kind, stride, size := check, 0, s.columns, s.depth
	if check >= s.columns {
		head, kind, stride, size = (check-s.columns)*s.columns, 0x40, 1, s.columns
	}
	var longest, lengths, types, timestamps, payloads uint64
	for k := range size {
		length, ptype, timestamp, payload := s.media(head + k*stride)
		longest, lengths, types, timestamps = max(longest, length), lengths^length, types^ptype, timestamps^timestamp
		payloads ^= payload &^ (^uint64(0) >> (8 * length))
	}
	header := binary.BigEndian.AppendUint64(nil, uint64(s.base+head)<<48|lengths<<32|(0x80|types)<<24)
	header = binary.BigEndian.AppendUint64(header, timestamps<<32|uint64(kind<<24|stride<<16|size<<8))
	return vector.R(fecParity, 0, longest, 0, 0, payloads, 0, header)
}

// fec2022Random sends matrix after matrix, shuffled, with losses and copies.
func fec2022Random(r *vector.Rand, rows int) (vector.Row, []vector.Row) {
	most := uint64(min(max(rows/2, 4), 100))
	depth := r.Edgy(4, min(most, 20))
	s := fecSender{columns: int(r.Edgy(1, min(most/depth, 20))), depth: int(depth), base: int(uint16(r.Edgy(0, 65_535) - r.Below(most)))}
	s.rowParity = s.columns >= 4 && !r.OneIn(4)
	params, size, checks := s.params(), s.columns*s.depth, s.columns
	if s.rowParity {
		checks += s.depth
	}
	var inputs []vector.Row
	for ; len(inputs) < rows; s.base += size {
		seed := r.Uint64()
		s.media = func(place int) (length, ptype, timestamp, payload uint64) {
			r := vector.NewRand(seed + uint64(place))
			return r.Edgy(0, 65_535>>r.Below(14)), r.Below(128), r.Below(1 << 32), r.Uint64()
		}
		sent := append(s.each(fecPut, fecRange(-1, size+1)...), s.each(fecParity, fecRange(0, checks)...)...)
		loss := r.Between(3, 12)
		for i := range sent {
			j := i + int(r.Below(uint64(len(sent)-i)))
			if sent[i], sent[j] = sent[j], sent[i]; !r.OneIn(loss) {
				inputs = append(inputs, vector.Repeat(1+int(r.Below(11)/10), sent[i])...)
			}
		}
		inputs = append(append(inputs, s.each(fecLose, int(r.Below(uint64(size+2)))-1)...), fec2022Row(fecSearch, 0, 0))
		for range size/4 + 2 {
			inputs = append(inputs, s.each(fecGet, int(r.Below(uint64(size+2)))-1)...)
		}
		if r.OneIn(3) {
			inputs = append(append(inputs, s.each(fecPut, fecRange(0, size)...)...), s.each(fecEncode, int(r.Below(uint64(checks))), checks-1)...)
		}
		inputs = append(inputs, fec2022Row(fecClear, 0, 0))
	}
	return params, inputs[:rows]
}
