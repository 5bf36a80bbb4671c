#include <algorithm>
#include <filesystem>

#include "tests/support/fault_system.h"
#include "tests/support/folder.h"

namespace rockhop::test {

struct Disk::Node {
  using Entries = std::map<std::string, File>;

  bool folder = false;
  std::string bytes;
  std::string synced_bytes;
  Entries entries;
  Entries synced_entries;
  std::vector<Entries> unsynced;  // Atomic changes. A null file removes the name.

  static void Apply(const Entries& change, Entries& to) {
    for (const auto& [name, file] : change) {
      if (file) {
        to[name] = file;
      } else {
        to.erase(name);
      }
    }
  }
  void Change(const Entries& change) {
    Apply(change, entries);
    unsynced.push_back(change);
  }
};

namespace {

std::string SurvivingBytes(const Disk::Node& file, std::mt19937_64* random) {
  if (random == nullptr || file.bytes == file.synced_bytes || (*random)() % 5 == 0)
    return file.synced_bytes;
  std::string bytes = file.bytes;
  const size_t safe = std::ranges::mismatch(bytes, file.synced_bytes).in1 - bytes.begin();
  const auto place = [&] { return safe + (*random)() % (bytes.size() - safe + 1); };
  if ((*random)() % 2 == 0) bytes.resize(place());
  if ((*random)() % 2 == 0) {
    const bool zeros = (*random)() % 2 == 0;
    const size_t from = place();
    for (size_t i = from, end = place(); i < std::max(end, std::min(from + 1, bytes.size())); ++i) {
      bytes[i] = zeros ? '\0' : static_cast<char>((*random)());
    }
  }
  return bytes;
}

void AddSurvivors(const Disk::Node& folder, const std::string& path, std::mt19937_64* random,
                  DiskImage& image) {
  Disk::Node::Entries entries = folder.synced_entries;
  for (const auto& change : folder.unsynced) {
    if (random != nullptr && (*random)() % 2 == 0) Disk::Node::Apply(change, entries);
  }
  for (const auto& [name, file] : entries) {
    image[path + name] = file->folder ? std::nullopt : std::optional(SurvivingBytes(*file, random));
    if (file->folder) AddSurvivors(*file, path + name + "/", random, image);
  }
}

}  // namespace

void WriteImage(const DiskImage& image, const std::string& folder) {
  for (const auto& [name, bytes] : image) {
    const std::filesystem::path path = std::filesystem::path(folder) / name;
    if (bytes) {
      WriteFile(path, *bytes);
    } else {
      std::filesystem::create_directory(path);
    }
  }
}

Disk::Disk(std::string root) : root_(std::move(root)), top_(std::make_shared<Node>()) {
  top_->folder = true;
}

std::pair<Disk::File, std::string> Disk::Parent(const std::string& path) const {
  std::pair<File, std::string> place;
  for (const auto& part :
       std::filesystem::path(path).lexically_normal().lexically_relative(root_)) {
    if (part == "..") return {};
    if (part.empty()) continue;
    if (place.first && !place.first->entries.contains(place.second)) return {};
    place = {place.first ? place.first->entries.at(place.second) : top_, part};
  }
  return place;
}

Disk::File Disk::Open(const std::string& path, bool folder) {
  const auto [parent, name] = Parent(path);
  if (!parent || name == ".") return parent;
  if (!parent->entries.contains(name))
    parent->Change({{name, std::make_shared<Node>(Node{folder})}});
  return parent->entries.at(name);
}

void Disk::Link(const std::string& from, const std::string& to, bool keep_old) {
  const auto [old_parent, old_name] = Parent(from);
  const auto [parent, name] = Parent(to);
  if (!parent) return;
  Node::Entries change{{name, Open(from, false)}};
  if (!keep_old) {
    if (parent == old_parent) {
      change[old_name] = nullptr;
    } else {
      Remove(from);
    }
  }
  parent->Change(change);
}

void Disk::Exchange(const std::string& one, const std::string& other) {
  const auto [parent, name] = Parent(one);
  if (parent) parent->Change({{name, Open(other, true)}, {Parent(other).second, Open(one, true)}});
}

void Disk::Remove(const std::string& path) {
  if (const auto [parent, name] = Parent(path); parent) parent->Change({{name, nullptr}});
}

void Disk::Append(const File& file, std::string_view bytes) {
  if (file) file->bytes += bytes;
}

void Disk::Truncate(const File& file, size_t size) {
  if (file) file->bytes.resize(size);
}

void Disk::Sync(const File& file) {
  if (!file) return;
  file->synced_bytes = file->bytes;
  file->synced_entries = file->entries;
  file->unsynced.clear();
}

DiskImage Disk::AfterPowerLoss(std::mt19937_64* random) const {
  DiskImage image;
  AddSurvivors(*top_, "", random, image);
  return image;
}

}  // namespace rockhop::test
