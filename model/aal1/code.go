package aal1

// A Word is one row of a matrix: its data and then its check bytes.
type Word [Columns]byte

// Data is the video that one row carries.
type Data [DataBytes]byte

const (
	checkBytes = Columns - DataBytes
	firstRoot  = 120
	order      = 255 // of α
)

// power[n] is αⁿ, and logarithm is its inverse (AAL-4).
var power, logarithm = func() (power [order]byte, logarithm [order + 1]int) {
	x := byte(1)
	for n := range power {
		power[n], logarithm[x] = x, n
		x = x<<1 ^ x>>7*0x87
	}
	return power, logarithm
}()

// scale returns a·αⁿ, for n ≥ 0.
func scale(a byte, n int) byte {
	if a == 0 {
		return 0
	}
	return power[uint32(logarithm[a]+n)%order]
}

func multiply(a, b byte) byte {
	if b == 0 {
		return 0
	}
	return scale(a, logarithm[b])
}

// feedback[f] is f times the generator's lower coefficients (AAL-4).
var feedback = func() (table [order + 1]uint32) {
	for f := range table {
		for _, coefficient := range [checkBytes]byte{0xBD, 0xE8, 0xB4, 0xD2} {
			table[f] = table[f]<<8 | uint32(multiply(byte(f), coefficient))
		}
	}
	return table
}()

// check returns the check bytes of d.
func (d *Data) check() [checkBytes]byte {
	var register uint32
	for _, b := range d {
		register = register<<8 ^ feedback[b^byte(register>>24)]
	}
	return [checkBytes]byte{byte(register >> 24), byte(register >> 16), byte(register >> 8), byte(register)}
}

// Encode returns the codeword that starts with d (AAL-4).
func (d *Data) Encode() (w Word) {
	*(*Data)(w[:]), *(*[checkBytes]byte)(w[DataBytes:]) = *d, d.check()
	return w
}

// syndromes are a word's values at the generator's roots.
type syndromes [checkBytes]byte

// Only a word's remainder by the generator counts at its roots.
func (w *Word) syndromes() (s syndromes) {
	for i, b := range (*Data)(w[:]).check() {
		for j := range s {
			s[j] = scale(s[j], firstRoot+j) ^ b ^ w[DataBytes+i]
		}
	}
	return s
}

// degree is the power of x that a column stands at.
func degree(column int) int { return Columns - 1 - column }

// without cancels a column's share of the syndromes, and leaves one fewer of
// them meaningful.
func (s syndromes) without(column int) syndromes {
	for j, next := range s[1:] {
		s[j] = next ^ scale(s[j], degree(column))
	}
	return s
}

// suspects are the columns that a decoder may change.
type suspects struct {
	columns [checkBytes]int
	count   int
}

func (s *suspects) add(column int) {
	s.columns[s.count] = column
	s.count++
}

// repair gives the suspect columns the values that clear the first s.count
// syndromes, and returns the syndromes of the word that results.
func (s *suspects) repair(w *Word, all syndromes) syndromes {
	left := all
	for i, column := range s.columns[:s.count] {
		alone, exponent := all, firstRoot*degree(column)
		for k, other := range s.columns[:s.count] {
			if k != i {
				alone = alone.without(other)
				exponent += logarithm[power[degree(column)]^power[degree(other)]]
			}
		}
		change := scale(alone[0], order-exponent%order)
		w[column] ^= change
		for j := range left {
			left[j] ^= scale(change, (firstRoot+j)*degree(column))
		}
	}
	return left
}

// A Decoder corrects rows. Its zero value corrects erasures only.
type Decoder struct{ maxErrors int }

// NewDecoder returns a decoder that corrects up to maxErrors errors, 0 to 2 (AAL-14).
func NewDecoder(maxErrors uint8) (Decoder, error) {
	if maxErrors > checkBytes/2 {
		return Decoder{}, ErrMaxErrors
	}
	return Decoder{int(maxErrors)}, nil
}

// A Row is what decoding a word gives.
type Row struct {
	Data   Data
	Errors int  // bytes corrected outside the erased columns
	Failed bool // Data is as received
}

// Decode returns the data of the one codeword within reach of w (AAL-5), or
// else w's own, flagged (AAL-6).
func (d Decoder) Decode(w Word, erased *[Columns]bool) Row {
	failed := Row{Data: Data(w[:]), Failed: true}
	all := w.syndromes()
	var s suspects
	t := all
	for column, gone := range erased {
		if !gone {
			continue
		}
		if s.count == checkBytes {
			return failed
		}
		s.add(column)
		t = t.without(column)
	}
	erasures := s.count

	// The errors' locators are the roots of a·X² + b·X + c.
	reach := min(d.maxErrors, (checkBytes-erasures)/2)
	a, b, c := multiply(t[1], t[1])^multiply(t[0], t[2]), t[0], t[1]
	if reach == 2 && a != 0 {
		b, c = multiply(t[0], t[3])^multiply(t[1], t[2]), multiply(t[2], t[2])^multiply(t[1], t[3])
	} else {
		a = 0
	}
	if reach != 0 && b != 0 {
		for column, gone := range erased {
			if !gone && scale(scale(a, degree(column))^b, degree(column)) == c {
				s.add(column)
			}
		}
	}

	if s.repair(&w, all) != (syndromes{}) {
		return failed
	}
	return Row{Data: Data(w[:]), Errors: s.count - erasures}
}
