// Streams of edges: how graphs reach a bulk load and leave an export.

#ifndef ROCKHOP_EDGES_H_
#define ROCKHOP_EDGES_H_

#include <cstdint>
#include <functional>
#include <span>

#include "rockhop/export.h"
#include "rockhop/status.h"
#include "rockhop/types.h"

namespace rockhop {

struct IntegerEdge {
  uint64_t source;
  uint64_t target;
};

// What a row of a change feed does.
enum class Operation { kInsert, kRemove, kSet, kRemoveVertex };

// Receives a stream. A producer stops at the first failure and returns it.
class ROCKHOP_EXPORT EdgeSink {
 public:
  virtual ~EdgeSink() = default;

  // Unweighted graphs ignore `weight`.
  virtual Status AddEdge(const Key& source, const Key& target, Length weight) = 0;
  // Declares a vertex, which need have no edge.
  virtual Status AddVertex(const Key& key) = 0;
  // The fast way to pass many edges of length 1 between integer keys.
  virtual Status AddEdges(std::span<const IntegerEdge> edges) {
    for (const IntegerEdge& edge : edges) {
      if (Status status = AddEdge(edge.source, edge.target, Length::Units(1)); !status.ok()) {
        return status;
      }
    }
    return {};
  }
  // Called when the producer is about to wait for more input, as on a pipe.
  virtual Status Idle() { return {}; }
  // A producer that knows how much of its current input it has read says so now and then: 0 at the
  // start of each, and up to 1. A load uses it to foresee a full disk.
  virtual void SetShareRead(double /*share*/) {}
  // A producer that is sure to pass so many vertices says so first. A load uses it to refuse at
  // once what its budget cannot serve.
  virtual Status ExpectVertices(uint64_t /*count*/) { return {}; }

  // In place of AddEdge, for Rows::kChanges. Operation::kRemoveVertex has only a source.
  virtual Status AddChange(Operation /*operation*/, const Key& /*source*/, const Key& /*target*/,
                           Length /*weight*/) {
    return {Code::kInvalidArgument, "a change was given where only edges are taken"};
  }
  // A producer whose rows may each give several calls, or none, encloses each row in these. Any
  // other edge, vertex or change is a row by itself.
  virtual void BeginRow() {}
  virtual Status EndRow() { return {}; }
};

// Produces a stream, once.
using EdgeSource = std::function<Status(EdgeSink&)>;

}  // namespace rockhop

#endif  // ROCKHOP_EDGES_H_
