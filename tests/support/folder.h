#ifndef ROCKHOP_TESTS_SUPPORT_FOLDER_H_
#define ROCKHOP_TESTS_SUPPORT_FOLDER_H_

#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <stdexcept>
#include <string>
#include <string_view>

namespace rockhop::test {

// A new folder, removed with all that it holds at the end of the scope.
class TempFolder {
 public:
  TempFolder() : path_(Parent() / "rockhop-test-XXXXXX") {
    if (mkdtemp(path_.data()) == nullptr) throw std::runtime_error("cannot make " + path_);
  }
  TempFolder(const TempFolder&) = delete;
  ~TempFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  const std::string& path() const { return path_; }
  std::string operator/(std::string_view name) const { return std::filesystem::path(path_) / name; }

  // In memory if possible: the fault tests make thousands of indexes.
  static std::filesystem::path Parent() {
    return access("/dev/shm", W_OK) == 0 ? "/dev/shm" : std::filesystem::temp_directory_path();
  }

 private:
  std::string path_;
};

inline void WriteFile(const std::string& path, std::string_view bytes) {
  std::ofstream(path, std::ios::binary)
      .write(bytes.data(), static_cast<std::streamsize>(bytes.size()));
}

inline void CopyFolder(const std::string& from, const std::string& to) {
  std::filesystem::remove_all(to);
  std::filesystem::copy(from, to, std::filesystem::copy_options::recursive);
}

}  // namespace rockhop::test

#endif  // ROCKHOP_TESTS_SUPPORT_FOLDER_H_
