package ir

// A DataModel holds the facts about C's types that differ between targets.
// On all of them a short has 2 bytes, an int 4 and a long long 8.
type DataModel struct {
	PointerSize     int // also the size of long
	WideAlign       int // alignment of long long and double inside a struct
	LongDoubleSize  int // 8 where long double is double; otherwise it has x87's 80 bits
	LongDoubleAlign int
	MaxAlign        int // the strictest alignment of any type, and that of the stack at a call

	BigEndian     bool
	UnsignedChar  bool
	UnsignedWchar bool
	ShortEnums    bool // an enum takes the smallest type that holds its values
	LongInt32     bool // int32_t is long, as newlib has it
	LongWchar     bool // wchar_t is long
	VaListRecord  bool // va_list is System V x86-64's array of one 24-byte record, not a pointer
	// UnnamedBitFieldsAlign makes unnamed bit-fields count towards the
	// alignment of their struct, as in AAPCS.
	UnnamedBitFieldsAlign bool
	// LegacyNaN says that the top bit of a quiet NaN's fraction is clear, as on MIPS before release 6.
	LegacyNaN bool
}
