#include <stdio.h>

#include "shapes.h"

int main(void) {
	printf("area %d, pointers of %d bytes\n", area(6, 7), (int)sizeof(void *));
	return 0;
}
