// protosolve: a geometric constraint solver that returns the one solution resembling your sketch.
//
// Rules for every function:
// - A function that can fail returns a status and takes `error` last. Unless `error` is NULL,
//   `*error` is set to NULL on success, and on failure to an error that the caller frees.
// - What comes through a `**` belongs to the caller, who passes it once to the matching `_free`.
//   It is NULL after a failure. What is returned as `const` lives as long as its handle.
// - A pointer is NULL, or points to a live handle, a NUL-terminated UTF-8 string, or an array of
//   the stated length that overlaps no other. A NULL where a value is needed is refused: with
//   PROTOSOLVE_INVALID, or by returning 0, NaN or NULL. `cancel` may always be NULL.
// - Any number of threads may use a handle at once, until it is freed.

#ifndef PROTOSOLVE_H
#define PROTOSOLVE_H

// Generated from bindings/c/src by `UPDATE_HEADER=1 cargo test -p protosolve-c`. Do not edit.

#include <stddef.h>
#include <stdint.h>

// The outcome of a call, or of one row of a batch.
enum protosolve_status
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // The call succeeded, or the row is solved.
  PROTOSOLVE_OK = 0,
  // No solution resembles the prototype at these values.
  PROTOSOLVE_NO_INTENDED_SOLUTION = 1,
  // Redundant constraints disagree.
  PROTOSOLVE_CONFLICTING = 2,
  // These values leave the shape undetermined.
  PROTOSOLVE_DEGENERATE = 3,
  // A numeric step gave up without showing that there is no solution.
  PROTOSOLVE_NOT_CONVERGED = 4,
  // A file, name, value or argument is not acceptable.
  PROTOSOLVE_INVALID = 5,
  // The call was cancelled.
  PROTOSOLVE_CANCELLED = 6,
  // A fault in the library, or a lack of threads.
  PROTOSOLVE_INTERNAL = 7,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum protosolve_status protosolve_status;
#else
typedef int32_t protosolve_status;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// A switch that stops the calls it is passed to.
typedef struct protosolve_cancel protosolve_cancel;

// Why a call failed.
typedef struct protosolve_error protosolve_error;

// A rough sketch, the prototype, and the constraints that give it its dimensions.
typedef struct protosolve_model protosolve_model;

// A model compiled for solving, with every root chosen from the prototype.
typedef struct protosolve_plan protosolve_plan;

// The intended solution at some values. Every constraint has been measured on it.
typedef struct protosolve_solution protosolve_solution;

// A parameter's value in each row of a table.
typedef struct protosolve_column {
  const char *name;
  const double *values;
} protosolve_column;

// A parameter's value.
typedef struct protosolve_value {
  const char *name;
  double value;
} protosolve_value;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The library's version, such as "0.1.0".
const char *protosolve_version(void);

// Frees a string that came through a `char **`.
void protosolve_string_free(char *string);

// Solves each of the `rows` rows of `count` columns, on `threads` threads, or on one for each
// core if that is 0. A parameter with no column keeps the model's value.
//
// It fills `statuses[rows]`, `points[rows][points][dimension]` and, unless that is NULL,
// `extras[rows][extra_count]`. A row that fails gets its status and NaNs, and is no error.
protosolve_status protosolve_plan_batch(const struct protosolve_plan *plan,
                                        const struct protosolve_column *columns,
                                        size_t count,
                                        size_t rows,
                                        size_t threads,
                                        const struct protosolve_cancel *cancel,
                                        protosolve_status *statuses,
                                        double *points,
                                        double *extras,
                                        struct protosolve_error **error);

// A switch that is not yet thrown. The caller frees it.
struct protosolve_cancel *protosolve_cancel_new(void);

// Makes long calls under this switch return PROTOSOLVE_CANCELLED, now and later.
// It may be called from any thread, or from a signal handler.
void protosolve_cancel_request(const struct protosolve_cancel *cancel);

// Frees a switch that no call is using.
void protosolve_cancel_free(struct protosolve_cancel *cancel);

// The reason, in words.
const char *protosolve_error_message(const struct protosolve_error *error);

// The JSON report of an instance that has no solution, or NULL for any other error.
const char *protosolve_error_report(const struct protosolve_error *error);

// Frees an error.
void protosolve_error_free(struct protosolve_error *error);

// Reads a JSON or TOML file.
protosolve_status protosolve_model_load(const char *path,
                                        struct protosolve_model **model,
                                        struct protosolve_error **error);

// Reads a model from JSON or TOML text.
protosolve_status protosolve_model_parse(const char *text,
                                         struct protosolve_model **model,
                                         struct protosolve_error **error);

// 2 or 3.
size_t protosolve_model_dimension(const struct protosolve_model *model);

// The number of points.
size_t protosolve_model_point_count(const struct protosolve_model *model);

// A point's name, in the order that every array of points has; NULL past the last.
const char *protosolve_model_point_name(const struct protosolve_model *model, size_t index);

// The number of parameters.
size_t protosolve_model_parameter_count(const struct protosolve_model *model);

// A parameter's name; NULL past the last.
const char *protosolve_model_parameter_name(const struct protosolve_model *model, size_t index);

// The value that the model gives a parameter; NaN past the last.
double protosolve_model_parameter_value(const struct protosolve_model *model, size_t index);

// Frees a model. Plans made from it stay usable.
void protosolve_model_free(struct protosolve_model *model);

// Plans the construction of the intended solution. A model that has none still compiles.
protosolve_status protosolve_model_compile(const struct protosolve_model *model,
                                           const struct protosolve_cancel *cancel,
                                           struct protosolve_plan **plan,
                                           struct protosolve_error **error);

// Makes the plan that takes the other root at a step, or the other side of a constraint.
protosolve_status protosolve_plan_flipped(const struct protosolve_plan *plan,
                                          const char *name,
                                          const struct protosolve_cancel *cancel,
                                          struct protosolve_plan **flipped,
                                          struct protosolve_error **error);

// Lists the steps of the construction, with their names, as a JSON array.
protosolve_status protosolve_plan_steps(const struct protosolve_plan *plan,
                                        char **steps,
                                        struct protosolve_error **error);

// Finds out whether the model is well-, under- or over-constrained, and where, as JSON.
protosolve_status protosolve_plan_check(const struct protosolve_plan *plan,
                                        const struct protosolve_cancel *cancel,
                                        char **diagnosis,
                                        struct protosolve_error **error);

// How many numbers a batch gives for each row besides the points: radii, unknowns, and free
// lines and planes.
size_t protosolve_plan_extra_count(const struct protosolve_plan *plan);

// The name of one of those numbers, such as "hole.radius"; NULL past the last.
const char *protosolve_plan_extra_name(const struct protosolve_plan *plan, size_t index);

// Frees a plan. Its solutions stay usable.
void protosolve_plan_free(struct protosolve_plan *plan);

// Finds the intended solution, with `count` parameters changed from the model's values.
protosolve_status protosolve_plan_solve(const struct protosolve_plan *plan,
                                        const struct protosolve_value *values,
                                        size_t count,
                                        const struct protosolve_cancel *cancel,
                                        struct protosolve_solution **solution,
                                        struct protosolve_error **error);

// The coordinates, `[points][dimension]`.
const double *protosolve_solution_points(const struct protosolve_solution *solution);

// Writes the JSON report: every entity, the freedoms that are left, and redundant constraints.
protosolve_status protosolve_solution_report(const struct protosolve_solution *solution,
                                             const struct protosolve_cancel *cancel,
                                             char **report,
                                             struct protosolve_error **error);

// Frees a solution.
void protosolve_solution_free(struct protosolve_solution *solution);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* PROTOSOLVE_H */
