#ifndef ROCKHOP_TESTS_SUPPORT_ARROW_TABLE_H_
#define ROCKHOP_TESTS_SUPPORT_ARROW_TABLE_H_

#include <algorithm>
#include <cerrno>
#include <deque>
#include <string>
#include <vector>

#include "rockhop/arrow_abi.h"

namespace rockhop::test {

// Columns in memory, as an Arrow stream whose batches are slices of them.
class ArrowTable {
 public:
  ArrowTable(int64_t rows, int64_t batch_rows) : rows_(rows), batch_rows_(batch_rows) {}

  // `buffers` starts with the validity bits, which may be empty.
  void Add(std::string name, std::string format, std::vector<std::string> buffers) {
    Column& column =
        columns_.emplace_back(Column{std::move(name), std::move(format), std::move(buffers)});
    for (const std::string& buffer : column.buffers) column.addresses.push_back(buffer.data());
    if (column.buffers[0].empty()) column.addresses[0] = nullptr;
    column.schema = {.format = column.format.c_str(), .name = column.name.c_str()};
    column.array = {.length = rows_,
                    .null_count = -1,
                    .n_buffers = std::ssize(column.buffers),
                    .buffers = column.addresses.data()};
    schemas_.push_back(&column.schema);
    arrays_.push_back(&column.array);
  }

  template <class T>
  static std::string Bytes(const std::vector<T>& values) {
    return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)};
  }

  void AddText(std::string name, const std::vector<std::string>& values,
               std::string validity = "") {
    std::vector<int32_t> offsets = {0};
    std::string bytes;
    for (const std::string& value : values)
      offsets.push_back(static_cast<int32_t>((bytes += value).size()));
    Add(std::move(name), "u", {std::move(validity), Bytes(offsets), bytes});
  }

  void FailAtTheEnd() { fails_ = true; }
  // Of the structs that it has given out.
  int unreleased() const { return unreleased_; }

  ArrowArrayStream Stream() {
    next_ = 0;
    ++unreleased_;
    return {GetSchema, GetNext, GetLastError, Release<ArrowArrayStream>, this};
  }

 private:
  struct Column {
    std::string name;
    std::string format;
    std::vector<std::string> buffers;
    std::vector<const void*> addresses;
    ArrowSchema schema;
    ArrowArray array;
  };

  template <class Struct>
  static ArrowTable& Of(Struct* given) {
    return *static_cast<ArrowTable*>(given->private_data);
  }
  template <class Struct>
  static void Release(Struct* given) {
    --Of(given).unreleased_;
    given->release = nullptr;
  }
  static const char* GetLastError(ArrowArrayStream* /*stream*/) { return "the producer broke"; }

  static int GetSchema(ArrowArrayStream* stream, ArrowSchema* out) {
    ArrowTable& table = Of(stream);
    ++table.unreleased_;
    *out = {.format = "+s",
            .n_children = std::ssize(table.schemas_),
            .children = table.schemas_.data(),
            .release = Release<ArrowSchema>,
            .private_data = &table};
    return 0;
  }

  static int GetNext(ArrowArrayStream* stream, ArrowArray* out) {
    ArrowTable& table = Of(stream);
    *out = {};
    if (table.next_ == table.rows_) return table.fails_ ? EIO : 0;
    ++table.unreleased_;
    *out = {.length = std::min(table.batch_rows_, table.rows_ - table.next_),
            .offset = table.next_,
            .n_children = std::ssize(table.arrays_),
            .children = table.arrays_.data(),
            .release = Release<ArrowArray>,
            .private_data = &table};
    table.next_ += out->length;
    return 0;
  }

  int64_t rows_;
  int64_t batch_rows_;
  int64_t next_ = 0;
  bool fails_ = false;
  int unreleased_ = 0;
  std::deque<Column> columns_;
  std::vector<ArrowSchema*> schemas_;
  std::vector<ArrowArray*> arrays_;
};

}  // namespace rockhop::test

#endif  // ROCKHOP_TESTS_SUPPORT_ARROW_TABLE_H_
