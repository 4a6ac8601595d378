void f(void) { break; continue; case 1: default:; }
//             ^ error: 'break' is not in a loop or a switch
//                    ^ error: 'continue' is not in a loop
//                              ^ error: 'case' is not in a switch
//                                      ^ error: 'default' is not in a switch

void f(int n) { switch (n) { case 1: case 0 ... 2: case n: default: default:; } switch (1.5) { case 1:; } }
//                                        ^ error: duplicate case value 1
//                                                      ^ error: a case value must be an integer constant
//                                                                  ^ error: a second 'default' in one switch
//                                                                                      ^ error: a switch needs an integer, not 'double'

void f(void) { goto missing; goto missing; twice: twice:; goto inside; ({ inside:; }); }
//                  ^ error: use of undeclared label 'missing'
//                                                ^ error: redefinition of label 'twice'
//                                                        ^ error: cannot jump into a statement expression

int f(void) { return; } void g(void) { return 1; }
//            ^ warning: non-void function 'f' should return a value
//                                     ^ warning: void function 'g' should not return a value

void *p = &&nowhere; void f(void) { goto *&&missing; }
//        ^ error: the address of a label can be taken only inside its function
//                                        ^ error: use of undeclared label 'missing'

int g(void); int f(void) { [[gnu::musttail]] return g(); }
//                           ^ warning: attribute 'musttail' is ignored on a statement

void *f(void) { undeclared(); return undeclared; }
//              ^ warning: implicit declaration of function 'undeclared'
