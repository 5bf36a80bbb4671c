// Open files in the form that RocksDB takes, for engine/base/io/posix_system.cc.
//
// None has a buffer. Those that can be written refuse every use by a forked child, which shares
// them with its parent.

#ifndef ROCKHOP_ENGINE_BASE_IO_POSIX_FILES_H_
#define ROCKHOP_ENGINE_BASE_IO_POSIX_FILES_H_

#include <rocksdb/file_system.h>

#include <memory>
#include <string>

#include "engine/base/io/descriptor.h"

namespace rockhop {

struct OpenFile {
  Descriptor descriptor;
  std::string path;  // For errors.
};

// The failure that `cause`, an errno, stands for.
rocksdb::IOStatus PosixFailure(const std::string& path, int cause);
rocksdb::IOStatus RemovedFailure(const std::string& path);
rocksdb::IOStatus InheritedFailure(const std::string& path);

std::unique_ptr<rocksdb::FSSequentialFile> MakeSequentialFile(OpenFile file);
std::unique_ptr<rocksdb::FSRandomAccessFile> MakeRandomAccessFile(OpenFile file);
// Appends. A sync fails once the file has no name, since nobody could find its bytes.
std::unique_ptr<rocksdb::FSWritableFile> MakeWritableFile(OpenFile file);
std::unique_ptr<rocksdb::FSRandomRWFile> MakeReadWriteFile(OpenFile file);
// `sync` is fsync, or syncfs to reach a folder that cannot be opened.
std::unique_ptr<rocksdb::FSDirectory> MakeDirectory(OpenFile file, int (*sync)(int));

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_BASE_IO_POSIX_FILES_H_
