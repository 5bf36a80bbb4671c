#ifndef ROCKHOP_ENGINE_FORMATS_CONTAINERS_ARCHIVE_H_
#define ROCKHOP_ENGINE_FORMATS_CONTAINERS_ARCHIVE_H_

#include <exception>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/formats/containers/source.h"

struct archive;

namespace rockhop {

// What libarchive unpacks. As a ByteSource it is the current member. A compressed file is an
// archive with one member.
class Archive final : public ByteSource {
 public:
  enum class Kind { kBzip2, kXz, kZstd, kZip, kTar };

  Archive(ByteSource& packed, Kind kind, std::string name);

  // Moves to the next regular file and returns its path.
  std::optional<std::string> NextMember();
  size_t Read(std::span<char> out) override;
  bool Ready() override { return packed_.Ready(); }

 private:
  [[noreturn]] void Refuse() const;

  ByteSource& packed_;
  std::string name_;
  std::vector<char> buffer_;
  std::exception_ptr failure_;  // Of `packed_`, kept from crossing libarchive.
  std::unique_ptr<archive, int (*)(archive*)> archive_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_CONTAINERS_ARCHIVE_H_
