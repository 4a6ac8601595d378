CFLAGS = -O2 -Wall -MMD -MP

main: main.o libshapes.a

libshapes.a: shapes.o
	$(AR) rcs $@ $^

-include main.d shapes.d
