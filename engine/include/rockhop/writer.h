// Writes keys and edges as text.

#ifndef ROCKHOP_WRITER_H_
#define ROCKHOP_WRITER_H_

#include <functional>
#include <string>
#include <string_view>

#include "rockhop/edges.h"
#include "rockhop/export.h"

namespace rockhop {

// Appends a key as a field of a tab-separated row: quoted as in CSV if it holds a tab, a line end
// or a quote.
ROCKHOP_EXPORT void AppendKey(std::string& out, const Key& key);

// Passes the edges of `edges` to `write` as rows "U<TAB>V", with "<TAB>W" if `weighted`, which
// ReadEdges reads back as the same edges whatever the keys. Declared vertices are left out. Only
// where detection would misread the first rows does a comment line come before them.
ROCKHOP_EXPORT Status WriteEdges(const EdgeSource& edges, bool weighted,
                                 const std::function<Status(std::string_view)>& write);

// A loop makes its vertex and no edge, wherever it is loaded or inserted.
enum class LoneVertices { kLeftOut, kAsLoops };

// The same, with a choice about declared vertices.
ROCKHOP_EXPORT Status WriteEdges(const EdgeSource& edges, bool weighted, LoneVertices lone,
                                 const std::function<Status(std::string_view)>& write);

}  // namespace rockhop

#endif  // ROCKHOP_WRITER_H_
