// The open indexes of a worker, which its threads query while its main thread writes.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_SERVING_SERVED_INDEX_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_SERVING_SERVED_INDEX_H_

#include <atomic>
#include <map>
#include <memory>
#include <string>

#include "engine/base/mutex.h"
#include "rockhop/db.h"

namespace rockhop::postgres {

// Whichever thread lets go of it last closes it.
struct ServedIndex {
  explicit ServedIndex(std::unique_ptr<Db> opened) : db(std::move(opened)) {}
  ServedIndex(const ServedIndex&) = delete;
  ~ServedIndex();

  std::unique_ptr<Db> db;
  std::atomic<int> open_streams = 0;
  // It cancels the queries that are running, whose connections ask again. Open streams go on.
  std::atomic<bool> is_withdrawn = false;
  // Where its files lie since another index has taken their place. They go at the end.
  std::string retired_folder;
};

// By their numbers. Any thread may call it.
class ServedIndexes {
 public:
  void Add(uint64_t number, std::shared_ptr<ServedIndex> index);
  void Withdraw(uint64_t number);
  // Null if it is not open.
  std::shared_ptr<ServedIndex> Find(uint64_t number) const;

 private:
  mutable Mutex mutex_;
  std::map<uint64_t, std::shared_ptr<ServedIndex>> indexes_ ROCKHOP_GUARDED_BY(mutex_);
};

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_SERVING_SERVED_INDEX_H_
