#include "engine/base/process/control_groups.h"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <optional>
#include <sstream>
#include <vector>

#include "engine/base/memory/memory.h"

namespace rockhop {
namespace {

namespace fs = std::filesystem;

// One line of mountinfo that mounts a hierarchy of groups.
struct Mount {
  fs::path root;  // The group that appears at `folder`. A container sees only its own.
  fs::path folder;
  bool version2;
  std::string options;  // In version 1, they name the controllers.
};

bool Lists(const std::string& commas, const std::string& item) {
  return ("," + commas + ",").find("," + item + ",") != std::string::npos;
}

// mountinfo writes spaces and backslashes in paths as a backslash and three octal digits.
std::string Unescape(const std::string& text) {
  constexpr size_t kDigits = 3;
  std::string plain;
  for (size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\\' && i + kDigits < text.size()) {
      plain += static_cast<char>(std::strtol(text.substr(i + 1, kDigits).c_str(), nullptr, 8));
      i += kDigits;
    } else {
      plain += text[i];
    }
  }
  return plain;
}

std::vector<Mount> ReadMounts(const fs::path& file) {
  std::vector<Mount> mounts;
  std::ifstream lines(file);
  for (std::string line; std::getline(lines, line);) {
    const size_t dash = line.find(" - ");
    if (dash == std::string::npos) continue;
    std::string skipped, root, folder, type, options;
    std::istringstream(line) >> skipped >> skipped >> skipped >> root >> folder;
    std::istringstream(line.substr(dash)) >> skipped >> type >> skipped >> options;
    if (type == "cgroup" || type == "cgroup2") {
      mounts.push_back({Unescape(root), Unescape(folder), type == "cgroup2", options});
    }
  }
  return mounts;
}

// Nothing for a missing file, and for "max" and -1, which mean no limit.
std::optional<uint64_t> ReadLimit(std::istream&& in) {
  int64_t limit = 0;
  if (in >> limit && limit > 0) return limit;
  return std::nullopt;
}

void LowerMemory(std::optional<uint64_t> bytes, GroupLimits& limits) {
  limits.memory = std::min(limits.memory, bytes.value_or(UINT64_MAX));
}

void LowerCores(std::optional<uint64_t> quota, std::optional<uint64_t> period,
                GroupLimits& limits) {
  if (quota && period) limits.cores = std::min(limits.cores, DivideUp(*quota, *period));
}

void ReadGroup(const fs::path& group, GroupLimits& limits) {
  for (const char* file : {"memory.max", "memory.high", "memory.limit_in_bytes"}) {
    LowerMemory(ReadLimit(std::ifstream(group / file)), limits);
  }
  // Version 1 also tells the limit of ancestors that a container cannot see.
  std::ifstream statistics(group / "memory.stat");
  for (std::string name, value; statistics >> name >> value;) {
    if (name == "hierarchical_memory_limit") {
      LowerMemory(ReadLimit(std::istringstream(value)), limits);
    }
  }
  std::string quota, period;
  std::ifstream(group / "cpu.max") >> quota >> period;
  LowerCores(ReadLimit(std::istringstream(quota)), ReadLimit(std::istringstream(period)), limits);
  LowerCores(ReadLimit(std::ifstream(group / "cpu.cfs_quota_us")),
             ReadLimit(std::ifstream(group / "cpu.cfs_period_us")), limits);
}

void ReadGroupAndAncestors(const Mount& mount, const fs::path& group, GroupLimits& limits) {
  fs::path folder = mount.folder;
  ReadGroup(folder, limits);
  for (const fs::path& part : group.lexically_relative(mount.root)) {
    if (part == "..") return;  // The group lies outside what is mounted.
    folder /= part;
    ReadGroup(folder, limits);
  }
}

}  // namespace

GroupLimits ReadGroupLimits(const std::string& process) {
  GroupLimits limits;
  const std::vector<Mount> mounts = ReadMounts(process + "/mountinfo");
  std::ifstream memberships(process + "/cgroup");
  // Each line is NUMBER:CONTROLLERS:GROUP, without controllers in version 2.
  std::string number, controllers, group;
  while (std::getline(memberships, number, ':') && std::getline(memberships, controllers, ':') &&
         std::getline(memberships, group)) {
    for (const Mount& mount : mounts) {
      const auto both_name = [&](const char* controller) {
        return Lists(controllers, controller) && Lists(mount.options, controller);
      };
      const bool binds =
          mount.version2 ? controllers.empty() : both_name("memory") || both_name("cpu");
      if (binds) ReadGroupAndAncestors(mount, group, limits);
    }
  }
  return limits;
}

}  // namespace rockhop
