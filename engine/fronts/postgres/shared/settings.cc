#include "engine/fronts/postgres/shared/settings.h"

#include "engine/fronts/postgres/shared/boundary.h"

namespace rockhop::postgres {
namespace {

constexpr int kLeastMegabytes = 64;
constexpr int kMostThreads = 1024;
constexpr int kAutomatic = -1;

int worker_megabytes = 512;
int reader_megabytes = 128;
int max_readers = 32;
int threads = 2;
int max_staleness = 0;
int max_indexes = kAutomatic;

void Define(const char* name, const char* description, int* value, int least, int most,
            GucContext context, int flags) {
  Call([&] {
    DefineCustomIntVariable(name, description, nullptr, value, *value, least, most, context, flags,
                            nullptr, nullptr, nullptr);
  });
}

Resources WithMegabytes(uint64_t megabytes) {
  return {.memory = megabytes << 20, .threads = threads};
}

}  // namespace

void DefineSettings() {
  Define("rockhop.worker_memory", "The memory budget of each index's worker.", &worker_megabytes,
         kLeastMegabytes, INT_MAX, PGC_SIGHUP, GUC_UNIT_MB);
  Define("rockhop.reader_memory", "The memory budget of an index that a connection has open.",
         &reader_megabytes, kLeastMegabytes, INT_MAX, PGC_SIGHUP, GUC_UNIT_MB);
  Define("rockhop.max_readers", "How many indexes all connections together may have open.",
         &max_readers, 1, MAX_BACKENDS, PGC_POSTMASTER, 0);
  Define("rockhop.threads", "The threads of a load, a batch or a matrix; 0 for all cores.",
         &threads, 0, kMostThreads, PGC_SIGHUP, 0);
  Define("rockhop.max_indexes",
         "How many indexes all databases together may have; -1 leaves the server two replication "
         "slots and two background workers.",
         &max_indexes, kAutomatic, MAX_BACKENDS, PGC_SIGHUP, 0);
  Define("rockhop.max_staleness",
         "How old a commit may be that an answer lacks; 0 waits for every one.", &max_staleness, 0,
         INT_MAX, PGC_USERSET, GUC_UNIT_MS);
  Call([] { MarkGUCPrefixReserved("rockhop"); });
}

Resources WorkerResources() { return WithMegabytes(worker_megabytes); }
Resources ReaderResources() { return WithMegabytes(reader_megabytes); }
int MaxReaders() { return max_readers; }
std::chrono::milliseconds MaxStaleness() { return std::chrono::milliseconds(max_staleness); }

std::optional<int> MaxIndexes() {
  if (max_indexes == kAutomatic) return std::nullopt;
  return max_indexes;
}

}  // namespace rockhop::postgres
