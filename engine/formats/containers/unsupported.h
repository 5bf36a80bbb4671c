// Formats that are not read. Each is refused by name, with a way to convert it.

#ifndef ROCKHOP_ENGINE_FORMATS_CONTAINERS_UNSUPPORTED_H_
#define ROCKHOP_ENGINE_FORMATS_CONTAINERS_UNSUPPORTED_H_

#include <filesystem>
#include <string_view>

#include "engine/formats/containers/containers.h"

namespace rockhop {

// These return if they find none.

// By the first bytes of a file.
void RefuseBySignature(std::string_view head, const InputName& name);
// By a member of a zip archive.
void RefuseByMember(std::string_view member, const InputName& name);
// By its text, or else by its name.
void RefuseByText(std::string_view sample, const InputName& name);
// A folder whose files are not all part of its table.
void RefuseVersionedTable(const std::filesystem::path& folder);

// Whether a file that starts so is one for ReadOptions::open_table.
bool IsColumnar(std::string_view head);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_CONTAINERS_UNSUPPORTED_H_
