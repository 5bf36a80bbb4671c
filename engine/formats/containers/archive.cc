#include "engine/formats/containers/archive.h"

#include <archive.h>
#include <archive_entry.h>

#include "engine/base/error.h"
#include "engine/base/memory/memory.h"

namespace rockhop {

Archive::Archive(ByteSource& packed, Kind kind, std::string name)
    : packed_(packed),
      name_(std::move(name)),
      buffer_(64 * kKiB),
      archive_(archive_read_new(), archive_read_free) {
  archive* const handle = archive_.get();
  if (handle == nullptr) throw std::bad_alloc();
  if (kind == Kind::kZip) {
    archive_read_support_format_zip_streamable(handle);
  } else if (kind == Kind::kTar) {
    archive_read_support_format_tar(handle);
  } else {
    if (kind == Kind::kBzip2) {
      archive_read_support_filter_bzip2(handle);
    } else if (kind == Kind::kXz) {
      archive_read_support_filter_xz(handle);
    } else {
      archive_read_support_filter_zstd(handle);
    }
    archive_read_support_format_raw(handle);
    archive_read_support_format_empty(handle);
  }
  const auto read = [](archive* /*handle*/, void* context, const void** bytes) -> la_ssize_t {
    Archive& self = *static_cast<Archive*>(context);
    try {
      *bytes = self.buffer_.data();
      return static_cast<la_ssize_t>(self.packed_.Read(self.buffer_));
    } catch (...) {
      self.failure_ = std::current_exception();
      return -1;
    }
  };
  if (archive_read_open(handle, this, nullptr, read, nullptr) != ARCHIVE_OK) Refuse();
  // With no filter at work, the raw format would pass the packed bytes on as they are.
  if (kind != Kind::kZip && kind != Kind::kTar && archive_filter_count(handle) < 2) Refuse();
}

std::optional<std::string> Archive::NextMember() {
  for (archive_entry* entry = nullptr;;) {
    const int result = archive_read_next_header(archive_.get(), &entry);
    if (result == ARCHIVE_EOF) return std::nullopt;
    if (result < ARCHIVE_WARN || result == ARCHIVE_RETRY) Refuse();
    if (archive_entry_filetype(entry) != AE_IFREG) continue;
    const char* path = archive_entry_pathname(entry);
    return path != nullptr ? path : "(unnamed)";
  }
}

size_t Archive::Read(std::span<char> out) {
  const la_ssize_t count = archive_read_data(archive_.get(), out.data(), out.size());
  if (count < 0) Refuse();
  return count;
}

void Archive::Refuse() const {
  if (failure_) std::rethrow_exception(failure_);
  const char* why = archive_error_string(archive_.get());
  Fail(Code::kInvalidArgument,
       "{}: the archive is truncated or corrupt ({}); download or copy it again", name_,
       why != nullptr ? why : "bad header");
}

}  // namespace rockhop
