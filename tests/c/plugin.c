/* A shared object that holds a static library of hornc's. */
#include <stdio.h>

#include "lazy.h"

int plugin(void) {
    int64_t a[] = {1, 2, 3}, b[] = {1, 2, 4};
    lazy_engine *engine = lazy_engine_new(NULL, NULL);
    int equal = lazy_same(engine, a, 3, a, 3, NULL) == LAZY_TRUE;
    int unequal = lazy_same(engine, a, 3, b, 3, NULL) == LAZY_TRUE;
    printf("%d %d\n", equal, unequal);
    lazy_engine_free(engine);
    return 0;
}
