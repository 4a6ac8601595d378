package check

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/dialect"
	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
	"github.com/hoistcc/hoist/frontend/internal/warn"
)

// attributes is the sum of a declaration's attributes.
type attributes struct {
	tree.Traits
	mode    *ast.Ident
	cleanup *ast.Ident
	alias   string
	alignas int64 // the part of MinAlign that _Alignas asks for
	gap     *gap  // something that we must not ignore and cannot honour
	// convention is the gap, if all that it lacks is another way to pass arguments.
	convention *gap
}

var attributeFlags = map[string]tree.Flags{
	"weak": tree.Weak, "used": tree.Used, "externally_visible": tree.Used,
	"noinline": tree.NoInline, "noipa": tree.NoInline | tree.Used, "always_inline": tree.AlwaysInline,
	"gnu_inline": tree.GNUInline, "noreturn": tree.NoReturn, "returns_twice": tree.ReturnsTwice,
	"const": tree.Const, "pure": tree.Pure, "cold": tree.Cold, "no_stack_protector": tree.NoStackProtector,
	"naked":  tree.Naked | tree.Used,
	"common": tree.Common, "nocommon": tree.NoCommon, "long_call": tree.LongCall, "short_call": tree.ShortCall,
	"far": tree.LongCall, "near": tree.ShortCall,
	"unused": tree.Unused, "deprecated": tree.Deprecated, "unavailable": tree.Unavailable, "warn_unused_result": tree.WarnUnusedResult,
	"packed": tree.Packed, "may_alias": tree.MayAlias, "transparent_union": tree.TransparentUnion,
}

// harmlessAttributes only give advice, or ask for what we do anyway.
var harmlessAttributes = strings.Fields(`
	access alloc_align alloc_size artificial assume_aligned cdecl designated_init
	fallthrough flatten format_arg gcc_struct hot leaf malloc
	no_icf no_instrument_function no_reorder no_sanitize no_sanitize_address no_sanitize_thread
	no_sanitize_undefined noclone nomicromips nomips16 nonnull nonstring noplt nothrow
	returns_nonnull sentinel sysv_abi tls_model`)

// missingAttributes change what a program means.
var missingAttributes = strings.Fields(`
	callee_pop_aggregate_return cmse_nonsecure_call cmse_nonsecure_entry
	copy ext_vector_type force_align_arg_pointer ifunc micromips mips16
	ms_abi ms_struct no_caller_saved_registers noinit pcs persistent retain scalar_storage_order symver target_clones
	vector_size weakref`)

// i386Conventions are missing on i386. No other machine has them.
var i386Conventions = strings.Fields("fastcall regparm sseregparm stdcall thiscall")

// maxAlignment is the greatest alignment that ELF tools handle.
const maxAlignment = 1 << 28

// withAttributes returns a with the attributes in a list added.
func (c *checker) withAttributes(a attributes, list []*ast.Attribute) attributes {
	for _, attr := range list {
		switch attr.Name {
		case "aligned":
			align := int64(c.u.Model.MaxAlign)
			if len(attr.Args) > 0 {
				align = c.alignment(attr.Args[0])
			}
			a.MinAlign = max(a.MinAlign, align)
		case "section":
			a.Section = c.nameArgument(attr)
		case "alias":
			a.alias = c.nameArgument(attr)
		case "mode":
			a.mode = c.wordArgument(attr)
		case "cleanup":
			a.cleanup = c.wordArgument(attr)
		case "format":
			a.Format = c.formatAttribute(attr)
		case "error":
			a.CallError = c.messageArgument(attr)
		case "warning":
			a.CallWarning = c.messageArgument(attr)
		case "optimize":
			c.optimizeAttribute(&a, attr)
		case "constructor":
			c.startAttribute(&a, attr, tree.Constructor)
		case "destructor":
			c.startAttribute(&a, attr, tree.Destructor)
		case "visibility":
			a.Visibility = c.visibility(attr)
		case "interrupt", "isr":
			c.interruptAttribute(&a, attr)
		case "target":
			c.targetAttribute(&a, attr)
		default:
			c.plainAttribute(&a, attr)
		}
	}
	return a
}

func (c *checker) plainAttribute(a *attributes, attr *ast.Attribute) {
	flags, known := attributeFlags[attr.Name]
	switch {
	case known:
		a.Flags |= flags
	case slices.Contains(missingAttributes, attr.Name):
		a.gap = missing(attr)
	case c.isX86() && c.u.Model.PointerSize == 4 && slices.Contains(i386Conventions, attr.Name):
		if a.gap == nil {
			a.gap = missing(attr)
			a.convention = a.gap
		}
	case !slices.Contains(harmlessAttributes, attr.Name):
		c.warnf(warn.Attributes, attr.Pos(), "unknown attribute '%s' ignored", attr.Name)
	}
}

func missing(attr *ast.Attribute) *gap {
	return &gap{attr.Pos(), fmt.Sprintf("attribute '%s' is not supported", attr.Name)}
}

// passesNothing reports whether t is a function that every convention calls alike.
func passesNothing(t *types.Type) bool {
	return t.Prototype && len(t.Params) == 0 && !t.Variadic && !t.Elem.IsRecord() && !t.Elem.IsFloat()
}

// instructionSets are the targets that an attribute or a pragma may ask for.
var instructionSets = map[string]tree.Flags{"arm": tree.ARM, "thumb": tree.Thumb}

func (c *checker) targetAttribute(a *attributes, attr *ast.Attribute) {
	if target := c.nameArgument(attr); instructionSets[target] != 0 {
		a.Flags = a.Flags&^(tree.ARM|tree.Thumb) | instructionSets[target]
	} else {
		a.gap = &gap{attr.Pos(), fmt.Sprintf("attribute 'target(%q)' is not supported", target)}
	}
}

// startAttribute makes a constructor or a destructor.
func (c *checker) startAttribute(a *attributes, attr *ast.Attribute, kind tree.Flags) {
	priority := c.priority(attr)
	if a.Has(tree.Constructor|tree.Destructor) && priority != a.Priority {
		a.gap = twoPriorities(attr.Pos())
	}
	a.Flags, a.Priority = a.Flags|kind|tree.Used, priority
}

func twoPriorities(pos source.Pos) *gap {
	return &gap{pos, "a function with two different priorities is not supported"}
}

// optimizeAttribute ignores the flags that only tune the code.
func (c *checker) optimizeAttribute(a *attributes, attr *ast.Attribute) {
	var words []string
	for _, arg := range attr.Args {
		switch arg := arg.(type) {
		case *ast.StringLit:
			words = append(words, c.text(arg))
		case *ast.NumberLit:
			words = append(words, arg.Text)
		}
	}
	tuning := dialect.ParseTuning(strings.Join(words, ","))
	if tuning.Refused != "" {
		a.gap = &gap{attr.Pos(), fmt.Sprintf("attribute 'optimize' with '%s' is not supported", tuning.Refused)}
	}
	if tuning.NoStackProtector {
		a.Flags |= tree.NoStackProtector
	}
	if tuning.Level == "0" {
		a.Flags |= tree.Unoptimized
	}
	c.noBuiltin = c.noBuiltin || tuning.NoBuiltin
	c.noJumpTables = c.noJumpTables || tuning.NoJumpTables
}

// warnOfIdleAttributes names the attributes that mean nothing on what d declares.
func (c *checker) warnOfIdleAttributes(d declared) {
	a, isTypedef := d.attrs, d.storage == ast.Typedef
	isFunction := d.typ.Kind == types.Function && !isTypedef
	hasLinkage := isFunction || d.storage == ast.Extern || c.atFileScope() && !isTypedef
	isAutomatic := !hasLinkage && !isTypedef && d.storage != ast.Static
	for _, attr := range [...]struct {
		idle            bool
		name, appliesTo string
	}{
		{a.Has(tree.Packed), "packed", "members, and to a struct, union or enum next to its braces"},
		{a.cleanup != nil && !isAutomatic, "cleanup", "automatic variables"},
		{a.Has(tree.Weak) && !hasLinkage, "weak", "functions and global variables"},
		{a.alias != "" && !hasLinkage, "alias", "functions and global variables"},
		{a.Section != "" && isTypedef, "section", "functions and variables"},
		{a.Has(tree.Constructor) && !isFunction, "constructor", "functions"},
		{a.Has(tree.Destructor) && !isFunction, "destructor", "functions"},
	} {
		if attr.idle {
			c.warnf(warn.Attributes, d.pos, "attribute '%s' is ignored on '%s'; it applies only to %s", attr.name, d.name, attr.appliesTo)
		}
	}
}

// alignment evaluates a requested alignment. Zero asks for nothing.
func (c *checker) alignment(e ast.Expr) int64 {
	n := c.integerConstant(e, "an alignment")
	switch {
	case n == nil:
	case n.Value < 0 || n.Value&(n.Value-1) != 0:
		c.errorf(e.Pos(), "requested alignment is not a power of 2")
	case n.Value > maxAlignment:
		c.errorf(e.Pos(), "requested alignment exceeds the maximum of %d", maxAlignment)
	default:
		return n.Value
	}
	return 0
}

// stringArgument returns nil after a mistake.
func (c *checker) stringArgument(attr *ast.Attribute) *ast.StringLit {
	if len(attr.Args) == 1 {
		if s, ok := attr.Args[0].(*ast.StringLit); ok {
			return s
		}
	}
	c.errorf(attr.Pos(), "attribute '%s' takes one string", attr.Name)
	return nil
}

func (c *checker) nameArgument(attr *ast.Attribute) string {
	if s := c.stringArgument(attr); s != nil {
		return c.assemblerName(s)
	}
	return ""
}

// messageArgument returns a text that is not empty.
func (c *checker) messageArgument(attr *ast.Attribute) string {
	if s := c.stringArgument(attr); s != nil && c.text(s) != "" {
		return c.text(s)
	}
	return "no reason is given"
}

// assemblerName returns the text of a string that names a symbol or a section.
func (c *checker) assemblerName(s *ast.StringLit) string {
	text := c.text(s)
	if text == "" || strings.ContainsFunc(text, func(r rune) bool { return r <= ' ' || r == '"' || r == '\\' }) {
		c.errorf(s.Pos(), "%q is not a valid name", text)
	}
	return text
}

func (c *checker) wordArgument(attr *ast.Attribute) *ast.Ident {
	if len(attr.Args) == 1 {
		if word, ok := attr.Args[0].(*ast.Ident); ok {
			return word
		}
	}
	c.errorf(attr.Pos(), "attribute '%s' takes one word", attr.Name)
	return nil
}

func (c *checker) visibility(attr *ast.Attribute) tree.Visibility {
	switch v := tree.Visibility(c.nameArgument(attr)); v {
	case tree.Default, tree.Protected, tree.Hidden, "":
		return v
	case "internal":
		return tree.Hidden
	}
	c.errorf(attr.Pos(), `a visibility is "default", "protected", "hidden" or "internal"`)
	return ""
}

// priority returns the place of a constructor among others, or 0 if it asks for none.
func (c *checker) priority(attr *ast.Attribute) int {
	if len(attr.Args) == 0 {
		return 0
	}
	n := c.integerConstant(attr.Args[0], "a priority")
	if n == nil {
		return 0
	}
	if n.Value < 1 || n.Value > 65535 {
		c.errorf(n.At, "a priority must lie between 1 and 65535")
	}
	return int(n.Value)
}

// applyMode gives t the size that a mode attribute names. The mode may be nil.
func (c *checker) applyMode(t *types.Type, mode *ast.Ident) *types.Type {
	if mode == nil || isInvalid(t) {
		return t
	}
	word, pointer := strings.Trim(mode.Name, "_"), c.u.Model.PointerSize
	size := map[string]int{
		"QI": 1, "byte": 1, "HI": 2, "SI": 4, "DI": 8, "word": pointer, "pointer": pointer, "unwind_word": pointer,
	}[word]
	switch {
	case size != 0 && t.IsInteger():
		return c.u.Integer(size, t.IsSigned()).Qualified(t.Quals)
	case word == "SF" && t.IsFloat():
		return c.u.Float.Qualified(t.Quals)
	case word == "DF" && t.IsFloat():
		return c.u.Double.Qualified(t.Quals)
	}
	c.errorf(mode.Pos(), "mode '%s' is not supported for %s", word, t.Quoted())
	return t
}

// aliasing applies a may_alias attribute, if there is one, to t.
func (a *attributes) aliasing(t *types.Type) *types.Type {
	if a.Has(tree.MayAlias) {
		return t.Aliasing()
	}
	return t
}

// applyToType returns t with the attributes that can belong to any type.
func (a *attributes) applyToType(t *types.Type) *types.Type {
	if a.MinAlign != 0 {
		t = t.Aligned(a.MinAlign)
	}
	return a.aliasing(t)
}

// canBeTransparent reports whether t can be passed as its first member, and if not, why.
func (c *checker) canBeTransparent(t *types.Type, pos source.Pos) bool {
	if t.Kind == types.Union && len(t.Record.Fields) > 0 {
		first := t.Record.Fields[0]
		if !first.BitField && first.Type.IsScalar() && !first.Type.IsFloat() && first.Type.Size() == t.Size() {
			return true
		}
	}
	c.errorf(pos, "a transparent union must begin with a pointer or an integer of the union's size")
	return false
}
