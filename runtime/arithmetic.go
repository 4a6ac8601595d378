package support

import _ "embed" // for the assembly below

//go:embed arm/divide.s
var armDivide string

// ARMDivide returns the assembly of __hoist_divmod and __hoist_udivmod.
func ARMDivide() string { return armDivide }
