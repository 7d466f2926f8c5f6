package suites

import (
	"example.com/tactus/conformance/vector"
	"example.com/tactus/model/blocksync"
	"example.com/tactus/model/pcr"
)

func init() {
	register(&vector.Suite{
		Name:    "block-sync",
		Summary: "PCRs and RTP sequence numbers give the block period, and a pulse for each block.",
		Interface: vector.Interface{
			Params: []vector.Field{
				vector.Uint("per_datagram", 4, "packets in a datagram, TP: 1 to 7"),
				vector.Uint("per_block", 14, "datagrams in a block, RP: 1 to 8192"),
				vector.Uint("first", 16, "the sequence number that starts the first block"),
				vector.Uint("max_gap", 29, "the longest PCR interval within one time base: 1 to 270,000,000 ticks"),
			},
			Inputs: []vector.Field{
				vector.Uint("pulse", 1, "1 asks for the next pulse, 0 brings a packet"),
				vector.Uint("seq", 16, "the RTP sequence number of the packet's datagram"),
				vector.Uint("count", 4, "the packets in that datagram"),
				vector.Uint("place", 3, "the packet's place there, from 0"),
				vector.Uint("discontinuity", 1, "it is on the reference PCR PID and has the discontinuity flag"),
				vector.Uint("has_pcr", 1, "it is on that PID and has a PCR"),
				vector.Uint("pcr", 42, "that PCR"),
			},
			Outputs: []vector.Field{
				vector.Uint("verdict", 3, "of a packet: 1 stale, 2 counted, 3 fresh, 4 measured, 5 kept", "BLOCK-5", "BLOCK-4", "BLOCK-6", "BLOCK-7"),
				vector.Uint("between", 20, "the packets in the last interval measured, or 0", "BLOCK-2", "BLOCK-7"),
				vector.Uint("datagram_ticks", 31, "the datagram period times `between`", "BLOCK-3"),
				vector.Uint("block_ticks", 44, "the block period times `between`", "BLOCK-3"),
				vector.Uint("timed", 1, "the pulse has a time", "BLOCK-9"),
				vector.Uint("pulse_time", 42, "that time", "BLOCK-8", "BLOCK-9", "BLOCK-10", "BLOCK-6"),
				vector.Uint("stages", 2, "of a pulse: the stages that hold a block", "BLOCK-11"),
				vector.Uint("taking", 16, "the first sequence number of the block to take in", "BLOCK-11"),
				vector.Uint("correcting", 16, "that of the block to correct, or 0", "BLOCK-11"),
				vector.Uint("sending", 16, "that of the block to send, or 0", "BLOCK-11"),
			},
			Probes: []vector.Field{
				vector.Int("ahead", 25, "packets from the newest one to the next block's first", "BLOCK-2", "BLOCK-12"),
				vector.Uint("due", 42, "the next pulse's time, rounded down", "BLOCK-9", "BLOCK-8"),
				vector.Uint("remainder", 20, "what was rounded off, in units of 1/`between`", "BLOCK-8", "BLOCK-9"),
			},
			Errors: []vector.Rejection{
				{Code: 1, Name: "bad-per-datagram", Rule: "BLOCK-1", Doc: "TP is not 1 to 7", Err: blocksync.ErrPerDatagram},
				{Code: 2, Name: "bad-per-block", Rule: "BLOCK-1", Doc: "RP is not 1 to 8192", Err: blocksync.ErrPerBlock},
				{Code: 3, Name: "bad-max-gap", Rule: "BLOCK-1", Doc: "`max_gap` is 0 or over 10 s", Err: blocksync.ErrMaxGap},
				{Code: 4, Name: "bad-place", Rule: "BLOCK-1", Doc: "`count` is over 7, or not over `place`", Err: blocksync.ErrPlace},
				{Code: 5, Name: "pcr-range", Rule: "PCR-1", Doc: "the packet's PCR is W or more", Err: pcr.ErrRange},
				{Code: 6, Name: "out-of-step", Rule: "BLOCK-12", Doc: "the next block would be 2²⁴ packets or more away", Err: blocksync.ErrOutOfStep},
			},
		},
		New:     blockSyncNew,
		Designs: blockSyncDesigns,
		Random:  blockSyncRandom,
	})
}

func blockSyncNew(p vector.Row) (vector.Step, error) {
	s, err := blocksync.New(blocksync.Config{
		PerDatagram: int(p.Uint(0)), PerBlock: int(p.Uint(1)), First: uint16(p.Uint(2)), MaxGap: pcr.Ticks(p.Int(3)),
	})
	return func(in, out vector.Row) error {
		out = out[:13] // One bounds check serves every column.
		if in.Bool(0) {
			pulse, err := s.Pulse()
			if err != nil {
				return err
			}
			out.SetBool(4, pulse.Timed)
			out.SetUint(5, uint64(pulse.Time))
			out.SetInt(6, int64(pulse.Stages))
			out.SetUint(7, uint64(pulse.Blocks[0]))
			out.SetUint(8, uint64(pulse.Blocks[1]))
			out.SetUint(9, uint64(pulse.Blocks[2]))
		} else {
			verdict, err := s.Step(blocksync.Packet{
				Seq: uint16(in.Uint(1)), Count: uint8(in.Uint(2)), Place: uint8(in.Uint(3)),
				Discontinuity: in.Bool(4), HasPCR: in.Bool(5), PCR: pcr.PCR(in.Uint(6)),
			})
			if err != nil {
				return err
			}
			out.SetUint(0, uint64(verdict))
		}
		periods, phase := s.Periods(), s.Phase()
		out.SetInt(1, periods.Between)
		out.SetInt(2, int64(periods.Datagram))
		out.SetInt(3, int64(periods.Block))
		out.SetInt(10, phase.Ahead)
		out.SetUint(11, uint64(phase.Due))
		out.SetInt(12, phase.Remainder)
		return nil
	}, err
}

// blockSyncRandom is a sender of nearly constant rate behind a bad network, and
// a receiver that asks for pulses early and late.
func blockSyncRandom(r *vector.Rand, rows int) (vector.Row, []vector.Row) {
	tp, rp, first := int64(r.Edgy(1, 7)), int64(r.Edgy(1, 8192>>(2*r.Below(6)))), int64(r.Edgy(0, 65_535))
	gap := int64(r.Edgy(2_700_000, 270_000_000))
	period, clock := r.Signed(1, gap/64>>r.Below(10)), int64(r.Edgy(0, pcr.Wrap-1))
	datagram, count, place, pulses := int64(-1), tp, tp-1, int64(0)
	inputs := make([]vector.Row, rows)
	for i := range inputs {
		ahead := (pulses*rp - datagram) * tp
		if ahead < -1<<22 || ahead <= 0 && r.OneIn(3) || ahead < 1<<22 && r.OneIn(12) {
			inputs[i] = vector.R(1, r.Below(1<<16), r.Below(16), r.Below(8), r.Below(2), r.Below(2), r.Below(1<<42))
			pulses++
			continue
		}
		if r.OneIn(10) {
			inputs[i] = vector.R(0, uint16(first+datagram-int64(r.Edgy(0, 32_768>>r.Below(16)))), count, r.Signed(0, place), r.Below(2), 1, clock)
			continue
		}
		before := datagram*tp + place
		if place += r.Signed(1, 5); place >= count {
			datagram, count = datagram+r.Signed(1, 2), tp
			if r.OneIn(30) {
				datagram += int64(r.Edgy(0, 32_765>>r.Below(12)))
			}
			if r.OneIn(15) {
				count = r.Signed(1, 7)
			}
			place = r.Signed(0, count-1)
		}
		clock += (datagram*tp+place-before)*period + r.Signed(-13, 13)
		if r.OneIn(30) {
			clock += int64(r.Edgy(0, pcr.Wrap-1))
		}
		clock = (clock + pcr.Wrap) % pcr.Wrap
		inputs[i] = vector.R(0, uint16(first+datagram), count, place, r.OneIn(25), !r.OneIn(3), clock)
	}
	return vector.R(tp, rp, first, gap), inputs
}
