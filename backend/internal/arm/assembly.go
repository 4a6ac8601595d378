package arm

import (
	"github.com/hoistcc/hoist/backend/internal/arm7"
	"github.com/hoistcc/hoist/backend/internal/inlineasm"
)

var dialect = arm7.Dialect(registers, ".arm", map[byte]func(int64) bool{
	'I': encodable,
	'J': inlineasm.Between(-4095, 4095),
	'K': func(n int64) bool { return encodable(^n) },
	'L': func(n int64) bool { return encodable(-n) },
	'M': func(n int64) bool { return n >= 0 && n <= 32 || uint32(n&(n-1)) == 0 },
})
