/* Rockhop for C, and for any language that can call C. rockhop/db.h states the contracts.
 *
 * A call that can fail returns ROCKHOP_OK or another code, and then rockhop_error_message() says
 * why. Lengths are in millionths: an unweighted edge has length ROCKHOP_UNIT. A callback returns
 * zero to go on; anything else ends the call with ROCKHOP_CANCELLED. */

#ifndef ROCKHOP_C_H_
#define ROCKHOP_C_H_

/* NOLINTBEGIN(modernize-*,readability-identifier-naming) */

#include <stddef.h>
#include <stdint.h>

#include "rockhop/export.h"

#ifdef __cplusplus
extern "C" {
#endif

#define ROCKHOP_UNIT UINT64_C(1000000)
#define ROCKHOP_INFINITE UINT64_MAX

enum {
  ROCKHOP_OK = 0,
  ROCKHOP_INVALID_ARGUMENT = 1,
  ROCKHOP_NOT_FOUND = 2,
  ROCKHOP_ALREADY_EXISTS = 3,
  ROCKHOP_UNKNOWN_VERTEX = 4,
  ROCKHOP_IN_USE = 5,
  ROCKHOP_READ_ONLY = 6,
  ROCKHOP_CORRUPTION = 7,
  ROCKHOP_IO_ERROR = 8,
  ROCKHOP_UNSUPPORTED_FORMAT = 9,
  ROCKHOP_MEMORY_BUDGET = 10,
  ROCKHOP_OVERFLOW = 11,
  ROCKHOP_CANCELLED = 12,
  ROCKHOP_DEADLINE_EXCEEDED = 13,
  ROCKHOP_INTERNAL = 14
};

/* Of this thread's last failed call. Valid until its next one. */
ROCKHOP_EXPORT const char* rockhop_error_message(void);
ROCKHOP_EXPORT const char* rockhop_version(void);

typedef struct rockhop_db rockhop_db;
typedef struct rockhop_options rockhop_options;
typedef struct rockhop_batch rockhop_batch;
typedef struct rockhop_sink rockhop_sink;
struct ArrowArrayStream; /* Of Arrow's C stream interface, as in rockhop/arrow_abi.h. */

/* `size` bytes of UTF-8, or `integer` if `text` is NULL. Text is borrowed for the call. */
typedef struct {
  const char* text;
  size_t size;
  uint64_t integer;
} rockhop_key;

ROCKHOP_EXPORT rockhop_key rockhop_integer(uint64_t integer);
ROCKHOP_EXPORT rockhop_key rockhop_text(const char* terminated);

enum { ROCKHOP_DISTANCE = 0, ROCKHOP_NO_PATH = 1, ROCKHOP_UNKNOWN = 2, ROCKHOP_BEYOND = 3 };

typedef struct {
  int kind;
  uint64_t length;
} rockhop_answer;

/* Options are set by name, so later releases can add some. Wherever a call takes them, NULL gives
 * the defaults, and those that do not concern it are ignored. Switches take "0" or "1".
 *
 *   all:            memory ("2G"), threads, temp_dir
 *   open:           read_only, warm, max_replay_ms, landmark_upkeep, query_during_commits,
 *                   follow_replacement, background_upkeep, drop_lone_vertices
 *   load, create:   directed, weighted, position, overwrite, check_disk
 *   and rebuild:    landmarks, select, core
 *   load_files:     format, header, decimal, comments, quotes
 *   and load_arrow: columns ("a,b,w"), prefix ("a,b"), missing, where ("type=a,b"; each adds one),
 *                   direction_columns
 *   queries:        max ("2.5"), max_degree, timeout_ms, and for those that visit many rows limit
 *   write:          sync
 *   rebuild:        drop_lone_vertices
 *   apply_files:    those of load_files, and position, batch and sync */
ROCKHOP_EXPORT rockhop_options* rockhop_options_new(void); /* NULL if out of memory. */
ROCKHOP_EXPORT void rockhop_options_free(rockhop_options* options);
ROCKHOP_EXPORT int rockhop_options_set(rockhop_options* options, const char* name,
                                       const char* value);
/* Polled by queries, loads and rebuilds, perhaps from several threads. */
ROCKHOP_EXPORT void rockhop_options_set_cancel(rockhop_options* options,
                                               int (*cancelled)(void* context), void* context);
/* Takes lines for the user, from any thread, during a load or for as long as the index is open. */
ROCKHOP_EXPORT void rockhop_options_set_note(rockhop_options* options,
                                             void (*note)(void* context, const char* line),
                                             void* context);

/* The conditions of routes, as in rockhop/options.h. Each call replaces what the last one set, and
 * copies the keys. `keep` returns 1 to keep the edge, 0 to leave it out, and a negative number to
 * end the query with ROCKHOP_CANCELLED. */
ROCKHOP_EXPORT int rockhop_options_set_avoid(rockhop_options* options, const rockhop_key* keys,
                                             size_t count);
ROCKHOP_EXPORT int rockhop_options_set_avoid_edges(rockhop_options* options,
                                                   const rockhop_key* sources,
                                                   const rockhop_key* targets, size_t count);
ROCKHOP_EXPORT void rockhop_options_set_keep(rockhop_options* options,
                                             int (*keep)(void* context, rockhop_key source,
                                                         rockhop_key target),
                                             void* context);

/* Making and opening. `produce` passes the whole graph to the sink. */
ROCKHOP_EXPORT int rockhop_load(const char* path, const rockhop_options* options,
                                int (*produce)(void* context, rockhop_sink* sink), void* context);
ROCKHOP_EXPORT int rockhop_sink_edge(rockhop_sink* sink, rockhop_key source, rockhop_key target,
                                     uint64_t weight);
ROCKHOP_EXPORT int rockhop_sink_vertex(rockhop_sink* sink, rockhop_key key);
ROCKHOP_EXPORT int rockhop_load_files(const char* path, const rockhop_options* options,
                                      const char* const* files, size_t count);
/* Releases `stream`, whatever it returns. */
ROCKHOP_EXPORT int rockhop_load_arrow(const char* path, const rockhop_options* options,
                                      struct ArrowArrayStream* stream);
ROCKHOP_EXPORT int rockhop_create(const char* path, const rockhop_options* options);
ROCKHOP_EXPORT int rockhop_destroy(const char* path);
ROCKHOP_EXPORT int rockhop_open(const char* path, const rockhop_options* options, rockhop_db** db);
/* Frees `db` whatever it returns. No call on it may be running on another thread. NULL is
 * allowed. */
ROCKHOP_EXPORT int rockhop_close(rockhop_db* db);

/* Queries. A visitor's key is valid during its call. */
ROCKHOP_EXPORT int rockhop_distance(rockhop_db* db, const rockhop_options* options,
                                    rockhop_key source, rockhop_key target, rockhop_answer* answer);
ROCKHOP_EXPORT int rockhop_distances(rockhop_db* db, const rockhop_options* options,
                                     const rockhop_key* sources, const rockhop_key* targets,
                                     size_t count, rockhop_answer* answers);
ROCKHOP_EXPORT int rockhop_distances_from(rockhop_db* db, const rockhop_options* options,
                                          rockhop_key source, const rockhop_key* targets,
                                          size_t count, rockhop_answer* answers);
ROCKHOP_EXPORT int rockhop_path(rockhop_db* db, const rockhop_options* options, rockhop_key source,
                                rockhop_key target, rockhop_answer* answer,
                                int (*visit)(void* context, rockhop_key key), void* context);
ROCKHOP_EXPORT int rockhop_path_edges(rockhop_db* db, const rockhop_options* options,
                                      rockhop_key source, rockhop_key target,
                                      int (*visit)(void* context, rockhop_key source,
                                                   rockhop_key target, uint64_t weight),
                                      void* context);
/* `key` is visited first and last. */
ROCKHOP_EXPORT int rockhop_cycle(rockhop_db* db, const rockhop_options* options, rockhop_key key,
                                 rockhop_answer* answer,
                                 int (*visit)(void* context, rockhop_key key), void* context);
/* A bound may be ROCKHOP_INFINITE. */
ROCKHOP_EXPORT int rockhop_bounds(rockhop_db* db, rockhop_key source, rockhop_key target,
                                  uint64_t* lower, uint64_t* upper);
ROCKHOP_EXPORT int rockhop_contains(rockhop_db* db, rockhop_key key, int* present);
ROCKHOP_EXPORT int rockhop_degree(rockhop_db* db, rockhop_key key, int incoming, uint64_t* degree);
ROCKHOP_EXPORT int rockhop_neighbours(rockhop_db* db, rockhop_key key, int incoming,
                                      int (*visit)(void* context, rockhop_key key, uint64_t weight),
                                      void* context);

/* Queries about many paths or vertices. Their visitors may call the index. */
ROCKHOP_EXPORT int rockhop_paths(rockhop_db* db, const rockhop_options* options, rockhop_key source,
                                 rockhop_key target,
                                 int (*visit)(void* context, const rockhop_key* keys, size_t count),
                                 void* context);
ROCKHOP_EXPORT int rockhop_k_paths(rockhop_db* db, const rockhop_options* options,
                                   rockhop_key source, rockhop_key target, uint64_t k,
                                   int (*visit)(void* context, uint64_t length,
                                                const rockhop_key* keys, size_t count),
                                   void* context);
ROCKHOP_EXPORT int rockhop_count_paths(rockhop_db* db, const rockhop_options* options,
                                       rockhop_key source, rockhop_key target, uint64_t* count);
ROCKHOP_EXPORT int rockhop_within(rockhop_db* db, const rockhop_options* options,
                                  rockhop_key centre, uint64_t distance, int incoming,
                                  int (*visit)(void* context, rockhop_key key, uint64_t distance),
                                  void* context);
ROCKHOP_EXPORT int rockhop_within_any(rockhop_db* db, const rockhop_options* options,
                                      const rockhop_key* sources, size_t count, uint64_t distance,
                                      int incoming,
                                      int (*visit)(void* context, rockhop_key key,
                                                   uint64_t distance, rockhop_key source),
                                      void* context);
ROCKHOP_EXPORT int rockhop_nearest(rockhop_db* db, const rockhop_options* options,
                                   rockhop_key source, const rockhop_key* targets, size_t count,
                                   size_t k,
                                   int (*visit)(void* context, rockhop_key key, uint64_t distance),
                                   void* context);
/* `answers` has room for a row of `target_count` for each source. */
ROCKHOP_EXPORT int rockhop_matrix(rockhop_db* db, const rockhop_options* options,
                                  const rockhop_key* sources, size_t source_count,
                                  const rockhop_key* targets, size_t target_count,
                                  rockhop_answer* answers);
ROCKHOP_EXPORT int rockhop_vertices(rockhop_db* db, const rockhop_options* options,
                                    int (*visit)(void* context, rockhop_key key), void* context);
ROCKHOP_EXPORT int rockhop_edges(rockhop_db* db, const rockhop_options* options,
                                 int (*visit)(void* context, rockhop_key source, rockhop_key target,
                                              uint64_t weight),
                                 void* context);

/* Changes. A batch that was given a bad value fails from then on, until it is cleared. */
ROCKHOP_EXPORT rockhop_batch* rockhop_batch_new(void); /* NULL if out of memory. */
ROCKHOP_EXPORT void rockhop_batch_free(rockhop_batch* batch);
ROCKHOP_EXPORT void rockhop_batch_clear(rockhop_batch* batch);
ROCKHOP_EXPORT int rockhop_batch_insert_edge(rockhop_batch* batch, rockhop_key source,
                                             rockhop_key target, uint64_t weight);
ROCKHOP_EXPORT int rockhop_batch_set_weight(rockhop_batch* batch, rockhop_key source,
                                            rockhop_key target, uint64_t weight);
ROCKHOP_EXPORT int rockhop_batch_insert_vertex(rockhop_batch* batch, rockhop_key key);
ROCKHOP_EXPORT int rockhop_batch_remove_edge(rockhop_batch* batch, rockhop_key source,
                                             rockhop_key target);
ROCKHOP_EXPORT int rockhop_batch_remove_vertex(rockhop_batch* batch, rockhop_key key);
ROCKHOP_EXPORT int rockhop_batch_set_position(rockhop_batch* batch, uint64_t position);
/* `applied` may be NULL. It becomes 0 if the batch's position made the index skip it. */
ROCKHOP_EXPORT int rockhop_write(rockhop_db* db, const rockhop_options* options,
                                 const rockhop_batch* batch, int* applied);
/* Commits the rows of change feeds, as in rockhop/feed.h. `rows` may be NULL. It becomes the number
 * of the last row that is known to be committed, also after a failure. */
ROCKHOP_EXPORT int rockhop_apply_files(rockhop_db* db, const rockhop_options* options,
                                       const char* const* files, size_t count, uint64_t* rows);
ROCKHOP_EXPORT uint64_t rockhop_position(const rockhop_db* db);

/* Upkeep. */
ROCKHOP_EXPORT int rockhop_checkpoint(rockhop_db* db);
ROCKHOP_EXPORT int rockhop_backup(rockhop_db* db, const char* path);
ROCKHOP_EXPORT int rockhop_rebuild(rockhop_db* db, const rockhop_options* options);
ROCKHOP_EXPORT int rockhop_run_upkeep(rockhop_db* db, const rockhop_options* options);
ROCKHOP_EXPORT int rockhop_verify(rockhop_db* db);
/* A vertex without edges comes as a loop. */
ROCKHOP_EXPORT int rockhop_export(rockhop_db* db,
                                  int (*visit)(void* context, rockhop_key source,
                                               rockhop_key target, uint64_t weight),
                                  void* context);
/* `name` is that of a field of Stats, Counters or Recovery in rockhop/reports.h. "landmarks" gives
 * their number. */
ROCKHOP_EXPORT int rockhop_stat(rockhop_db* db, const char* name, uint64_t* value);
enum { ROCKHOP_PROMETHEUS = 0, ROCKHOP_JSON = 1 };
/* Passes the metrics of rockhop/metrics.h to `take`, as text that is valid during that call. */
ROCKHOP_EXPORT int rockhop_metrics(rockhop_db* db, int format,
                                   int (*take)(void* context, const char* text), void* context);

#ifdef __cplusplus
}
#endif

/* NOLINTEND(modernize-*,readability-identifier-naming) */

#endif /* ROCKHOP_C_H_ */
