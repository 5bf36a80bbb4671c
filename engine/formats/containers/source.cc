#include "engine/formats/containers/source.h"

#include <fcntl.h>
#include <iconv.h>
#include <poll.h>
#include <unistd.h>
#include <zlib.h>

#include <cerrno>
#include <cstring>
#include <system_error>
#include <vector>

#include "engine/base/error.h"
#include "engine/base/memory/memory.h"

namespace rockhop {
namespace {

class FileSource final : public ByteSource {
 public:
  FileSource(const std::string& path, std::function<void(size_t)> on_read)
      : path_(path),
        on_read_(std::move(on_read)),
        descriptor_(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
    if (descriptor_ < 0) Refuse();
    fcntl(descriptor_, F_SETPIPE_SZ, kMiB);  // Fewer turns with the writer, if it is a pipe.
  }
  ~FileSource() override { close(descriptor_); }

  size_t Read(std::span<char> out) override {
    for (;;) {
      const ssize_t count = read(descriptor_, out.data(), out.size());
      if (count < 0 && errno == EAGAIN) {
        Poll(-1);
      } else if (count < 0 && errno != EINTR) {
        Refuse();
      }
      on_read_(std::max<ssize_t>(count, 0));  // After a signal too: it may be a request to stop.
      if (count >= 0) return count;
    }
  }

  bool Ready() override { return Poll(0); }

 private:
  bool Poll(int milliseconds) const {
    pollfd request{descriptor_, POLLIN, 0};
    return poll(&request, 1, milliseconds) > 0;
  }

  [[noreturn]] void Refuse() const {
    const int cause = errno;
    Fail(cause == ENOENT ? Code::kNotFound : Code::kIoError, "cannot read {}: {}", path_,
         std::generic_category().message(cause));
  }

  std::string path_;
  std::function<void(size_t)> on_read_;
  int descriptor_;
};

// libarchive would do, but it does not check gzip's checksums.
class GzipSource final : public ByteSource {
 public:
  GzipSource(ByteSource& compressed, std::string name)
      : compressed_(compressed), name_(std::move(name)) {
    if (inflateInit2(&stream_, 16 + MAX_WBITS) != Z_OK) throw std::bad_alloc();
  }
  ~GzipSource() override { inflateEnd(&stream_); }

  size_t Read(std::span<char> out) override {
    stream_.next_out = reinterpret_cast<Bytef*>(out.data());
    stream_.avail_out = static_cast<uInt>(out.size());
    while (stream_.avail_out == out.size()) {
      if (stream_.avail_in == 0) {
        stream_.next_in = reinterpret_cast<Bytef*>(buffer_.data());
        stream_.avail_in = static_cast<uInt>(compressed_.Read(buffer_));
        if (stream_.avail_in == 0 && between_members_) break;
      }
      if (between_members_ && *stream_.next_in == 0) {  // Padding, as tape archives have.
        ++stream_.next_in;
        --stream_.avail_in;
        continue;
      }
      Inflate();
    }
    return out.size() - stream_.avail_out;
  }

  bool Ready() override { return stream_.avail_in > 0 || compressed_.Ready(); }

 private:
  void Inflate() {
    const int result = inflate(&stream_, Z_NO_FLUSH);
    between_members_ = result == Z_STREAM_END;
    if (between_members_) {
      inflateReset(&stream_);
    } else if (result == Z_BUF_ERROR) {
      Fail(Code::kInvalidArgument, "{}: the gzip file is truncated; download or copy it again",
           name_);
    } else if (result != Z_OK) {
      const std::string_view why = stream_.msg != nullptr ? stream_.msg : "bad data";
      Fail(Code::kInvalidArgument, "{}: the gzip file is corrupt ({}); download or copy it again",
           name_, why == "incorrect data check" ? "its checksum does not match" : why);
    }
  }

  ByteSource& compressed_;
  std::string name_;
  z_stream stream_{};
  std::vector<char> buffer_ = std::vector<char>(64 * kKiB);
  bool between_members_ = false;
};

class RecodedSource final : public ByteSource {
 public:
  RecodedSource(ByteSource& text, const char* encoding, std::string name)
      : text_(text),
        encoding_(encoding),
        name_(std::move(name)),
        converter_(iconv_open("UTF-8", encoding)) {
    if (reinterpret_cast<intptr_t>(converter_) == -1) {
      Fail(Code::kInvalidArgument, "{}: this system cannot decode {}; save the file as UTF-8",
           name_, encoding);
    }
  }
  ~RecodedSource() override { iconv_close(converter_); }

  size_t Read(std::span<char> out) override {
    while (decoded_.empty() && Decode()) {
    }
    const size_t count = decoded_.copy(out.data(), out.size());
    decoded_.erase(0, count);
    return count;
  }

  bool Ready() override { return !decoded_.empty() || text_.Ready(); }

 private:
  bool Decode() {
    const size_t count = text_.Read(std::span(raw_).subspan(kept_));
    char* in = raw_.data();
    kept_ += count;
    decoded_.resize(3 * kept_);
    char* out = decoded_.data();
    size_t room = decoded_.size();
    const bool stopped = iconv(converter_, &in, &kept_, &out, &room) == SIZE_MAX;
    if (stopped && (errno != EINVAL || count == 0)) {
      Fail(Code::kInvalidArgument, "{}: the text is truncated or is not valid {}; save it as UTF-8",
           name_, encoding_);
    }
    decoded_.resize(decoded_.size() - room);
    std::memmove(raw_.data(), in, kept_);
    return count > 0;
  }

  ByteSource& text_;
  const char* encoding_;
  std::string name_;
  iconv_t converter_;
  std::vector<char> raw_ = std::vector<char>(16 * kKiB);
  size_t kept_ = 0;  // The start of a character whose end has not come.
  std::string decoded_;
};

}  // namespace

size_t PrefixedSource::Read(std::span<char> out) {
  if (prefix_.empty()) return rest_ != nullptr ? rest_->Read(out) : 0;
  const size_t count = prefix_.copy(out.data(), out.size());
  prefix_.remove_prefix(count);
  return count;
}

std::unique_ptr<ByteSource> OpenFile(const std::string& path, std::function<void(size_t)> on_read) {
  return std::make_unique<FileSource>(path, std::move(on_read));
}

std::unique_ptr<ByteSource> Gunzip(ByteSource& compressed, std::string name) {
  return std::make_unique<GzipSource>(compressed, std::move(name));
}

std::unique_ptr<ByteSource> Recode(ByteSource& text, const char* encoding, std::string name) {
  return std::make_unique<RecodedSource>(text, encoding, std::move(name));
}

}  // namespace rockhop
