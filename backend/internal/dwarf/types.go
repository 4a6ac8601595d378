package dwarf

import (
	"debug/dwarf"
	"fmt"

	"github.com/hoistcc/hoist/middle/ir/debug"
)

var (
	encodings = [...]int64{debug.Bool: 2, debug.Float: 4, debug.Signed: 5, debug.SignedChar: 6, debug.Unsigned: 7, debug.UnsignedChar: 8}
	tags      = [...]dwarf.Tag{
		debug.Enum: dwarf.TagEnumerationType, debug.Pointer: dwarf.TagPointerType, debug.Array: dwarf.TagArrayType,
		debug.Function: dwarf.TagSubroutineType, debug.Struct: dwarf.TagStructType, debug.Union: dwarf.TagUnionType,
		debug.Typedef: dwarf.TagTypedef, debug.Const: dwarf.TagConstType, debug.Volatile: dwarf.TagVolatileType,
	}
)

// typeOf refers to t, and sees to it that t gets an entry.
func (u *unitWriter) typeOf(t *debug.Type) attribute {
	if t == nil {
		return attribute{}
	}
	if _, known := u.numbers[t]; !known {
		u.numbers[t], u.types = len(u.types), append(u.types, t)
	}
	return attribute{dwarf.AttrType, formReference, fmt.Sprintf(".4byte\t.Ldebug_type%d-.Ldebug_info", u.numbers[t])}
}

func (u *unitWriter) typeEntry(t *debug.Type) {
	name, size := text(dwarf.AttrName, t.Name), number(dwarf.AttrByteSize, t.Size)
	if t.Size < 0 {
		size = flag(dwarf.AttrDeclaration, true)
	}
	members := func() {
		for _, m := range t.Members {
			u.member(t.Kind, m)
		}
	}
	switch t.Kind {
	case debug.Enum, debug.Struct, debug.Union:
		u.entry(tags[t.Kind], members, name, size, u.typeOf(t.Of))
	case debug.Function:
		u.entry(tags[t.Kind], members, flag(dwarf.AttrPrototyped, true), u.typeOf(t.Of))
	case debug.Array:
		var count attribute
		if t.Size >= 0 {
			count = number(dwarf.AttrCount, t.Size)
		}
		u.entry(tags[t.Kind], func() { u.entry(dwarf.TagSubrangeType, nil, count) }, u.typeOf(t.Of))
	case debug.Pointer:
		u.entry(tags[t.Kind], nil, size, u.typeOf(t.Of))
	case debug.Typedef, debug.Const, debug.Volatile:
		u.entry(tags[t.Kind], nil, name, u.typeOf(t.Of))
	default:
		u.entry(dwarf.TagBaseType, nil, name, size, number(dwarf.AttrEncoding, encodings[t.Kind]))
	}
}

func (u *unitWriter) member(of debug.Kind, m debug.Member) {
	switch name := text(dwarf.AttrName, m.Name); {
	case of == debug.Enum:
		u.entry(dwarf.TagEnumerator, nil, name, number(dwarf.AttrConstValue, m.Value))
	case of == debug.Function:
		u.entry(dwarf.TagFormalParameter, nil, u.typeOf(m.Type))
	case m.Width != 0:
		u.entry(dwarf.TagMember, nil, name, u.typeOf(m.Type), number(dwarf.AttrDataBitOffset, m.Value), number(dwarf.AttrBitSize, int64(m.Width)))
	default:
		u.entry(dwarf.TagMember, nil, name, u.typeOf(m.Type), number(dwarf.AttrDataMemberLoc, m.Value))
	}
}
