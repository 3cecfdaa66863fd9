#include "core/io/resources.h"

#include <malloc.h>

#include <filesystem>

#include "tests/support/workspace.h"

namespace scrim {
namespace {

/// With the kernel's files as its documentation of control groups gives them.
MemoryLeft memory_left_with(const std::map<std::string, std::string>& files, uint64_t& reserve) {
    const Workspace root;
    for (const auto& [name, contents] : files) {
        std::filesystem::create_directories(folder_of(root.path(name)));
        root.write(name, contents);
    }
    root.write("proc/meminfo",
               "MemTotal: 64000000 kB\nMemAvailable: 32000000 kB\nSwapTotal: 0 kB\n");
    reserve = mallinfo2().fordblks;
    return memory_left(root.path(""));
}

TEST(MemoryLeft, IsWhatTheTightestGroupAboveTheProcessAllows) {
    const std::map<std::string, std::string> version_2{
        {"proc/self/cgroup", "0::/job/step\n"},
        {"sys/fs/cgroup/job/step/memory.max", "max\n"},
        {"sys/fs/cgroup/job/memory.max", "8000000000\n"},
        {"sys/fs/cgroup/job/memory.current", "7000000000\n"},
        {"sys/fs/cgroup/job/memory.stat", "inactive_file 3000000000\nactive_file 1000000000\n"}};
    // A container sees its own group at the top, under the host's name for it.
    const std::map<std::string, std::string> version_1{
        {"proc/self/cgroup", "5:cpu,cpuacct:/\n4:memory:/docker/1f\n0::/\n"},
        {"sys/fs/cgroup/memory/memory.limit_in_bytes", "8000000000\n"},
        {"sys/fs/cgroup/memory/memory.usage_in_bytes", "7000000000\n"},
        {"sys/fs/cgroup/memory/memory.stat", "inactive_file 1\ntotal_inactive_file 4000000000\n"}};
    for (const auto& files : {version_1, version_2}) {
        uint64_t reserve = 0;
        const MemoryLeft left = memory_left_with(files, reserve);
        EXPECT_EQ(left.at_most, 8'000'000'000);
        EXPECT_NEAR(double(left.now - reserve), 5e9, 1e7);  // The heap's reserve moves a little.
    }
}

}  // namespace
}  // namespace scrim
