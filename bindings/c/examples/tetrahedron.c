// Solves examples/models/tetrahedron.toml once, then for a table of values. See docs/c.md.

#include <stdio.h>
#include <stdlib.h>

#include "protosolve.h"

enum { ROWS = 3 };

static void check(protosolve_status status, protosolve_error **error) {
    if (status != PROTOSOLVE_OK) {
        fprintf(stderr, "%s\n", protosolve_error_message(*error));
        protosolve_error_free(*error);
        exit(EXIT_FAILURE);
    }
}

int main(int argc, char **argv) {
    if (argc != 2) {
        fprintf(stderr, "usage: %s examples/models/tetrahedron.toml\n", argv[0]);
        return EXIT_FAILURE;
    }
    protosolve_error *error;
    protosolve_model *model;
    protosolve_plan *plan;
    check(protosolve_model_load(argv[1], &model, &error), &error);
    check(protosolve_model_compile(model, NULL, &plan, &error), &error);
    size_t count = protosolve_model_point_count(model);
    size_t dimension = protosolve_model_dimension(model);

    protosolve_value taller = {"apex", 80.0};
    protosolve_solution *solution;
    check(protosolve_plan_solve(plan, &taller, 1, NULL, &solution, &error), &error);
    const double *coordinate = protosolve_solution_points(solution);
    for (size_t point = 0; point < count; point++) {
        printf("%s", protosolve_model_point_name(model, point));
        for (size_t axis = 0; axis < dimension; axis++) {
            printf(" %8.3f", *coordinate++);
        }
        printf("\n");
    }
    protosolve_solution_free(solution);

    // The three edges to the apex cannot meet in the first row, which spoils no other.
    const double apex[ROWS] = {10.0, 40.0, 70.0};
    protosolve_column column = {"apex", apex};
    protosolve_status statuses[ROWS];
    double *points = malloc(ROWS * count * dimension * sizeof *points);
    check(protosolve_plan_batch(plan, &column, 1, ROWS, 0, NULL, statuses, points, NULL, &error),
          &error);
    for (size_t row = 0; row < ROWS; row++) {
        if (statuses[row] == PROTOSOLVE_OK) {
            printf("apex %g: z = %.3f\n", apex[row], points[(row + 1) * count * dimension - 1]);
        } else {
            printf("apex %g: no solution\n", apex[row]);
        }
    }

    free(points);
    protosolve_plan_free(plan);
    protosolve_model_free(model);
    return EXIT_SUCCESS;
}
