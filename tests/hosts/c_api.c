/* Calls the C API as a host would, and prints "ok". */

#include <rockhop/arrow_abi.h>
#include <rockhop/c.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EXPECT(condition) Expect(condition, __LINE__)

static void Expect(int holds, int line) {
  if (holds) return;
  printf("line %d: %s\n", line, rockhop_error_message());
  _Exit(fflush(stdout) == 0 ? 1 : 2);
}

static int Produce(void* bad, rockhop_sink* sink) {
  rockhop_sink_edge(sink, rockhop_integer(1), rockhop_text("b"), ROCKHOP_UNIT / 2);
  rockhop_sink_edge(sink, rockhop_text("b"), rockhop_text("3"),
                    bad ? ROCKHOP_INFINITE : ROCKHOP_UNIT);
  return rockhop_sink_vertex(sink, rockhop_text("lone"));
}

static int CountKey(void* count, rockhop_key key) { return ++*(int*)count, key.size > 4; }
static int AddWeight(void* sum, rockhop_key key, uint64_t weight) {
  return *(uint64_t*)sum += weight, key.size > 4;
}
static int AddEdge(void* sum, rockhop_key source, rockhop_key target, uint64_t weight) {
  return AddWeight(sum, source, weight) || target.size > 4;
}
static int CloseIndex(void* handle, rockhop_key source, rockhop_key target, uint64_t weight) {
  rockhop_db** db = handle;
  const int code = rockhop_close(*db);
  *db = NULL;
  return code || source.size > 4 || target.size > 4 || weight > ROCKHOP_UNIT;
}
static int Always(void* context) { return context == NULL; }

static void CheckQueries(rockhop_db* db, rockhop_options* options) {
  const rockhop_key keys[] = {rockhop_integer(1), rockhop_integer(3), rockhop_text("lone"),
                              rockhop_text("none")};
  rockhop_answer answers[4];
  uint64_t values[2] = {0, 0};
  int count = 0;
  EXPECT(rockhop_distances_from(db, NULL, keys[0], keys, 4, answers) == ROCKHOP_OK);
  EXPECT(answers[1].length == 1500000 && answers[2].kind == ROCKHOP_NO_PATH &&
         answers[3].kind == ROCKHOP_UNKNOWN);
  EXPECT(rockhop_options_set(options, "max", "1.4") == ROCKHOP_OK);
  EXPECT(rockhop_distances(db, options, keys, keys + 1, 1, answers) == ROCKHOP_OK &&
         answers[0].kind == ROCKHOP_BEYOND);
  EXPECT(rockhop_path(db, NULL, keys[0], keys[1], answers, CountKey, &count) == ROCKHOP_OK &&
         count == 3);
  EXPECT(rockhop_neighbours(db, rockhop_text("b"), 1, AddWeight, values) == ROCKHOP_OK &&
         values[0] == 500000);
  EXPECT(rockhop_export(db, AddEdge, values) == ROCKHOP_OK && values[0] == 2000000);
  EXPECT(rockhop_bounds(db, keys[0], keys[2], values, values + 1) == ROCKHOP_OK &&
         values[1] == ROCKHOP_INFINITE);
  EXPECT(rockhop_contains(db, keys[3], &count) == ROCKHOP_OK && count == 0);
  EXPECT(rockhop_degree(db, keys[3], 0, values) == ROCKHOP_UNKNOWN_VERTEX &&
         strstr(rockhop_error_message(), "none"));
  EXPECT(rockhop_distance(db, NULL, keys[0], keys[1], NULL) == ROCKHOP_INVALID_ARGUMENT);
  rockhop_options_set_cancel(options, Always, NULL);
  EXPECT(rockhop_distance(db, options, keys[0], keys[1], answers) == ROCKHOP_CANCELLED);
}

static int CountPathKeys(void* count, const rockhop_key* keys, size_t size) {
  *(int*)count += (int)size;
  return keys[size - 1].integer != 3;
}

static void CheckListings(rockhop_db* db) {
  const rockhop_key keys[] = {rockhop_integer(1), rockhop_integer(3), rockhop_text("b")};
  rockhop_options* options = rockhop_options_new();
  rockhop_answer answers[6];
  uint64_t sums[4] = {0, 0, 0, 0};
  int count = 0;
  EXPECT(rockhop_paths(db, NULL, keys[0], keys[1], CountPathKeys, &count) == ROCKHOP_OK &&
         count == 3);
  EXPECT(rockhop_paths(db, NULL, keys[0], keys[2], CountPathKeys, &count) == ROCKHOP_CANCELLED);
  EXPECT(rockhop_count_paths(db, NULL, keys[0], keys[1], sums) == ROCKHOP_OK && sums[0] == 1);
  EXPECT(rockhop_within(db, NULL, keys[1], ROCKHOP_INFINITE, 1, AddWeight, sums + 1) ==
             ROCKHOP_OK &&
         sums[1] == 2500000);
  EXPECT(rockhop_nearest(db, NULL, keys[0], keys + 1, 2, 1, AddWeight, sums + 2) == ROCKHOP_OK &&
         sums[2] == 500000);
  EXPECT(rockhop_edges(db, NULL, AddEdge, sums + 3) == ROCKHOP_OK && sums[3] == 1500000);
  EXPECT(rockhop_matrix(db, NULL, keys, 2, keys, 3, answers) == ROCKHOP_OK &&
         answers[2].length == 500000 && answers[5].kind == ROCKHOP_NO_PATH);
  count = 0;
  EXPECT(rockhop_options_set(options, "limit", "3") == ROCKHOP_OK &&
         rockhop_vertices(db, options, CountKey, &count) == ROCKHOP_OK && count == 3);
  rockhop_options_free(options);
}

static int KeepBy(void* verdict, rockhop_key source, rockhop_key target) {
  return source.integer == 1 && target.size == 1 ? *(int*)verdict : 1;
}
static int AddLength(void* sum, uint64_t length, const rockhop_key* keys, size_t size) {
  return *(uint64_t*)sum += length, keys[size - 1].integer != 3;
}
static int AddNearest(void* sum, rockhop_key key, uint64_t distance, rockhop_key source) {
  return AddEdge(sum, key, source, distance);
}

static void CheckRoutes(rockhop_db* db) {
  const rockhop_key keys[] = {rockhop_integer(1), rockhop_text("b"), rockhop_integer(3)};
  rockhop_options* options = rockhop_options_new();
  rockhop_answer answer;
  uint64_t sums[3] = {0, 0, 0};
  int verdict = -1;
  EXPECT(rockhop_k_paths(db, NULL, keys[0], keys[2], 5, AddLength, sums) == ROCKHOP_OK &&
         sums[0] == 1500000);
  EXPECT(rockhop_path_edges(db, NULL, keys[0], keys[2], AddEdge, sums + 1) == ROCKHOP_OK &&
         sums[1] == 1500000);
  EXPECT(rockhop_within_any(db, NULL, keys, 2, ROCKHOP_INFINITE, 0, AddNearest, sums + 2) ==
             ROCKHOP_OK &&
         sums[2] == ROCKHOP_UNIT);
  EXPECT(rockhop_cycle(db, NULL, keys[0], &answer, CountKey, &verdict) == ROCKHOP_OK &&
         answer.kind == ROCKHOP_NO_PATH);
  rockhop_options_set_keep(options, KeepBy, &verdict);
  EXPECT(rockhop_distance(db, options, keys[0], keys[2], &answer) == ROCKHOP_CANCELLED);
  for (int step = 0; step < 5; ++step) { /* One condition at a time, and in the end none. */
    verdict = step != 0;
    EXPECT(rockhop_options_set_avoid(options, keys + 1, step == 1) == ROCKHOP_OK);
    EXPECT(rockhop_options_set_avoid_edges(options, keys, keys + 1, step == 2) == ROCKHOP_OK);
    EXPECT(rockhop_options_set(options, "max_degree", step == 3 ? "1" : "2") == ROCKHOP_OK);
    EXPECT(rockhop_distance(db, options, keys[0], keys[2], &answer) == ROCKHOP_OK &&
           answer.kind == (step == 4 ? ROCKHOP_DISTANCE : ROCKHOP_NO_PATH));
  }
  rockhop_options_free(options);
}

static void CheckChanges(rockhop_db* db) {
  rockhop_batch* batch = rockhop_batch_new();
  uint64_t value = 0;
  int applied = 0;
  rockhop_batch_remove_vertex(batch, rockhop_text("lone"));
  rockhop_batch_remove_edge(batch, rockhop_integer(1), rockhop_text("b"));
  rockhop_batch_insert_vertex(batch, rockhop_integer(4));
  rockhop_batch_set_position(batch, 8);
  EXPECT(rockhop_write(db, NULL, batch, &applied) == ROCKHOP_OK && applied &&
         rockhop_position(db) == 8);
  EXPECT(rockhop_write(db, NULL, batch, &applied) == ROCKHOP_OK && !applied);
  rockhop_batch_free(batch);
  EXPECT(rockhop_stat(db, "edges", &value) == ROCKHOP_OK && value == 1);
  EXPECT(rockhop_stat(db, "commits", &value) == ROCKHOP_OK && value == 1);
  EXPECT(rockhop_rebuild(db, NULL) == ROCKHOP_OK && rockhop_checkpoint(db) == ROCKHOP_OK &&
         rockhop_verify(db) == ROCKHOP_OK);
  EXPECT(rockhop_backup(db, "copy") == ROCKHOP_OK && rockhop_destroy("copy") == ROCKHOP_OK);
}

static int FindCommits(void* found, const char* text) {
  *(int*)found = strstr(text, "rockhop_commit_seconds_count 5\n") != NULL;
  return 0;
}

static void CheckFeed(rockhop_db* db) {
  const char* name = "feed.csv";
  FILE* file = fopen(name, "w");
  rockhop_options* options = rockhop_options_new();
  rockhop_batch* batch = rockhop_batch_new();
  rockhop_answer answer;
  uint64_t rows = 0;
  int found = 0;
  EXPECT(fputs("insert,7,8,1\nset,7,8,2\nswap,7,8\n", file) >= 0 && fclose(file) == 0);
  EXPECT(rockhop_options_set(options, "batch", "1") == ROCKHOP_OK);
  EXPECT(rockhop_apply_files(db, options, &name, 1, &rows) == ROCKHOP_INVALID_ARGUMENT &&
         rows == 2);
  rockhop_batch_set_weight(batch, rockhop_integer(8), rockhop_integer(9), 3 * ROCKHOP_UNIT);
  EXPECT(rockhop_write(db, NULL, batch, NULL) == ROCKHOP_OK);
  EXPECT(rockhop_run_upkeep(db, NULL) == ROCKHOP_OK);
  EXPECT(rockhop_distance(db, NULL, rockhop_integer(7), rockhop_integer(9), &answer) ==
             ROCKHOP_OK &&
         answer.length == 5 * ROCKHOP_UNIT);
  EXPECT(rockhop_metrics(db, ROCKHOP_PROMETHEUS, FindCommits, &found) == ROCKHOP_OK && found);
  rockhop_batch_remove_vertex(batch, rockhop_integer(8));
  EXPECT(rockhop_write(db, NULL, batch, NULL) == ROCKHOP_OK);
  rockhop_batch_free(batch);
  rockhop_options_free(options);
}

/* An Arrow stream of one batch: the edges (1, 2) and (2, 3). */
static const int32_t kEnds[] = {1, 2, 3};
static const void* end_buffers[] = {NULL, kEnds};
static struct ArrowSchema end_types[] = {{.format = "i", .name = "from"},
                                         {.format = "i", .name = "to"}};
static struct ArrowSchema* end_type_list[] = {end_types, end_types + 1};
static struct ArrowArray ends[] = {
    {.length = 2, .n_buffers = 2, .buffers = end_buffers},
    {.length = 2, .offset = 1, .n_buffers = 2, .buffers = end_buffers}};
static struct ArrowArray* end_list[] = {ends, ends + 1};

static void ReleaseSchema(struct ArrowSchema* schema) { schema->release = NULL; }
static void ReleaseArray(struct ArrowArray* array) { array->release = NULL; }
static void ReleaseStream(struct ArrowArrayStream* stream) { *(int*)stream->private_data = -1; }
static int GetSchema(struct ArrowArrayStream* stream, struct ArrowSchema* out) {
  *out = (struct ArrowSchema){
      .format = "+s", .n_children = 2, .children = end_type_list, .release = ReleaseSchema};
  return stream == NULL;
}
static int GetNext(struct ArrowArrayStream* stream, struct ArrowArray* out) {
  int* calls = stream->private_data;
  *out = (struct ArrowArray){.length = 2, .n_children = 2, .children = end_list};
  if (++*calls == 1) out->release = ReleaseArray;
  return 0;
}

static int LoadArrow(const rockhop_options* options) {
  int calls = 0;
  struct ArrowArrayStream stream = {GetSchema, GetNext, NULL, ReleaseStream, &calls};
  const int code = rockhop_load_arrow("table", options, &stream);
  EXPECT(calls == -1 && stream.release == NULL);
  return code;
}

static void CheckArrow(void) {
  rockhop_options* options = rockhop_options_new();
  rockhop_db* db = NULL;
  rockhop_answer answer;
  EXPECT(rockhop_options_set(options, "prefix", "v,v") == ROCKHOP_OK);
  EXPECT(LoadArrow(options) == ROCKHOP_OK);
  EXPECT(LoadArrow(options) == ROCKHOP_ALREADY_EXISTS);
  EXPECT(rockhop_open("table", NULL, &db) == ROCKHOP_OK);
  EXPECT(rockhop_distance(db, NULL, rockhop_text("v1"), rockhop_text("v3"), &answer) ==
             ROCKHOP_OK &&
         answer.length == 2 * ROCKHOP_UNIT);
  EXPECT(rockhop_close(db) == ROCKHOP_OK && rockhop_destroy("table") == ROCKHOP_OK);
  rockhop_options_free(options);
}

int main(void) {
  rockhop_options* options = rockhop_options_new();
  rockhop_db* db = NULL;
  const char* missing = "missing.csv";
  EXPECT(rockhop_options_set(options, "colour", "1") == ROCKHOP_INVALID_ARGUMENT);
  EXPECT(rockhop_options_set(options, "weighted", "1") == ROCKHOP_OK &&
         rockhop_options_set(options, "directed", "1") == ROCKHOP_OK);
  EXPECT(rockhop_load("index", options, Produce, options) == ROCKHOP_INVALID_ARGUMENT);
  EXPECT(rockhop_load_files("index", options, &missing, 1) == ROCKHOP_NOT_FOUND);
  EXPECT(rockhop_open("index", NULL, &db) == ROCKHOP_NOT_FOUND && db == NULL);
  EXPECT(rockhop_load("index", options, Produce, NULL) == ROCKHOP_OK);
  EXPECT(rockhop_create("index", NULL) == ROCKHOP_ALREADY_EXISTS);
  EXPECT(rockhop_options_set(options, "overwrite", "1") == ROCKHOP_OK &&
         rockhop_load("index", options, Produce, NULL) == ROCKHOP_OK);
  EXPECT(rockhop_open("index", options, &db) == ROCKHOP_OK);
  CheckQueries(db, options);
  CheckListings(db);
  CheckRoutes(db);
  CheckChanges(db);
  CheckFeed(db);
  EXPECT(rockhop_export(db, CloseIndex, &db) == ROCKHOP_OK && db == NULL);
  EXPECT(rockhop_open("index", NULL, &db) == ROCKHOP_OK && rockhop_close(db) == ROCKHOP_OK);
  rockhop_options_free(options);
  CheckArrow();
  return puts("ok") < 0;
}
