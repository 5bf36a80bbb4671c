// Answers that come a few rows at a time.

#ifndef ROCKHOP_STREAM_H_
#define ROCKHOP_STREAM_H_

#include <memory>
#include <vector>

#include "rockhop/options.h"
#include "rockhop/status.h"

namespace rockhop {

// All its rows are from one commit: the last before it was opened. It holds up no other call, be it
// left unread for ever. But until it ends or is destroyed, the index keeps the pages that later
// commits replace, on disk if need be, and the stream has a part of the budget.
//
// It is for one thread at a time. It may outlive its Db, and then fails as it does in a forked
// child.
template <class Row>
class RowStream {
 public:
  virtual ~RowStream() = default;

  // The next rows, or none at the end. Of `options`, the deadline and the cancelling count. After a
  // failure, every call fails.
  virtual Result<std::vector<Row>> Next(const QueryOptions& options = {}) = 0;
};

template <class Row>
using NewStream = Result<std::unique_ptr<RowStream<Row>>>;

// Reads a stream to its end. `visit` takes each row and returns a Status, and may call the index.
template <class Row, class Visit>
Status ForEachRow(NewStream<Row> stream, Visit visit, const QueryOptions& options = {}) {
  if (!stream.ok()) return stream.status();
  for (;;) {
    const Result<std::vector<Row>> rows = (*stream)->Next(options);
    if (!rows.ok() || rows->empty()) return rows.status();
    for (const Row& row : *rows) {
      if (Status status = visit(row); !status.ok()) return status;
    }
  }
}

}  // namespace rockhop

#endif  // ROCKHOP_STREAM_H_
