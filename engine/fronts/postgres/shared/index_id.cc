#include "engine/fronts/postgres/shared/index_id.h"

#include <filesystem>

namespace rockhop::postgres {

std::optional<IndexId> IndexId::FromName(const std::string& name) {
  const size_t last = name.rfind('_');
  const size_t first = name.find('_');
  if (first == last) return std::nullopt;
  const IndexId id{static_cast<Oid>(std::strtoul(&name[first + 1], nullptr, 10)),
                   std::strtoull(&name[last + 1], nullptr, 10)};
  if (id.Name() != name || !OidIsValid(id.database)) return std::nullopt;
  return id;
}

uint64_t IndexId::FolderBytes() const {
  uint64_t bytes = 0;
  std::error_code error;
  for (std::filesystem::recursive_directory_iterator file(Folder(), error), end;
       !error && file != end; file.increment(error)) {
    std::error_code no_size;
    const uintmax_t size = file->file_size(no_size);
    if (!no_size) bytes += size;
  }
  return bytes;
}

std::vector<IndexId> IndexesWithFolderIn(const std::string& parent) {
  std::vector<IndexId> ids;
  std::error_code missing;
  for (const auto& folder : std::filesystem::directory_iterator(parent, missing)) {
    if (const std::optional<IndexId> id = IndexId::FromName(folder.path().filename()))
      ids.push_back(*id);
  }
  return ids;
}

}  // namespace rockhop::postgres
