// What the handles of rockhop/c.h hold, and how its arguments and errors are converted.

#ifndef ROCKHOP_ENGINE_FRONTS_C_HANDLES_H_
#define ROCKHOP_ENGINE_FRONTS_C_HANDLES_H_

#include "engine/base/error.h"
#include "engine/base/settings.h"
#include "rockhop/c.h"
#include "rockhop/db.h"

// NOLINTBEGIN(readability-identifier-naming)
struct rockhop_db {
  std::shared_ptr<rockhop::Db> db;
};

struct rockhop_options {
  rockhop::Settings settings;
  std::function<bool()> cancelled;
};

struct rockhop_batch {
  rockhop::Batch batch;
};

struct rockhop_sink {
  rockhop::EdgeSink& sink;
  rockhop::Status failure;
};
// NOLINTEND(readability-identifier-naming)

namespace rockhop::c {

inline std::string& LastError() {
  thread_local std::string message;
  return message;
}

template <class Work>
int Call(Work work) {
  const Status status = Guard(work);
  if (!status.ok()) LastError() = status.message();
  return static_cast<int>(status.code());
}

template <class T>
T* Given(T* pointer) {
  if (pointer == nullptr) Fail(Code::kInvalidArgument, "a required argument is NULL");
  return pointer;
}

inline void GoOn(int result) {
  if (result != 0) Fail(Code::kCancelled, "a callback asked to stop");
}

// A copy, because a callback may close and free `db` during the call.
inline std::shared_ptr<Db> Of(rockhop_db* db) { return Given(db)->db; }

inline const rockhop_options& Of(const rockhop_options* options) {
  static const auto* const defaults = new rockhop_options;
  return options != nullptr ? *options : *defaults;
}

inline Key Of(rockhop_key key) {
  return key.text != nullptr ? Key(std::string_view(key.text, key.size)) : Key(key.integer);
}

inline std::vector<Key> Of(const rockhop_key* keys, size_t count) {
  std::vector<Key> own(count);
  for (size_t i = 0; i < count; ++i) own[i] = Of(Given(keys)[i]);
  return own;
}

inline std::vector<KeyPair> Of(const rockhop_key* sources, const rockhop_key* targets,
                               size_t count) {
  std::vector<KeyPair> pairs(count);
  for (size_t i = 0; i < count; ++i) pairs[i] = {Of(Given(sources)[i]), Of(Given(targets)[i])};
  return pairs;
}

inline rockhop_key ToC(const Key& key) {
  return {key.is_integer() ? nullptr : key.text().c_str(), key.text().size(), key.integer()};
}

inline ProgressCallback Cancelling(const rockhop_options* options) {
  if (!Of(options).cancelled) return {};
  return [options](const Progress& /*progress*/) { return !options->cancelled(); };
}

inline std::vector<std::string> PathsOf(const char* const* files, size_t count) {
  std::vector<std::string> paths;
  for (size_t i = 0; i < count; ++i) paths.emplace_back(Given(Given(files)[i]));
  return paths;
}

}  // namespace rockhop::c

#endif  // ROCKHOP_ENGINE_FRONTS_C_HANDLES_H_
