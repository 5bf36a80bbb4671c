#include "engine/fronts/sqlite/schema_stamp.h"

#include <fcntl.h>
#include <sys/stat.h>

#include "engine/base/coding.h"

namespace rockhop::sqlite {
namespace {

// A file's number can be used again, but not with the same time of birth.
uint64_t IdentityOf(const std::string& file) {
  struct statx about {};
  if (statx(AT_FDCWD, file.c_str(), 0, STATX_INO | STATX_BTIME, &about) != 0) return 0;
  return Hash(
      fmt::format("{} {} {}", about.stx_ino, about.stx_btime.tv_sec, about.stx_btime.tv_nsec));
}

// Counts all objects that a statement made, and hashes the oldest `hashed` of them.
SchemaStamp ReadStamp(sqlite3* db, const Definition& table, const std::string& file,
                      uint64_t hashed) {
  SchemaStamp stamp;
  stamp.file_identity = IdentityOf(file);
  Statement version(db, "PRAGMA " + table.Qualified("schema_version"));
  if (version.Step()) stamp.version = version.Integer(0);
  Statement objects(db, fmt::format("SELECT rowid || ' ' || rootpage || ' ' || sql FROM {} WHERE "
                                    "substr(name, 1, 7) <> 'sqlite_' ORDER BY rowid",
                                    table.Qualified("sqlite_master")));
  for (; objects.Step(); ++stamp.objects) {
    if (stamp.objects < hashed) stamp.objects_hash = Hash(objects.Text(0), stamp.objects_hash);
  }
  return stamp;
}

}  // namespace

SchemaStamp SchemaStamp::Take(sqlite3* db, const Definition& table, const std::string& file) {
  return ReadStamp(db, table, file, UINT64_MAX);
}

// Each statement raises the version by one and adds at most one object. So if the two have risen
// alike, every statement added one.
bool SchemaStamp::Covers(sqlite3* db, const Definition& table, const std::string& file) const {
  const SchemaStamp now = ReadStamp(db, table, file, objects);
  return now.file_identity == file_identity && now.objects >= objects &&
         now.objects_hash == objects_hash && now.version - version == now.objects - objects;
}

std::string StoredStamp::Encode() const {
  std::string bytes;
  for (const uint64_t field : {schema.file_identity, schema.version, schema.objects,
                               schema.objects_hash, index_identity, position}) {
    PutFixed(bytes, field);
  }
  PutFixed(bytes, Hash(bytes));
  return bytes;
}

std::optional<StoredStamp> StoredStamp::Decode(std::string_view bytes) {
  StoredStamp stamp;
  if (bytes.size() != stamp.Encode().size()) return std::nullopt;
  Decoder in(bytes, "a schema's stamp");
  SchemaStamp& schema = stamp.schema;
  for (uint64_t* field : {&schema.file_identity, &schema.version, &schema.objects,
                          &schema.objects_hash, &stamp.index_identity, &stamp.position}) {
    *field = in.Fixed<uint64_t>();
  }
  return stamp.Encode() == bytes ? std::optional(stamp) : std::nullopt;
}

}  // namespace rockhop::sqlite
