/* The corners of the C interface, with a second library in the process. */
#undef NDEBUG
#include <assert.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

#include "edges.h"
#include "routes.h"

static edges_error *error;

static void expect_error(edges_status status, edges_error_kind kind, const char *part) {
    assert(status == EDGES_ERROR);
    if (!strstr(edges_error_message(error), part)) fprintf(stderr, "%s\n", edges_error_message(error));
    assert(edges_error_kind_of(error) == kind && strstr(edges_error_message(error), part));
    edges_error_free(error);
}

static edges_status run(edges_engine *engine, const char *goal) {
    edges_query *query = edges_query_new(engine, goal);
    edges_status status = edges_query_next(query, &error);
    edges_query_free(query);
    return status;
}

static int collect(void *context, const char *bytes, size_t count) {
    strncat(context, bytes, count);
    return 0;
}

static void *cancel(void *engine) {
    edges_engine_cancel(engine);
    return NULL;
}

static void typed_calls(edges_engine *engine) {
    const char *words[] = {"é", "", "b c"};
    char **echoed;
    size_t count;
    assert(edges_echo(engine, words, 3, &echoed, &count, &error) == EDGES_TRUE && !error);
    assert(count == 3 && !strcmp(echoed[0], "é") && !strcmp(echoed[2], "b c"));
    edges_free(echoed);
    assert(edges_echo(engine, NULL, 0, NULL, &count, NULL) == EDGES_TRUE && count == 0);

    double wholes[] = {1, 5}, *halves;
    assert(edges_halves(engine, wholes, 2, &halves, &count, NULL) == EDGES_TRUE && halves[1] == 2.5);
    edges_free(halves);

    char *good = NULL;
    expect_error(edges_mixed(engine, &good, NULL, &error), EDGES_EXCEPTION, "integer");
    assert(!good);
    expect_error(edges_never(engine, &error), EDGES_FAILED, "never/0");
    expect_error(edges_never(NULL, &error), EDGES_EXCEPTION, "NULL");
    words[1] = "\xff";
    expect_error(edges_echo(engine, words, 3, NULL, NULL, &error), EDGES_EXCEPTION, "UTF-8");
}

static void nested_queries(edges_engine *engine) {
    int64_t number;
    edges_term *atom = edges_term_new_atom("a"), *lists;
    edges_query *outer = edges_free_(engine, NULL, atom);
    edges_query *inner = edges_query_new(engine, "member(X, [f(1, \"s\"), b])");
    assert(edges_free__next(outer, &number, &lists, NULL) == EDGES_TRUE && number == 1);
    assert(edges_term_kind_of(edges_term_at(edges_term_at(lists, 0), 0)) == EDGES_ATOM);
    assert(edges_query_next(inner, NULL) == EDGES_TRUE);
    const edges_term *x = edges_query_get(inner, "X");
    assert(edges_term_count(x) == 2 && edges_term_integer(edges_term_at(x, 0)) == 1 && !edges_term_at(x, 2));
    assert(!edges_query_get(inner, "Y"));
    assert(run(engine, "true") == EDGES_TRUE);
    expect_error(edges_query_next(outer, &error), EDGES_EXCEPTION, "another function");
    assert(edges_free__next(outer, &number, NULL, NULL) == EDGES_TRUE && number == 2);
    expect_error(edges_query_next(inner, &error), EDGES_EXCEPTION, "ended");
    edges_query_free(outer);
    edges_query_free(inner);
    edges_term_free(lists);
    edges_term_free(atom);
}

int main(void) {
    char output[64] = "";
    edges_options options = {.sandbox = 1, .input = "said(it).", .output = collect, .context = output};
    edges_engine *engine = edges_engine_new(&options, NULL);
    routes_engine *other = routes_engine_new(NULL, NULL);
    assert(engine && other);

    typed_calls(engine);
    nested_queries(engine);
    assert(run(engine, "read(X), write(X)") == EDGES_TRUE && !strcmp(output, "said(it)"));
    expect_error(run(engine, "road(_, _, _)"), EDGES_EXCEPTION, "road/3");
    expect_error(run(engine, "f("), EDGES_EXCEPTION, "yntax error");
    expect_error(run(engine, "halt(3)"), EDGES_HALT, "3");
    expect_error(edges_engine_consult(engine, "a b.", &error), EDGES_LOAD, ":1:");

    pthread_t thread;
    pthread_create(&thread, NULL, cancel, engine);
    expect_error(edges_spin(engine, &error), EDGES_CANCELLED, "cancelled");
    pthread_join(thread, NULL);

    int64_t km;
    assert(routes_shortest(other, "bath", "york", NULL, NULL, &km, NULL) == ROUTES_TRUE && km == 370);
    routes_engine_free(other);

    edges_query *late = edges_query_new(engine, "member(_, [a, b])");
    edges_engine_free(engine);
    assert(edges_query_next(late, NULL) == EDGES_TRUE);
    edges_query_free(late);
    puts("all held");
    return 0;
}
