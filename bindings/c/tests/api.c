// Every function of the C API, as a C program uses it. `tests/run` builds and runs this.

#undef NDEBUG
#include <assert.h>
#include <math.h>
#include <string.h>

#include "protosolve.h"

// A 3-4-5 triangle on a fixed base, with a circle about its apex.
static const char TRIANGLE[] =
    "parameters = { b = 3, a = 5 }\n"
    "points = { A = [0, 0], B = [4, 0], C = [1, 2] }\n"
    "circles = { hole = { center = 'C', radius = 1 } }\n"
    "constraints = [\n"
    "  { type = 'fixed', of = ['A', 'B'] },\n"
    "  { type = 'distance', of = ['A', 'C'], value = 'b', name = 'left' },\n"
    "  { type = 'distance', of = ['B', 'C'], value = 'a', name = 'right' },\n"
    "  { type = 'radius', of = ['hole'], value = 'b / 2' },\n"
    "]\n";

static protosolve_error *error;

static int near(double a, double b) { return fabs(a - b) < 1e-9; }

static void refused(protosolve_status status, const char *words) {
    assert(status == PROTOSOLVE_INVALID);
    assert(strstr(protosolve_error_message(error), words));
    protosolve_error_free(error);
}

static double apex_height(const protosolve_plan *plan) {
    protosolve_solution *solution;
    assert(protosolve_plan_solve(plan, NULL, 0, NULL, &solution, &error) == PROTOSOLVE_OK);
    assert(error == NULL);
    double height = protosolve_solution_points(solution)[5];
    protosolve_solution_free(solution);
    return height;
}

static void names_are_in_the_models_order(const protosolve_model *model) {
    assert(protosolve_model_dimension(model) == 2);
    assert(protosolve_model_point_count(model) == 3);
    assert(strcmp(protosolve_model_point_name(model, 2), "C") == 0);
    assert(protosolve_model_point_name(model, 3) == NULL);
    assert(protosolve_model_parameter_count(model) == 2);
    assert(strcmp(protosolve_model_parameter_name(model, 1), "a") == 0);
    assert(protosolve_model_parameter_value(model, 1) == 5);
    assert(isnan(protosolve_model_parameter_value(model, 2)));
}

static void reports_are_json(const protosolve_plan *plan) {
    protosolve_solution *solution;
    char *text;
    assert(protosolve_plan_solve(plan, NULL, 0, NULL, &solution, NULL) == PROTOSOLVE_OK);
    assert(protosolve_solution_report(solution, NULL, &text, NULL) == PROTOSOLVE_OK);
    assert(strstr(text, "\"radii\":{\"hole\":1.5}"));
    protosolve_string_free(text);
    protosolve_solution_free(solution);
    assert(protosolve_plan_check(plan, NULL, &text, NULL) == PROTOSOLVE_OK);
    assert(strstr(text, "\"verdict\":\"well-constrained\""));
    protosolve_string_free(text);
}

static void a_failure_names_its_constraints(const protosolve_plan *plan) {
    protosolve_value far = {"a", 50};
    protosolve_solution *solution;
    assert(protosolve_plan_solve(plan, &far, 1, NULL, &solution, &error) ==
           PROTOSOLVE_NO_INTENDED_SOLUTION);
    assert(solution == NULL);
    assert(strstr(protosolve_error_report(error), "\"right\""));
    protosolve_error_free(error);
}

static void a_flip_takes_the_other_root(const protosolve_plan *plan) {
    char *steps;
    assert(protosolve_plan_steps(plan, &steps, NULL) == PROTOSOLVE_OK);
    *strstr(steps, "\"flippable\":true") = '\0';
    char *name = steps;
    for (char *next; (next = strstr(name, "\"name\":\""));) {
        name = next + strlen("\"name\":\"");
    }
    *strchr(name, '"') = '\0';
    protosolve_plan *flipped;
    assert(protosolve_plan_flipped(plan, name, NULL, &flipped, NULL) == PROTOSOLVE_OK);
    assert(near(apex_height(plan), 3) && near(apex_height(flipped), -3));
    protosolve_plan_free(flipped);
    protosolve_string_free(steps);
}

static void a_bad_row_spoils_no_other(const protosolve_plan *plan) {
    const double b[] = {3, 0.5, NAN};
    protosolve_column column = {"b", b};
    protosolve_status statuses[3];
    double points[3][3][2], extras[3];
    assert(protosolve_plan_extra_count(plan) == 1);
    assert(strcmp(protosolve_plan_extra_name(plan, 0), "hole.radius") == 0);
    assert(protosolve_plan_batch(plan, &column, 1, 3, 2, NULL, statuses, (double *)points, extras,
                                 NULL) == PROTOSOLVE_OK);
    assert(statuses[0] == PROTOSOLVE_OK && near(points[0][2][1], 3) && near(extras[0], 1.5));
    assert(statuses[1] == PROTOSOLVE_NO_INTENDED_SOLUTION && isnan(points[1][0][0]));
    assert(statuses[2] == PROTOSOLVE_INVALID && isnan(extras[2]));
    assert(protosolve_plan_batch(plan, NULL, 0, 0, 0, NULL, NULL, NULL, NULL, NULL) ==
           PROTOSOLVE_OK);
}

static void a_cancelled_call_leaves_the_plan_usable(const protosolve_plan *plan) {
    protosolve_cancel *cancel = protosolve_cancel_new();
    protosolve_status status;
    double points[6];
    assert(protosolve_plan_batch(plan, NULL, 0, 1, 1, cancel, &status, points, NULL, NULL) ==
           PROTOSOLVE_OK);
    protosolve_cancel_request(cancel);
    assert(protosolve_plan_batch(plan, NULL, 0, 1, 1, cancel, &status, points, NULL, NULL) ==
           PROTOSOLVE_CANCELLED);
    protosolve_cancel_free(cancel);
    assert(near(apex_height(plan), 3));
}

static void bad_arguments_are_refused(const protosolve_plan *plan) {
    protosolve_model *model;
    protosolve_plan *other;
    protosolve_solution *solution;
    protosolve_status status;
    double points[6];
    protosolve_value unknown = {"c", 1}, unnamed = {NULL, 1};
    protosolve_column empty = {"a", NULL};
    refused(protosolve_model_load("missing.toml", &model, &error), "missing.toml");
    refused(protosolve_model_load(NULL, &model, &error), "path is NULL");
    refused(protosolve_model_parse("{\n\"pionts\": {}}", &model, &error), ":2:");
    refused(protosolve_model_parse("\xff", &model, &error), "not UTF-8");
    refused(protosolve_model_parse(TRIANGLE, NULL, &error), "is NULL");
    assert(model == NULL);
    refused(protosolve_model_compile(NULL, NULL, &other, &error), "model is NULL");
    refused(protosolve_plan_flipped(plan, "nothing", NULL, &other, &error), "nothing");
    refused(protosolve_plan_solve(plan, &unknown, 1, NULL, &solution, &error), "no parameter");
    refused(protosolve_plan_solve(plan, &unnamed, 1, NULL, &solution, &error), "name is NULL");
    refused(protosolve_plan_solve(plan, NULL, 1, NULL, &solution, &error), "values is NULL");
    refused(protosolve_plan_batch(plan, &empty, 1, 1, 0, NULL, &status, points, NULL, &error),
            "column \"a\" is NULL");
    refused(protosolve_plan_batch(plan, NULL, 0, 1, 0, NULL, &status, NULL, NULL, &error),
            "points is NULL");
    refused(protosolve_plan_batch(plan, NULL, 0, SIZE_MAX, 0, NULL, &status, points, NULL, &error),
            "longer than any array");
    refused(protosolve_plan_batch(plan, NULL, 0, 1, SIZE_MAX, NULL, &status, points, NULL, &error),
            "threads");
    assert(protosolve_model_point_count(NULL) == 0 && protosolve_solution_points(NULL) == NULL);
    protosolve_model_free(NULL);
    protosolve_string_free(NULL);
}

int main(void) {
    protosolve_model *model;
    protosolve_plan *plan;
    assert(strchr(protosolve_version(), '.'));
    assert(protosolve_model_parse(TRIANGLE, &model, NULL) == PROTOSOLVE_OK);
    names_are_in_the_models_order(model);
    assert(protosolve_model_compile(model, NULL, &plan, NULL) == PROTOSOLVE_OK);
    protosolve_model_free(model);

    reports_are_json(plan);
    a_failure_names_its_constraints(plan);
    a_flip_takes_the_other_root(plan);
    a_bad_row_spoils_no_other(plan);
    a_cancelled_call_leaves_the_plan_usable(plan);
    bad_arguments_are_refused(plan);
    protosolve_plan_free(plan);
    return 0;
}
