#include "engine/fronts/postgres/shared/settings.h"

#include "engine/fronts/postgres/shared/boundary.h"

namespace rockhop::postgres {
namespace {

constexpr int kLeastMegabytes = 64;
constexpr int kMostThreads = 1024;
constexpr int kAutomatic = -1;

int total_megabytes = 2048;
int fixed_megabytes = 0;
int threads = 2;
int max_staleness = 0;
int max_indexes = kAutomatic;
// These have no effect. A server's files and scripts may still set them.
int reader_megabytes = 128;
int max_readers = 32;

void Define(const char* name, const char* description, int* value, int least, int most,
            GucContext context, int flags) {
  Call([&] {
    DefineCustomIntVariable(name, description, nullptr, value, *value, least, most, context, flags,
                            nullptr, nullptr, nullptr);
  });
}

}  // namespace

void DefineSettings() {
  Define("rockhop.memory", "The memory of all indexes together.", &total_megabytes, kLeastMegabytes,
         INT_MAX, PGC_SIGHUP, GUC_UNIT_MB);
  Define("rockhop.worker_memory", "The memory of each index; 0 gives it a share of rockhop.memory.",
         &fixed_megabytes, 0, INT_MAX, PGC_SIGHUP, GUC_UNIT_MB);
  Define("rockhop.reader_memory", "Has no effect.", &reader_megabytes, kLeastMegabytes, INT_MAX,
         PGC_SIGHUP, GUC_UNIT_MB);
  Define("rockhop.max_readers", "Has no effect.", &max_readers, 1, MAX_BACKENDS, PGC_POSTMASTER, 0);
  Define("rockhop.threads", "The threads of a load, a batch or a matrix; 0 for all cores.",
         &threads, 0, kMostThreads, PGC_SIGHUP, 0);
  Define("rockhop.max_indexes",
         "How many indexes all databases together may have; -1 allows what fits rockhop.memory, "
         "and leaves the server two replication slots and two background workers.",
         &max_indexes, kAutomatic, MAX_BACKENDS, PGC_SIGHUP, 0);
  Define("rockhop.max_staleness",
         "How old a commit may be that an answer lacks; 0 waits for every one.", &max_staleness, 0,
         INT_MAX, PGC_USERSET, GUC_UNIT_MS);
  Call([] { MarkGUCPrefixReserved("rockhop"); });
}

uint64_t TotalMemory() { return static_cast<uint64_t>(total_megabytes) << 20; }

std::optional<uint64_t> FixedBudget() {
  if (fixed_megabytes == 0) return std::nullopt;
  return static_cast<uint64_t>(fixed_megabytes) << 20;
}

int Threads() { return threads; }
std::chrono::milliseconds MaxStaleness() { return std::chrono::milliseconds(max_staleness); }

std::optional<int> MaxIndexes() {
  if (max_indexes == kAutomatic) return std::nullopt;
  return max_indexes;
}

}  // namespace rockhop::postgres
