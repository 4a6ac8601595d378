#include "units.h"

__attribute__((visibility("default"))) int area(int width, int height);
