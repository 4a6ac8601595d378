package middle_test

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/hoistcc/hoist/middle/ir"
)

// An interpreter runs IR that calls nothing outside its module. Its values are
// constants, so that Fold does the arithmetic.
type interpreter struct {
	*ir.Func  // owns the constants
	memory    map[int64]byte
	top       int64
	addresses map[*ir.Symbol]int64
	funcs     map[int64]*ir.Func
	fuel      int
}

// interpret returns the result of a call with integer arguments, as an operand
// without its type, or else what went wrong.
func interpret(m *ir.Module, name, args string) (result string) {
	defer func() {
		if cause := recover(); cause != nil {
			result = fmt.Sprint(cause)
		}
	}()
	in := &interpreter{
		Func:   (&ir.Module{Model: m.Model}).NewFunc(&ir.Symbol{}, &ir.Signature{}),
		memory: map[int64]byte{}, top: 1 << 12, fuel: 1 << 20,
		addresses: map[*ir.Symbol]int64{}, funcs: map[int64]*ir.Func{},
	}
	in.loadModule(m)
	f := m.Lookup(name).Func
	var values []*ir.Value
	for i, text := range strings.Fields(strings.ReplaceAll(args, ",", " ")) {
		n, err := strconv.ParseInt(text, 0, 64)
		if err != nil {
			return err.Error()
		}
		values = append(values, in.Const(f.Params[i].Type, n))
	}
	result, _, _ = strings.Cut(in.call(f, values).Name(), ":")
	return result
}

func (in *interpreter) allocate(size int64) int64 {
	address := in.top
	in.top += (size + 64) &^ 63
	return address
}

func (in *interpreter) loadModule(m *ir.Module) {
	for _, s := range m.Symbols {
		in.addresses[s] = in.allocate(s.Size)
		in.funcs[in.addresses[s]] = s.Func
	}
	for _, s := range m.Symbols {
		if s.Data == nil {
			continue
		}
		for i, b := range s.Data.Bytes {
			in.memory[in.addresses[s]+int64(i)] = b
		}
		for _, r := range s.Data.Relocs {
			in.store(ir.MemPtr, in.addresses[s]+r.Offset, in.addresses[r.Sym.Object()]+r.Addend)
		}
	}
}

// bytesOf returns the addresses of an access, from its lowest byte up.
func (in *interpreter) bytesOf(t ir.MemType, address int64) (addresses []int64) {
	size := in.Module.Model.Size(t)
	for i := range size {
		if in.Module.Model.BigEndian {
			i = size - 1 - i
		}
		addresses = append(addresses, address+i)
	}
	return addresses
}

func (in *interpreter) store(t ir.MemType, address, bits int64) {
	for i, a := range in.bytesOf(t, address) {
		in.memory[a] = byte(bits >> (8 * i))
	}
}

func (in *interpreter) load(t ir.MemType, address int64) *ir.Value {
	var bits int64
	for i, a := range in.bytesOf(t, address) {
		bits |= int64(in.memory[a]) << (8 * i)
	}
	return ir.AtEnd(in.Entry()).Narrow(t, in.FromBits(t.Value(), bits))
}

func (in *interpreter) copy(to, from, size int64) {
	for i := range size {
		in.memory[to+i] = in.memory[from+i]
	}
}

func (in *interpreter) enter(f *ir.Func, args []*ir.Value) map[*ir.Value]*ir.Value {
	frame := map[*ir.Value]*ir.Value{}
	for i, p := range f.Params {
		frame[p] = args[i]
		if shape := f.Sig.Params[i].Shape; shape != nil {
			frame[p] = in.Const(ir.Ptr, in.allocate(shape.Size))
			in.copy(frame[p].Int, args[i].Int, shape.Size)
		}
	}
	for _, v := range f.Leaves() {
		switch v.Op {
		case ir.Global:
			frame[v] = in.Const(ir.Ptr, in.addresses[v.Sym.Object()])
		case ir.SlotAddr:
			frame[v] = in.Const(ir.Ptr, in.allocate(v.Slot.Size))
		case ir.Undef:
			frame[v] = in.FromBits(v.Type, 0x5eadbeef)
		default:
			frame[v] = in.FromBits(v.Type, v.Int)
		}
	}
	return frame
}

func (in *interpreter) call(f *ir.Func, args []*ir.Value) *ir.Value {
	frame := in.enter(f, args)
	for v := f.Entry().First(); ; {
		if in.fuel--; in.fuel < 0 {
			panic("too many steps")
		}
		args := make([]*ir.Value, len(v.Args))
		for i, a := range v.Args {
			args[i] = frame[a]
		}
		switch {
		case v.Op == ir.Return:
			return append(args, nil)[0]
		case v.Op.IsTerminator():
			e := v.Block.Succs[successor(v, args)]
			var incoming []*ir.Value
			for phi := range e.Block.Phis() {
				incoming = append(incoming, frame[phi.Args[e.Index]])
			}
			for phi := range e.Block.Phis() {
				frame[phi], incoming = incoming[0], incoming[1:]
			}
			v = e.Block.FirstAfterPhis()
		default:
			frame[v], v = in.execute(v, args), v.Next()
		}
	}
}

func successor(v *ir.Value, args []*ir.Value) int {
	switch {
	case v.Op == ir.Jump:
		return 0
	case v.Op == ir.Unreachable, v.Op == ir.JumpTable && args[0].Uint() >= uint64(v.Table.Len()):
		panic("no way on from " + v.String())
	}
	return v.SuccFor(args[0].Int)
}

func (in *interpreter) execute(v *ir.Value, args []*ir.Value) *ir.Value {
	switch v.Op {
	case ir.Load:
		return in.load(v.Mem.Type, args[0].Int)
	case ir.Store:
		in.store(v.Mem.Type, args[0].Int, args[1].Int)
	case ir.Copy:
		in.copy(args[0].Int, args[1].Int, v.Int)
	case ir.Fill:
		for i := range v.Int {
			in.memory[args[0].Int+i] = byte(args[1].Int)
		}
	case ir.Prefetch:
	case ir.Call:
		return in.call(in.funcs[args[0].Int], args[1:])
	default:
		if result := in.Fold(v.Op, v.Type, v.Attrs, args...); result != nil {
			return result
		}
		if v.Op.IsDivision() {
			panic("trap")
		}
		return in.FromBits(v.Type, 0x5eadbeef) // the result is unspecified
	}
	return nil
}
