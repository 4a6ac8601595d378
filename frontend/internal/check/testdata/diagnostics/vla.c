void declared(int n, int a[*][*]); void fine(int n) { again:; int a[n]; if (n--) goto again; }

void f(int n) { goto in; int a[n]; in:; }
//              ^ error: cannot jump into the scope of a variable-length array

void f(int n) { switch (n) { typedef int row[n]; case 1:; } }
//                                               ^ error: cannot jump into the scope of a variable-length array

void f(int n) { int a[n] = { 1 }; }
//                  ^ error: a variable-length array cannot have an initializer

void f(int n) { static int a[n]; }
//                         ^ error: static array 'a' cannot have a variable length

void f(int n) { extern int (*p)[n]; }
//                           ^ error: 'p' has linkage, so its type cannot have a variable length

void f(int n) { struct { int a[n]; } s; }
//                           ^ error: the type of member 'a' cannot have a variable length

void f(int n, int a[n][*]) {}
//                    ^ error: '[*]' is not allowed in a function definition
