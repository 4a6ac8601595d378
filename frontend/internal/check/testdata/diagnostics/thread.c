_Thread_local int a; extern __thread int a; void f(void) { static _Thread_local int b; }

_Thread_local int a; int *p = &a;
//                            ^ error: the initializer of a static object must be a constant

void f(void) { _Thread_local int a; }
//                               ^ error: a thread-local variable in a function must be 'static' or 'extern'

_Thread_local int f(void);
//                ^ error: only a variable can be thread-local

int a; extern __thread int a;
//                         ^ error: only one of the declarations of 'a' is thread-local
