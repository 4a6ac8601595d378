package preprocess

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/hoistcc/hoist/middle/ir"
)

// commandLine returns the directives that -D, -U and -include stand for.
func commandLine(macros []Macro, preludes []string) []byte {
	var d definitions
	for _, m := range macros {
		if m.Undefine {
			d = fmt.Appendf(d, "#undef %s\n", m.Name)
			continue
		}
		value, _, _ := strings.Cut(m.Value, "\n")
		if strings.HasSuffix(value, `\`) {
			value += "/**/" // or it would join the next line
		}
		d.define(m.Name, value)
	}
	for _, path := range preludes {
		d = append(d, `#include "`+path+"\"\n"...)
	}
	return d
}

// definitions are the text of #define directives.
type definitions []byte

func (d *definitions) define(name, value string) {
	for _, part := range [...]string{"#define ", name, " ", value, "\n"} {
		*d = append(*d, part...)
	}
}

func (d *definitions) number(name string, value int) { d.define(name, strconv.Itoa(value)) }

func (d *definitions) flag(name string, defined bool) {
	if defined {
		d.define(name, "1")
	}
}

// __GNUC__ keeps glibc from defining __attribute__ away; a later version than
// 4.2 would make its headers use types and built-ins that we lack.
const commonMacros = `#define __hoist__ 1
#define __STDC__ 1
#define __GNUC__ 4
#define __GNUC_MINOR__ 2
#define __GNUC_PATCHLEVEL__ 1
#define __VERSION__ "4.2.1 Compatible hoist"
#define __STDC_UTF_16__ 1
#define __STDC_UTF_32__ 1
#define __STDC_NO_ATOMICS__ 1
#define __STDC_NO_COMPLEX__ 1
#define __STDC_EMBED_NOT_FOUND__ 0
#define __STDC_EMBED_FOUND__ 1
#define __STDC_EMBED_EMPTY__ 2
#define __USER_LABEL_PREFIX__
#define __REGISTER_PREFIX__
#define __CHAR_BIT__ 8
#define __ORDER_LITTLE_ENDIAN__ 1234
#define __ORDER_BIG_ENDIAN__ 4321
#define __ORDER_PDP_ENDIAN__ 3412
#define __FLOAT_WORD_ORDER__ __BYTE_ORDER__
#define __FINITE_MATH_ONLY__ 0
#define __FLT_EVAL_METHOD__ 0
#define __FLT_RADIX__ 2
#define __DECIMAL_DIG__ __LDBL_DECIMAL_DIG__
#define __SIZEOF_FLOAT__ 4
#define __SIZEOF_DOUBLE__ 8
`

// predefined returns the directives that describe the language and the data model.
func predefined(config Config) []byte {
	model := config.Model
	d := append(make(definitions, 0, 1<<14), commonMacros...)
	if config.Assembly {
		d.define("__ASSEMBLER__", "1")
	} else if version := config.Standard.Version(); version != "" {
		d.define("__STDC_VERSION__", version)
	}
	d.flag("__STRICT_ANSI__", config.Standard.Strict)
	d.define(choose(config.Standard.HasGNUInline(), "__GNUC_GNU_INLINE__", "__GNUC_STDC_INLINE__"), "1")
	d.define("__STDC_HOSTED__", choose(config.Freestanding, "0", "1"))
	d.define("__BYTE_ORDER__", choose(model.BigEndian, "__ORDER_BIG_ENDIAN__", "__ORDER_LITTLE_ENDIAN__"))
	d.flag("__CHAR_UNSIGNED__", model.UnsignedChar)
	d.flag("__WCHAR_UNSIGNED__", model.UnsignedWchar)
	d.flag("__LP64__", model.PointerSize == 8)
	d.flag("_LP64", model.PointerSize == 8)
	d.number("__BIGGEST_ALIGNMENT__", model.MaxAlign)
	d.number("__SIZEOF_POINTER__", model.PointerSize)
	d.number("__SIZEOF_LONG_DOUBLE__", model.LongDoubleSize)
	d.integerTypes(model)
	d.floatType("FLT", binary32, "F")
	d.floatType("DBL", binary64, "")
	d.floatType("LDBL", choose(model.LongDoubleSize == 8, binary64, extended80), "L")
	return d
}

func choose[T any](condition bool, yes, no T) T {
	if condition {
		return yes
	}
	return no
}

type integerType struct {
	name     string
	bytes    int
	suffix   string // of a constant of this type, once promoted
	unsigned bool
}

func (t integerType) toUnsigned() integerType {
	t.name, t.unsigned = "unsigned "+strings.TrimPrefix(t.name, "signed "), true
	if t.bytes >= 4 {
		t.suffix = "U" + t.suffix
	}
	return t
}

func (t integerType) max() string {
	return choose(t.unsigned, "0xff", "0x7f") + strings.Repeat("ff", t.bytes-1) + t.suffix
}

func (d *definitions) integerTypes(model ir.DataModel) {
	var (
		char     = integerType{name: "signed char", bytes: 1}
		short    = integerType{name: "short", bytes: 2}
		plain    = integerType{name: "int", bytes: 4}
		long     = integerType{name: "long", bytes: max(model.PointerSize, 4), suffix: "L"}
		longLong = integerType{name: "long long", bytes: 8, suffix: "LL"}

		word   = choose(long.bytes == 8, long, plain)
		bits32 = choose(model.LongInt32, long, plain)
		bits64 = choose(long.bytes == 8, long, longLong)
		wchar  = choose(model.LongWchar, long, plain)
	)
	d.limits("SCHAR", char)
	d.limits("SHRT", short)
	d.limits("INT", plain)
	d.limits("LONG", long)
	d.limits("LONG_LONG", longLong)
	d.number("__SIZEOF_SHORT__", short.bytes)
	d.number("__SIZEOF_INT__", plain.bytes)
	d.number("__SIZEOF_LONG__", long.bytes)
	d.number("__SIZEOF_LONG_LONG__", longLong.bytes)

	d.standardTypedef("SIZE", word.toUnsigned())
	d.standardTypedef("PTRDIFF", word)
	d.standardTypedef("WCHAR", choose(model.UnsignedWchar, wchar.toUnsigned(), wchar))
	d.standardTypedef("WINT", plain.toUnsigned())
	d.typedef("SIG_ATOMIC", plain)
	d.define("__WCHAR_MIN__", choose(model.UnsignedWchar, "0U", "(-__WCHAR_MAX__ - 1)"))
	d.define("__WINT_MIN__", "0U")
	d.define("__SIG_ATOMIC_MIN__", "(-__SIG_ATOMIC_MAX__ - 1)")
	d.define("__CHAR16_TYPE__", short.toUnsigned().name)
	d.define("__CHAR32_TYPE__", bits32.toUnsigned().name)

	d.typedefPair("INTPTR", word)
	d.typedefPair("INTMAX", bits64)
	d.constantMakers("INTMAX", bits64)
	// Of the C libraries, only newlib has a long int32_t, and only it widens int_fast8_t.
	fast := []integerType{choose(model.LongInt32, plain, char), word, word, bits64}
	for i, t := range []integerType{char, short, bits32, bits64} {
		bits := strconv.Itoa(8 * t.bytes)
		d.typedefPair("INT"+bits, t)
		d.typedefPair("INT_LEAST"+bits, t)
		d.typedefPair("INT_FAST"+bits, fast[i])
		d.constantMakers("INT"+bits, t)
	}
}

func (d *definitions) limits(name string, t integerType) {
	d.define("__"+name+"_MAX__", t.max())
	if !strings.HasPrefix(name, "U") {
		d.number("__"+name+"_WIDTH__", 8*t.bytes)
	}
}

func (d *definitions) typedef(name string, t integerType) {
	d.define("__"+name+"_TYPE__", t.name)
	d.limits(name, t)
}

func (d *definitions) standardTypedef(name string, t integerType) {
	d.typedef(name, t)
	d.number("__SIZEOF_"+name+"_T__", t.bytes)
}

func (d *definitions) typedefPair(name string, t integerType) {
	d.typedef(name, t)
	d.typedef("U"+name, t.toUnsigned())
}

func (d *definitions) constantMakers(name string, t integerType) {
	body := func(suffix string) string { return choose(suffix == "", "c", "c ## "+suffix) }
	d.define("__"+name+"_C(c)", body(t.suffix))
	d.define("__U"+name+"_C(c)", body(t.toUnsigned().suffix))
}

// A floatFormat holds the characteristics that <float.h> reports.
type floatFormat struct {
	mantissa, digits, decimalDigits    int
	minExp, maxExp, min10Exp, max10Exp int
	max, min, epsilon, denormMin       string
}

var (
	binary32 = floatFormat{
		24, 6, 9, -125, 128, -37, 38,
		"3.40282347e+38", "1.17549435e-38", "1.19209290e-7", "1.40129846e-45",
	}
	binary64 = floatFormat{
		53, 15, 17, -1021, 1024, -307, 308,
		"1.7976931348623157e+308", "2.2250738585072014e-308", "2.2204460492503131e-16", "4.9406564584124654e-324",
	}
	extended80 = floatFormat{
		64, 18, 21, -16381, 16384, -4931, 4932,
		"1.18973149535723176502e+4932", "3.36210314311209350626e-4932",
		"1.08420217248550443401e-19", "3.64519953188247460253e-4951",
	}
)

func (d *definitions) floatType(name string, f floatFormat, suffix string) {
	prefix := "__" + name + "_"
	d.number(prefix+"MANT_DIG__", f.mantissa)
	d.number(prefix+"DIG__", f.digits)
	d.number(prefix+"DECIMAL_DIG__", f.decimalDigits)
	d.number(prefix+"MAX_EXP__", f.maxExp)
	d.number(prefix+"MAX_10_EXP__", f.max10Exp)
	d.define(prefix+"MIN_EXP__", fmt.Sprintf("(%d)", f.minExp))
	d.define(prefix+"MIN_10_EXP__", fmt.Sprintf("(%d)", f.min10Exp))
	d.define(prefix+"MAX__", f.max+suffix)
	d.define(prefix+"MIN__", f.min+suffix)
	d.define(prefix+"EPSILON__", f.epsilon+suffix)
	d.define(prefix+"DENORM_MIN__", f.denormMin+suffix)
	d.number(prefix+"HAS_DENORM__", 1)
	d.number(prefix+"HAS_INFINITY__", 1)
	d.number(prefix+"HAS_QUIET_NAN__", 1)
}
