void f(int x) { __asm__("" : "r"(x)); }
//                           ^ error: the constraint of an output must begin with '=' or '+'

void f(int x) { __asm__("" : : "+r"(x)); }
//                             ^ error: the constraint of an input cannot have '=', '+' or '&'

void f(const int x) { __asm__("" : "=r"(x)); }
//                                      ^ error: cannot assign to 'x', which has const type 'const int'

void f(int x) { __asm__("%[y]" : : [x] "r"(x)); }
//                      ^ error: no asm operand is named 'y'

void f(int x) { __asm__("" : : "m"(-x)); }
//                                 ^ error: an asm operand in memory must have an address
