package ir

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A field is one optional word of the text form, "name" or "name=value", which
// stands for a part of a T. The printer and the parser share these tables.
type field[T any] struct {
	name string
	flag bool                   // it takes no value
	get  func(*T) string        // "" if the part has its zero value
	set  func(*T, string) error // is given what follows the "="
}

var modelFields = []field[DataModel]{
	number("pointer", func(m *DataModel) *int { return &m.PointerSize }),
	number("widealign", func(m *DataModel) *int { return &m.WideAlign }),
	number("longdouble", func(m *DataModel) *int { return &m.LongDoubleSize }),
	number("longdoublealign", func(m *DataModel) *int { return &m.LongDoubleAlign }),
	number("maxalign", func(m *DataModel) *int { return &m.MaxAlign }),
	flag("bigendian", func(m *DataModel) *bool { return &m.BigEndian }),
	flag("unsignedchar", func(m *DataModel) *bool { return &m.UnsignedChar }),
	flag("unsignedwchar", func(m *DataModel) *bool { return &m.UnsignedWchar }),
	flag("shortenums", func(m *DataModel) *bool { return &m.ShortEnums }),
	flag("longint32", func(m *DataModel) *bool { return &m.LongInt32 }),
	flag("longwchar", func(m *DataModel) *bool { return &m.LongWchar }),
	flag("valistrecord", func(m *DataModel) *bool { return &m.VaListRecord }),
	flag("legacynan", func(m *DataModel) *bool { return &m.LegacyNaN }),
	flag("unnamedbitfieldsalign", func(m *DataModel) *bool { return &m.UnnamedBitFieldsAlign }),
}

var linkingFields = append(choice(func(l *Linking) *Position { return &l.Position }, "pie", "pic"),
	flag("functionsections", func(l *Linking) *bool { return &l.FunctionSections }),
	flag("datasections", func(l *Linking) *bool { return &l.DataSections }),
	flag("chainsframes", func(l *Linking) *bool { return &l.ChainsFrames }),
	flag("longcalls", func(l *Linking) *bool { return &l.LongCalls }),
)

var symbolFields = slices.Concat(
	choice(func(s *Symbol) *Linkage { return &s.Linkage }, "internal", "weak", "inlineonly"),
	bitSet(func(s *Symbol) *Traits { return &s.Traits }, "noreads", "nowrites", "alwaysreturns", "nevertraps",
		"noreturn", "returnstwice", "freshresult", "noinline", "alwaysinline", "inlinehint", "cold"),
	choice(func(s *Symbol) *Mode { return &s.Mode }, "arm", "thumb"),
	choice(func(s *Symbol) *Visibility { return &s.Visibility }, "protected", "hidden"),
	choice(func(s *Symbol) *Entry { return &s.Entry }, "naked", "interrupt", "trap"),
	choice(func(s *Symbol) *Distance { return &s.Distance }, "near", "far"),
	bitSet(func(s *Symbol) *StartKind { return &s.Start }, "constructor", "destructor"),
	[]field[Symbol]{
		number("runs", func(s *Symbol) *int64 { return &s.Runs }),
		number("priority", func(s *Symbol) *int { return &s.Priority }),
		number("size", func(s *Symbol) *int64 { return &s.Size }),
		number("align", func(s *Symbol) *int64 { return &s.Align }),
		flag("readonly", func(s *Symbol) *bool { return &s.ReadOnly }),
		flag("unexposed", func(s *Symbol) *bool { return &s.Unexposed }),
		flag("threadlocal", func(s *Symbol) *bool { return &s.ThreadLocal }),
		flag("literal", func(s *Symbol) *bool { return &s.Literal }),
		flagWith("nocanary", func(s *Symbol) bool { return s.Has(NoCanary) }, func(s *Symbol) { s.Traits |= NoCanary }),
		flag("used", func(s *Symbol) *bool { return &s.Used }),
		flag("opaque", func(s *Symbol) *bool { return &s.Opaque }),
		flag("common", func(s *Symbol) *bool { return &s.Common }),
		quoted("error", func(s *Symbol) *string { return &s.CallError }),
		quoted("warning", func(s *Symbol) *string { return &s.CallWarning }),
		quoted("section", func(s *Symbol) *string { return &s.Section }),
	})

var slotFields = append([]field[Slot]{
	quoted("name", func(s *Slot) *string { return &s.Name }),
	number("size", func(s *Slot) *int64 { return &s.Size }),
	number("align", func(s *Slot) *int64 { return &s.Align }),
	number("offset", func(s *Slot) *int64 { return &s.Offset }),
}, choice(func(s *Slot) *SlotKind { return &s.Kind }, "incoming", "outgoing")...)

var paramFields = append(
	choice(func(p *Param) *MemType { return &p.Narrow }, "s8", "u8", "s16", "u16"),
	shape("shape", func(p *Param) **Shape { return &p.Shape }),
	flag("restrict", func(p *Param) *bool { return &p.Restrict }),
	number("reg", func(p *Param) *int32 { return &p.Place.Reg }),
	number("offset", func(p *Param) *int32 { return &p.Place.Offset }),
)

var signatureFields = []field[Signature]{shape("returned", func(s *Signature) **Shape { return &s.Returned })}

var valueFields = []field[Attrs]{
	flag("nowrap", func(a *Attrs) *bool { return &a.NoWrap }),
	flag("tail", func(a *Attrs) *bool { return &a.Tail }),
	number("n", func(a *Attrs) *int64 { return &a.Int }),
	number("align", func(a *Attrs) *uint8 { return &a.Mem.Align }),
	flag("volatile", func(a *Attrs) *bool { return &a.Mem.Volatile }),
	{name: "tag", get: formatTag, set: parseTag},
}

var edgeFields = []field[Edge]{
	fraction("weight", func(e *Edge) *float64 { return &e.Weight }),
	fraction("share", func(e *Edge) *float64 { return &e.Share }),
}

func fraction[T any](name string, at func(*T) *float64) field[T] {
	return part(name, at,
		func(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) },
		func(s string) (float64, error) { return strconv.ParseFloat(s, 64) })
}

// formatFields returns the words that describe x, each after a space.
func formatFields[T any](fields []field[T], x *T) string {
	text := ""
	for _, f := range fields {
		switch value := f.get(x); {
		case value == "":
		case f.flag:
			text += " " + f.name
		default:
			text += " " + f.name + "=" + value
		}
	}
	return text
}

func part[T any, V comparable](name string, at func(*T) *V, format func(V) string, parse func(string) (V, error)) field[T] {
	return field[T]{
		name: name,
		get: func(x *T) string {
			var zero V
			if *at(x) == zero {
				return ""
			}
			return format(*at(x))
		},
		set: func(x *T, text string) (err error) {
			*at(x), err = parse(text)
			return err
		},
	}
}

func number[T any, N int | int32 | int64 | uint8](name string, at func(*T) *N) field[T] {
	return part(name, at, func(n N) string { return strconv.FormatInt(int64(n), 10) }, func(text string) (N, error) {
		n, err := strconv.ParseInt(text, 0, 64)
		if int64(N(n)) != n {
			err = strconv.ErrRange
		}
		return N(n), err
	})
}

func quoted[T any](name string, at func(*T) *string) field[T] {
	return part(name, at, strconv.QuoteToASCII, strconv.Unquote)
}

func flagWith[T any](name string, isSet func(*T) bool, set func(*T)) field[T] {
	get := func(x *T) string {
		if isSet(x) {
			return name
		}
		return ""
	}
	return field[T]{name, true, get, func(x *T, _ string) error { set(x); return nil }}
}

func flag[T any](name string, at func(*T) *bool) field[T] {
	return flagWith(name, func(x *T) bool { return *at(x) }, func(x *T) { *at(x) = true })
}

// choice names the values of an enumeration, from 1 up.
func choice[T any, E ~uint8](at func(*T) *E, names ...string) (fields []field[T]) {
	for i, name := range names {
		fields = append(fields, flagWith(name, func(x *T) bool { return *at(x) == E(i+1) }, func(x *T) { *at(x) = E(i + 1) }))
	}
	return fields
}

// bitSet names the bits of a set, from the lowest up.
func bitSet[T any, E ~uint8 | ~uint16](at func(*T) *E, names ...string) (fields []field[T]) {
	for i, name := range names {
		fields = append(fields, flagWith(name, func(x *T) bool { return *at(x)>>i&1 != 0 }, func(x *T) { *at(x) |= 1 << i }))
	}
	return fields
}

// shape is written size/align/integer bytes/float bytes, and then perhaps /members=N, /alignedscalar, /irregular and /x87.
func shape[T any](name string, at func(*T) **Shape) field[T] {
	const layout, members, aligned, irregular, x87 = "%d/%d/%x/%x", "/members=", "/alignedscalar", "/irregular", "/x87"
	format := func(s *Shape) string {
		text := fmt.Sprintf(layout, s.Size, s.Align, s.IntBytes, s.FloatBytes)
		if s.MemberAlign != 0 {
			text += members + strconv.FormatInt(s.MemberAlign, 10)
		}
		if s.AlignedScalar {
			text += aligned
		}
		if s.Irregular {
			text += irregular
		}
		if s.X87 {
			text += x87
		}
		return text
	}
	return part(name, at, format, func(text string) (*Shape, error) {
		s := &Shape{AlignedScalar: strings.Contains(text, aligned), Irregular: strings.Contains(text, irregular), X87: strings.HasSuffix(text, x87)}
		_, err := fmt.Sscanf(text, layout, &s.Size, &s.Align, &s.IntBytes, &s.FloatBytes)
		if _, align, found := strings.Cut(text, members); found && err == nil {
			_, err = fmt.Sscanf(align, "%d", &s.MemberAlign)
		}
		if err == nil && format(s) != text {
			err = strconv.ErrSyntax
		}
		return s, err
	})
}

var classNames = []string{"any", "char", "short", "int", "longlong", "float", "double", "pointer"}

// formatTag writes a class, and for a member /record/field.
func formatTag(a *Attrs) string {
	switch t := a.Mem.Tag; {
	case t.Record != 0 || t.Field != 0:
		return fmt.Sprintf("%s/%x/%d", classNames[t.Class], t.Record, t.Field)
	case t.Class != AnyClass:
		return classNames[t.Class]
	}
	return ""
}

func parseTag(a *Attrs, text string) (err error) {
	name, member, isMember := strings.Cut(text, "/")
	class := slices.Index(classNames, name)
	if class < 0 {
		return errors.New("unknown alias class")
	}
	a.Mem.Tag.Class = AliasClass(class)
	if isMember {
		_, err = fmt.Sscanf(member, "%x/%d", &a.Mem.Tag.Record, &a.Mem.Tag.Field)
	}
	return err
}
