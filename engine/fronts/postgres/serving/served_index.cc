#include "engine/fronts/postgres/serving/served_index.h"

#include <filesystem>

namespace rockhop::postgres {

ServedIndex::~ServedIndex() {
  db.reset();
  std::error_code left_to_the_next_worker;
  if (!retired_folder.empty()) std::filesystem::remove_all(retired_folder, left_to_the_next_worker);
}

void ServedIndexes::Add(uint64_t number, std::shared_ptr<ServedIndex> index) {
  const MutexLock lock(mutex_);
  indexes_[number] = std::move(index);
}

void ServedIndexes::Withdraw(uint64_t number) {
  const std::shared_ptr<ServedIndex> index = Find(number);
  if (!index) return;
  index->is_withdrawn = true;
  const MutexLock lock(mutex_);
  indexes_.erase(number);
}

std::shared_ptr<ServedIndex> ServedIndexes::Find(uint64_t number) const {
  const MutexLock lock(mutex_);
  const auto found = indexes_.find(number);
  return found != indexes_.end() ? found->second : nullptr;
}

}  // namespace rockhop::postgres
