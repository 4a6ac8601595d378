package mips

import (
	"strings"

	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// The registers. With fp=xx only the even floating-point ones exist.
const (
	zero mir.Reg = iota + 1
	at
	v0
	v1
	a0
	a1
	a2
	a3
	t0
	t1
	t2
	t3
	t4
	t5
	t6
	t7
	s0
	s1
	s2
	s3
	s4
	s5
	s6
	s7
	t8
	t9
	gp
	sp
	fp
	ra
	f0
	f2
	f4
	f6
	f8
	f10
	f12
	f14
	f16
	f18
	f20
	f22
	f24
	f26
	f28
	f30
	fcc // the floating-point condition
)

// hiLo stands for both hi and lo. Like condition flags, they are set in passing
// and are not allocated.
const hiLo = mir.Flags

// Under o32's abicalls every caller that needs $gp reloads it after a call, so
// it is as free as any temporary.
const (
	floats    mir.RegSet = 0xffff << f0
	preserved mir.RegSet = 0xff<<s0 | 1<<fp | 0x3f<<f20
	scratch   mir.RegSet = 0x3fff<<v0 | 1<<t8 | 1<<t9 | 1<<gp | 1<<ra | 0x3ff<<f0 // what a call may change
	general              = (scratch | preserved) &^ floats
)

var registers = &mir.Machine{
	Names: strings.Split(" $zero $at $v0 $v1 $a0 $a1 $a2 $a3 $t0 $t1 $t2 $t3 $t4 $t5 $t6 $t7"+
		" $s0 $s1 $s2 $s3 $s4 $s5 $s6 $s7 $t8 $t9 $gp $sp $fp $ra"+
		" $f0 $f2 $f4 $f6 $f8 $f10 $f12 $f14 $f16 $f18 $f20 $f22 $f24 $f26 $f28 $f30 $fcc0", " "),
	Order: []mir.Reg{
		t0, t1, t2, t3, t4, t5, t6, t7, t8, t9, v1, a3, a2, a1, a0, v0, gp, s0, s1, s2, s3, s4, s5, s6, s7, fp, ra,
		f0, f2, f4, f6, f8, f10, f16, f18, f14, f12, f20, f22, f24, f26, f28, f30,
	},
	General:  general,
	Float:    floats,
	Linkage:  1<<t9 | 1<<ra,
	Saved:    preserved | 1<<ra,
	SaveCost: 2,
	Load: func(r mir.Reg, t ir.Type, s *mir.Slot) *mir.Instr {
		return load(r, t).At(mir.Address{Slot: s}, mir.NoReg, mir.NoReg)
	},
	Store: func(r mir.Reg, t ir.Type, s *mir.Slot) *mir.Instr {
		return store(r, t).At(mir.Address{Slot: s}, mir.NoReg, mir.NoReg)
	},
	LoadCost: 2, StoreCost: 1,
	DelaySlots:   true,
	StackPointer: sp, FramePointer: fp, MoveStack: &mir.Opcode{Name: "move", Format: "%d0, %u0", Traits: mir.Pinned},
}

// load returns the load of a whole register, without its address.
func load(r mir.Reg, t ir.Type) *mir.Instr {
	in := mir.New(loads[t.Mem()], r)
	in.Mem.Type = t.Mem()
	return in
}

// store returns the store of a whole register, without its address.
func store(r mir.Reg, t ir.Type) *mir.Instr {
	in := mir.New(stores[t.Mem()], mir.NoReg, r)
	in.Mem.Type = t.Mem()
	return in
}

// widest returns the type that fills one of the machine's registers.
func widest(r mir.Reg) ir.Type {
	if floats.Has(r) {
		return ir.F64
	}
	return ir.I32
}
