/* Predicates written in C. */
#undef NDEBUG
#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "define.h"

static void banned(void *name, const define_term *const *inputs, define_engine_reply *reply) {
    char *user = define_term_text(inputs[0], NULL);
    if (!user) return;
    if (!strcmp(user, name)) define_engine_reply_add(reply, NULL);
    else define_engine_reply_fail(reply);
    define_free(user);
}

/* below(+Limit, -N, -Limit), which throws a negative limit. */
static void below(void *unused, const define_term *const *inputs, define_engine_reply *reply) {
    int64_t limit = define_term_integer(inputs[0]);
    (void)unused;
    if (limit < 0) define_engine_reply_throw(reply, inputs[0]);
    for (int64_t n = 0; n < limit; n++) {
        define_term *number = define_term_new_integer(n);
        const define_term *outputs[] = {number, inputs[0]};
        define_engine_reply_add(reply, outputs);
        define_term_free(number);
    }
}

static void careless(void *engine, const define_term *const *inputs, define_engine_reply *reply) {
    (void)inputs;
    assert(define_engine_consult(engine, "a.", NULL) == DEFINE_ERROR);
    define_engine_reply_add(reply, NULL);
}

static void show(define_engine *engine, const char *goal) {
    define_error *error;
    define_query *query = define_query_new(engine, goal);
    while (define_query_next(query, &error) == DEFINE_TRUE) {
        char *name = define_query_variable_name(query, 0);
        char *value = define_term_write(define_query_get(query, name));
        printf("%s = %s\n", name, value);
        assert(!define_query_variable_name(query, 1));
        define_free(name);
        define_free(value);
    }
    if (error) puts(define_error_message(error));
    define_error_free(error);
    define_query_free(query);
}

int main(void) {
    define_engine *engine = define_engine_new(NULL, NULL);
    show(engine, "allowed(bob)");
    assert(define_engine_define(engine, "banned", 1, 0, banned, "bob", NULL) == DEFINE_TRUE);
    assert(define_allowed(engine, "ann", NULL) == DEFINE_TRUE);
    assert(define_allowed(engine, "bob", NULL) == DEFINE_FALSE);
    show(engine, "allowed(1)");

    assert(define_engine_define(engine, "below", 1, 2, below, NULL, NULL) == DEFINE_TRUE);
    show(engine, "below(2, N, 2) ; catch(below(-1, _, _), N, true)");
    assert(define_engine_define(engine, "careless", 0, 1, careless, engine, NULL) == DEFINE_TRUE);
    show(engine, "careless(_)");

    assert(define_engine_define(engine, "allowed", 1, 0, banned, "", NULL) == DEFINE_ERROR);
    assert(define_engine_define(engine, "none", 1, 0, NULL, NULL, NULL) == DEFINE_ERROR);
    assert(define_engine_define(engine, "huge", (size_t)-1, 2, below, NULL, NULL) == DEFINE_ERROR);
    define_engine_free(engine);
    return 0;
}
