// Reading a log that a writer may be appending to, rolling and dropping.

#ifndef ROCKHOP_ENGINE_DB_FOLLOW_LOG_READING_H_
#define ROCKHOP_ENGINE_DB_FOLLOW_LOG_READING_H_

#include <functional>
#include <optional>

#include "engine/db/folder/folder.h"
#include "engine/storage/rocks/store.h"
#include "wal/scan.h"

namespace rockhop {

// Calls read(), which is scanner().Read up to the sequence `last`. Returns where the log ends, or
// nothing if it has not come to that. After what looks like damage it calls look_again(), which
// should move the scanner to any newer checkpoint, and reports only damage that is still there.
std::optional<wal::LogEnd> ReadBesideWriter(const std::function<wal::Scanner&()>& scanner,
                                            uint64_t last, const std::function<bool()>& read,
                                            const std::function<void()>& look_again);

// Passes each commit after the last checkpoint to `visit`, up to the end or the first damage.
// `checkpoint` becomes that checkpoint.
wal::LogEnd ReadWholeLog(const IndexFolder& folder, const Store& store, Meta& checkpoint,
                         const std::function<void(const wal::Commit&)>& visit);

// Throws any damage, with advice.
void CheckLogSound(const wal::LogEnd& end, const std::string& index);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_FOLLOW_LOG_READING_H_
