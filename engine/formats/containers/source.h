// Streams of bytes. Decompressors and decoders wrap one stream as another.

#ifndef ROCKHOP_ENGINE_FORMATS_CONTAINERS_SOURCE_H_
#define ROCKHOP_ENGINE_FORMATS_CONTAINERS_SOURCE_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>

namespace rockhop {

class ByteSource {
 public:
  virtual ~ByteSource() = default;

  // Waits for at least one byte, and returns 0 at the end. Throws an Error that names the file.
  virtual size_t Read(std::span<char> out) = 0;
  // False if Read would have to wait for a pipe's writer.
  virtual bool Ready() = 0;
};

// A file, or standard input for "-". `on_read` receives the size of each read.
std::unique_ptr<ByteSource> OpenFile(const std::string& path, std::function<void(size_t)> on_read);

// Bytes in memory, and then those of `rest` if that is not null.
class PrefixedSource final : public ByteSource {
 public:
  explicit PrefixedSource(std::string_view prefix, ByteSource* rest = nullptr)
      : prefix_(prefix), rest_(rest) {}

  size_t Read(std::span<char> out) override;
  bool Ready() override { return !prefix_.empty() || rest_ == nullptr || rest_->Ready(); }

 private:
  std::string_view prefix_;
  ByteSource* rest_;
};

// The wrapped source must outlive these. `name` is for errors.

// Reads every member, and checks each one's checksum.
std::unique_ptr<ByteSource> Gunzip(ByteSource& compressed, std::string name);
// To UTF-8 from an encoding that iconv knows.
std::unique_ptr<ByteSource> Recode(ByteSource& text, const char* encoding, std::string name);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_CONTAINERS_SOURCE_H_
