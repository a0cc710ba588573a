/* Calls Prolog from C.
 *
 *     hornc build routes.pl --lib -o out
 *     cc main.c -Iout out/libroutes.a -lm -o main && ./main
 */
#include <inttypes.h>
#include <stdio.h>

#include "routes.h"

static void report(routes_error *error) {
    if (error) printf("error: %s\n", routes_error_message(error));
    routes_error_free(error);
}

/* A semidet predicate is one function. */
static void shortest(routes_engine *engine, const char *from, const char *to) {
    char **towns;
    size_t count;
    int64_t km;
    routes_error *error;
    if (routes_shortest(engine, from, to, &towns, &count, &km, &error) == ROUTES_TRUE) {
        for (size_t i = 0; i < count; i++) printf("%s ", towns[i]);
        printf("(%" PRId64 " km)\n", km);
        routes_free(towns);
    } else if (!error) {
        printf("no way from %s to %s\n", from, to);
    }
    report(error);
}

/* A nondet predicate is two: one opens a query, and one gives each answer. */
static void neighbours(routes_engine *engine, const char *town) {
    char *other;
    int64_t km;
    routes_error *error;
    routes_query *query = routes_neighbour(engine, town);
    while (routes_neighbour_next(query, &other, &km, &error) == ROUTES_TRUE) {
        printf("%s to %s: %" PRId64 " km\n", town, other, km);
        routes_free(other);
    }
    report(error);
    routes_query_free(query);
}

/* Any goal can be a query, with values bound to its variables. */
static void long_roads(routes_engine *engine, int64_t least) {
    routes_error *error;
    routes_term *bound = routes_term_new_integer(least);
    routes_query *query = routes_query_new(engine, "road(A, B, Km), Km > Least, Road = A-B");
    routes_query_bind(query, "Least", bound);
    routes_term_free(bound);
    while (routes_query_next(query, &error) == ROUTES_TRUE) {
        char *road = routes_term_write(routes_query_get(query, "Road"));
        printf("long: %s\n", road);
        routes_free(road);
    }
    report(error);
    routes_query_free(query);
}

static void hours(routes_engine *engine, int64_t speed) {
    const int64_t legs[] = {155, 215};
    double hours;
    routes_error *error;
    if (routes_hours(engine, legs, 2, speed, &hours, &error) == ROUTES_TRUE) printf("%.1f hours\n", hours);
    report(error);
}

int main(void) {
    routes_error *error;
    routes_options options = {.time_limit_ms = 60000, .sandbox = 1};
    routes_engine *engine = routes_engine_new(&options, &error);
    report(error);
    if (!engine) return 1;

    shortest(engine, "bath", "york");
    shortest(engine, "bath", "leeds");
    routes_term *road = routes_term_parse("road(york, leeds, 40)", NULL);
    routes_engine_assert(engine, road, &error);
    report(error);
    routes_term_free(road);
    shortest(engine, "bath", "leeds");

    neighbours(engine, "york");
    long_roads(engine, 170);
    hours(engine, 100);
    hours(engine, 0);
    routes_engine_free(engine);
    return 0;
}
