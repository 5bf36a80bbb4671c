// A batch as bytes: the payload of a log record. It holds users' keys, so it means the same
// whatever numbers the vertices have.

#ifndef ROCKHOP_ENGINE_GRAPH_CHANGES_H_
#define ROCKHOP_ENGINE_GRAPH_CHANGES_H_

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "engine/base/coding.h"
#include "rockhop/batch.h"

namespace rockhop {

struct Change {
  enum Kind : uint8_t {
    kInsertEdge = 1,
    kInsertVertex = 2,
    kRemoveEdge = 3,
    kRemoveVertex = 4,
    kSetWeight = 5
  };

  bool adds_edge() const { return kind == kInsertEdge || kind == kSetWeight; }
  bool has_target() const { return adds_edge() || kind == kRemoveEdge; }

  Kind kind = kInsertEdge;
  Key source;  // Or the vertex.
  Key target;
  Length weight;
};

// The memory that a commit of this size takes, with the keys that it may add.
constexpr size_t CommitCost(size_t bytes, size_t changes) { return 4 * bytes + 48 * changes; }

class BatchAccess {
 public:
  static std::optional<uint64_t> Position(const Batch& batch) { return batch.position_; }
  static void Append(Batch& batch, const Change& change);
  // Replaces `payload`.
  static void Encode(const Batch& batch, std::string& payload);
};

// Reads a payload. Throws Code::kCorruption.
class ChangeReader {
 public:
  explicit ChangeReader(std::string_view payload);

  uint64_t position() const { return position_; }  // 0 if it has none.
  uint64_t size() const { return size_; }
  bool Next(Change& change);

 private:
  Key ReadKey();

  Decoder in_;
  uint64_t position_;
  uint64_t size_;
  uint64_t read_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_GRAPH_CHANGES_H_
