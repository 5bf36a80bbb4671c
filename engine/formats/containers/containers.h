// Peels compression, archives and encodings off an input, down to UTF-8 text.

#ifndef ROCKHOP_ENGINE_FORMATS_CONTAINERS_CONTAINERS_H_
#define ROCKHOP_ENGINE_FORMATS_CONTAINERS_CONTAINERS_H_

#include <functional>
#include <string>

#include "engine/formats/containers/source.h"

namespace rockhop {

struct InputName {
  std::string shown;      // For messages: the path, and the member if it is in an archive.
  std::string file;       // For detection: lower case, without folders or compression suffixes.
  std::string wrappings;  // What was peeled off, such as "gzip, UTF-16LE, ".

  static InputName OfPath(const std::string& path);
};

// Whether a file in a folder or an archive is hidden, or is documentation or bookkeeping.
bool IsSideFile(std::string_view path);

// Calls `read` for the text inside `source`: once, or twice for an archive with a .e and a .v file.
// If `interactive`, it decides from the first bytes that arrive.
void Unwrap(ByteSource& source, const InputName& name, bool interactive,
            const std::function<void(ByteSource&, const InputName&)>& read);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_CONTAINERS_CONTAINERS_H_
