package check

import (
	"slices"
	"strings"

	"github.com/hoistcc/hoist/frontend/internal/constant"
	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
)

// library lists the C library's functions that can be called without a
// declaration, by signature: a letter for the result, then one for each
// parameter (see signatureType). A function with an F has three variants, as
// in sin, sinf and sinl.
var library = []struct{ signature, names string }{
	{"v", "abort"},
	{"vi", "exit _exit _Exit"},
	{"vp", "free"},
	{"pz", "malloc alloca"},
	{"pzz", "calloc"},
	{"ppz", "realloc"},
	{"ii", "abs putchar tolower toupper isalnum isalpha isdigit islower isprint isspace isupper isxdigit"},
	{"ll", "labs"},
	{"LL", "llabs"},
	{"ppPz", "memcpy memmove mempcpy"},
	{"ppiz", "memset"},
	{"iPPz", "memcmp bcmp"},
	{"pPiz", "memchr"},
	{"vpz", "bzero"},
	{"zS", "strlen"},
	{"zSz", "strnlen"},
	{"zSS", "strspn strcspn"},
	{"iSS", "strcmp strcasecmp"},
	{"iSSz", "strncmp strncasecmp"},
	{"sS", "strdup"},
	{"ssS", "strcpy strcat stpcpy"},
	{"ssSz", "strncpy strncat"},
	{"sSi", "strchr strrchr"},
	{"sSS", "strstr strpbrk"},
	{"iS", "puts"},
	{"iS.", "printf scanf"},
	{"ipS.", "fprintf"},
	{"isS.", "sprintf"},
	{"iSS.", "sscanf"},
	{"iSV", "vprintf"},
	{"ipSV", "vfprintf"},
	{"isSV", "vsprintf"},
	{"iszSV", "vsnprintf"},
	{"vpp", "__clear_cache"},
	{"iszS.", "snprintf"},
	// What the C library's headers call under _FORTIFY_SOURCE.
	{"ppPzz", "__memcpy_chk __memmove_chk __mempcpy_chk"},
	{"ppizz", "__memset_chk"},
	{"ssSz", "__strcpy_chk __strcat_chk __stpcpy_chk"},
	{"ssSzz", "__strncpy_chk __strncat_chk __stpncpy_chk"},
	{"isizS.", "__sprintf_chk"},
	{"isizSV", "__vsprintf_chk"},
	{"iszizS.", "__snprintf_chk"},
	{"iszizSV", "__vsnprintf_chk"},
	{"FF", "acos acosh asin asinh atan atanh cbrt ceil cos cosh erf exp exp2 expm1 fabs floor " +
		"log log10 log1p log2 nearbyint rint round sin sinh sqrt tan tanh trunc"},
	{"FFF", "atan2 copysign fdim fmax fmin fmod hypot nextafter pow remainder"},
	{"FFFF", "fma"},
	{"FFi", "ldexp scalbn"},
	{"FFp", "frexp modf"},
	{"lF", "lrint lround"},
	{"LF", "llrint llround"},
}

// libraryType returns the type of a library function, or nil if it is unknown.
func (c *checker) libraryType(name string) *types.Type {
	stem, suffix := name, ""
	if strings.HasSuffix(name, "f") || strings.HasSuffix(name, "l") {
		stem, suffix = name[:len(name)-1], name[len(name)-1:]
	}
	for _, group := range library {
		switch names := strings.Fields(group.names); {
		case slices.Contains(names, name):
			return c.signatureType(group.signature, c.u.Double)
		case strings.Contains(group.signature, "F") && slices.Contains(names, stem):
			return c.signatureType(group.signature, c.floatingType(suffix))
		}
	}
	return nil
}

func (c *checker) signatureType(signature string, floating *types.Type) *types.Type {
	u := c.u
	letters := map[rune]*types.Type{
		'v': u.Void, 'i': u.Int, 'l': u.Long, 'L': u.Basic(types.LongLong), 'z': u.Size, 'F': floating,
		'p': u.PointerTo(u.Void), 'P': u.PointerTo(u.Void.Qualified(types.Const)),
		's': u.PointerTo(u.Char), 'S': u.PointerTo(u.Char.Qualified(types.Const)),
	}
	if letters['V'] = u.VaList; u.VaList.Kind == types.Array {
		letters['V'] = u.PointerTo(u.VaList.Elem)
	}
	params, variadic := strings.CutSuffix(signature[1:], ".")
	t := &types.Type{Kind: types.Function, Elem: letters[rune(signature[0])], Prototype: true, Variadic: variadic}
	for _, letter := range params {
		t.Params = append(t.Params, letters[letter])
	}
	return t
}

// libraryFunction returns the function that __builtin_NAME stands for, or nil.
func (c *checker) libraryFunction(name string, pos source.Pos) tree.Expr {
	l, t := c.linked[name], c.libraryType(name)
	switch {
	case l != nil && l.sym.Type.Kind != types.Function, l == nil && t == nil:
		return nil
	case l == nil:
		l = c.newLinked(name, t, pos)
		l.assumed = true
	case t == nil:
		t = l.sym.Type
	}
	l.sym.Flags |= tree.Builtin
	return &tree.Var{Typed: typed(t, pos), Sym: l.sym}
}

// foldCall returns the value of a call of the library, if that is known, and otherwise
// the call. As in gcc, a static initializer may leave out the prefix __builtin_.
func (c *checker) foldCall(call *tree.Call) tree.Expr {
	if sym := call.Callee(); sym != nil && !sym.Defined && (sym.Has(tree.Builtin) || c.staticInit) {
		if result := constant.Call(sym.Name, call); result != nil {
			return result
		}
	}
	return call
}
