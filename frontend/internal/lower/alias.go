package lower

import (
	"fmt"
	"hash/fnv"

	"github.com/hoistcc/hoist/frontend/internal/types"
	"github.com/hoistcc/hoist/middle/ir"
)

// A path is what the way to an object says about the accesses that may overlap it.
type path struct {
	punned  bool   // it led through a union or a may_alias type
	record  uint32 // the innermost struct, or 0
	field   uint16
	inArray bool // the member is an array
}

// pathTo returns the path to a field of the record outer.
func (u *unit) pathTo(outer place, field *types.Field) path {
	r := outer.typ.Record
	isArray := field.Type.Kind == types.Array
	switch {
	case outer.punned || outer.typ.MayAlias() || r.Union:
		return path{punned: true}
	case isArray && field.Type.Len <= 1: // what follows a header may be another header
		return path{}
	case field.BitField: // a store rewrites the field's neighbours
		return path{record: u.recordID(r), field: uint16(field.RunStart)}
	}
	// Members whose offsets look alike are merely taken to overlap.
	return path{record: u.recordID(r), field: uint16(field.Offset), inArray: isArray}
}

// recordID returns a hash that compatible structs share in all units.
func (u *unit) recordID(r *types.Record) uint32 {
	id := u.recordIDs[r]
	if id == 0 {
		h := fnv.New32a()
		fmt.Fprint(h, r.Tag, r.Size)
		for _, field := range r.Fields {
			fmt.Fprint(h, ";", field.Name, ":", field.Offset)
		}
		id = max(h.Sum32(), 1)
		u.recordIDs[r] = id
	}
	return id
}

// tag returns the alias tag of an access to the scalar p.
func (u *unit) tag(p place) ir.AliasTag {
	if u.NoStrictAliasing || p.punned || p.typ.MayAlias() {
		return ir.AliasTag{}
	}
	if p.record == 0 {
		return ir.AliasTag{Class: aliasClass(p)}
	}
	return ir.AliasTag{Class: aliasClass(p), Record: p.record, Field: p.field}
}

func aliasClass(p place) ir.AliasClass {
	switch t := p.typ; {
	case p.bitField != nil: // the same for all that share a unit
		return ir.IntClass
	case t.IsCharacter() && (p.record == 0 || p.inArray):
		return ir.AnyClass
	default:
		return [...]ir.AliasClass{
			ir.MemS8: ir.CharClass, ir.MemU8: ir.CharClass, ir.MemS16: ir.ShortClass, ir.MemU16: ir.ShortClass,
			ir.MemI32: ir.IntClass, ir.MemI64: ir.LongLongClass,
			ir.MemF32: ir.FloatClass, ir.MemF64: ir.DoubleClass, ir.MemPtr: ir.PointerClass,
		}[memType(t)]
	}
}
