#include "engine/base/process/control_groups.h"

#include <gtest/gtest.h>

#include "tests/support/folder.h"

namespace rockhop::test {
namespace {

class ControlGroups : public testing::Test {
 protected:
  void Write(const std::string& name, std::string_view text) {
    std::filesystem::create_directories(std::filesystem::path(folder_ / name).parent_path());
    WriteFile(folder_ / name, text);
  }
  void Mount(const std::string& root, const std::string& at, const std::string& type_and_options) {
    mounts_ +=
        "35 24 0:30 " + root + " " + (folder_ / at) + " rw shared:9 - " + type_and_options + "\n";
  }
  std::pair<uint64_t, uint64_t> MemoryAndCores(std::string_view memberships) {
    Write("mountinfo", mounts_);
    Write("cgroup", memberships);
    const GroupLimits limits = ReadGroupLimits(folder_.path());
    return {limits.memory, limits.cores};
  }

  TempFolder folder_;
  std::string mounts_;
};

using Limits = std::pair<uint64_t, uint64_t>;

TEST_F(ControlGroups, Version2TakesTheTightestAncestor) {
  Mount("/", "my\\040groups", "cgroup2 cgroup2 rw");
  Write("my groups/pod/memory.max", "4096\n");
  Write("my groups/pod/cpu.max", "250000 100000\n");
  Write("my groups/pod/app/memory.max", "max\n");
  Write("my groups/pod/app/cpu.max", "max 100000\n");
  Write("my groups/other/memory.high", "1024\n");
  EXPECT_EQ(MemoryAndCores("0::/pod/app\n"), Limits(4096, 3));
  EXPECT_EQ(MemoryAndCores("0::/other\n"), Limits(1024, UINT64_MAX));
}

TEST_F(ControlGroups, Version1HasAHierarchyForEachController) {
  Mount("/", "memory", "cgroup cgroup rw,memory");
  Mount("/", "cpu,cpuacct", "cgroup cgroup rw,cpu,cpuacct");
  Write("memory/jobs/memory.limit_in_bytes", "8192\n");
  Write("memory/jobs/7/memory.limit_in_bytes", "9223372036854771712\n");
  Write("memory/batch/memory.limit_in_bytes", "1\n");
  Write("cpu,cpuacct/batch/cpu.cfs_quota_us", "50000\n");
  Write("cpu,cpuacct/batch/cpu.cfs_period_us", "100000\n");
  Write("cpu,cpuacct/batch/7/cpu.cfs_quota_us", "-1\n");
  Write("cpu,cpuacct/batch/7/cpu.cfs_period_us", "100000\n");
  EXPECT_EQ(MemoryAndCores("5:cpuset:/x\n4:cpu,cpuacct:/batch/7\n3:memory:/jobs/7\n0::/\n"),
            Limits(8192, 1));
}

TEST_F(ControlGroups, AContainerSeesOnlyItsOwnGroup) {
  Mount("/docker/abc", "memory", "cgroup cgroup ro,memory");
  Write("memory/memory.limit_in_bytes", "9223372036854771712\n");
  Write("memory/memory.stat", "cache 7\nhierarchical_memory_limit 2048\n");
  EXPECT_EQ(MemoryAndCores("3:memory:/docker/abc\n"), Limits(2048, UINT64_MAX));
}

TEST_F(ControlGroups, WithoutThemNothingIsLimited) {
  EXPECT_EQ(MemoryAndCores(""), Limits(UINT64_MAX, UINT64_MAX));
}

}  // namespace
}  // namespace rockhop::test
