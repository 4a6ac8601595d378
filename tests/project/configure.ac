AC_INIT([shapes], [1])
AC_PROG_CC
AC_C_BIGENDIAN
AC_CHECK_HEADER([stdio.h], [], [], [/* alone */])
AC_CHECK_HEADER([absent.h], [], [], [/* alone */])
AC_CHECK_FUNCS([memmove absent])
AC_CHECK_LIB([m], [cos])
AC_CONFIG_FILES([GNUmakefile:settings.in])
AC_OUTPUT
