// Reads committed changes of an index's tables from the WAL, as the slot's output plug-in.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_DECODER_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_DECODER_H_

#include <functional>

#include "engine/fronts/postgres/shared/shape.h"
#include "engine/fronts/postgres/worker/change.h"
#include "engine/fronts/postgres/worker/wal_snapshot.h"

namespace rockhop::postgres {

// For a worker that has acquired its slot, and lasts as long. Everything throws, and needs a
// transaction.
class Decoder {
 public:
  using Sink = std::function<void(const Change&)>;

  // It passes over the commits before `start`.
  explicit Decoder(XLogRecPtr start);
  Decoder(const Decoder&) = delete;

  // Passes on the changes of each commit before the end of `moment`, in the order of the WAL.
  void Read(const WalSnapshot& moment, const Shape& shape, const Sink& sink);

  // Lets a worker's slot have Rockhop as its plug-in. Any other use is refused.
  static void AllowInThisProcess();
  static void SetCallbacks(OutputPluginCallbacks& callbacks);

 private:
  void OnChange(const ReorderBufferTXN& transaction, Relation relation,
                const ReorderBufferChange& change) const;
  void OnTruncate(const ReorderBufferTXN& transaction, Relation relation) const;
  void Pass(const ReorderBufferTXN& transaction, Change change) const;

  LogicalDecodingContext* context_ = nullptr;
  std::optional<uint64_t> settled_catalog_changes_;
  // During Read.
  const Shape* shape_ = nullptr;
  const Sink* sink_ = nullptr;
};

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_DECODER_H_
