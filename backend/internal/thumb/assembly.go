package thumb

import (
	"math/bits"

	"github.com/hoistcc/hoist/backend/internal/arm7"
	"github.com/hoistcc/hoist/backend/internal/inlineasm"
)

var dialect = arm7.Dialect(registers, ".thumb", map[byte]func(int64) bool{
	'I': isByte,
	'J': inlineasm.Between(-255, -1),
	'K': func(n int64) bool { return uint32(n)>>bits.TrailingZeros32(uint32(n)) <= 0xff },
	'L': inlineasm.Between(-7, 7),
	'M': func(n int64) bool { return n%4 == 0 && n >= 0 && n <= stackReach },
	'N': inlineasm.Between(0, 31),
	'O': func(n int64) bool { return n%4 == 0 && max(n, -n) <= stackStep },
})
