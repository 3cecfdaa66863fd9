#include "core/io/resources.h"

#include <malloc.h>
#include <sys/resource.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <limits>
#include <optional>

namespace scrim {
namespace {

constexpr uint64_t no_limit = std::numeric_limits<int64_t>::max();

/// From a file of the kernel's: the number after `key`, or else its first word.
std::optional<uint64_t> kernel_figure(const std::string& path, const std::string& key = "") {
    std::ifstream file(path);
    for (std::string word; !key.empty() && file >> word && word != key;) {
    }
    uint64_t figure = 0;
    return file >> figure ? std::optional(figure) : std::nullopt;
}

uint64_t left_of(uint64_t limit, uint64_t used) { return limit - std::min(limit, used); }

uint64_t soft_limit(int resource) {
    rlimit limit{};
    return getrlimit(resource, &limit) == 0 ? std::min<uint64_t>(limit.rlim_cur, no_limit)
                                            : no_limit;
}

/// A group's limit holds for those under it. Cached files count as used, but give way.
MemoryLeft left_in_group(const std::string& mount, std::filesystem::path group, bool is_version_1) {
    MemoryLeft left{no_limit, no_limit};
    for (;; group = group.parent_path()) {
        const std::string files = mount + group.string() + "/memory.";
        if (const auto limit = kernel_figure(files + (is_version_1 ? "limit_in_bytes" : "max"))) {
            uint64_t used =
                kernel_figure(files + (is_version_1 ? "usage_in_bytes" : "current")).value_or(0);
            const std::string prefix = is_version_1 ? "total_" : "";
            for (const char* key : {"active_file", "inactive_file"})
                used = left_of(used, kernel_figure(files + "stat", prefix + key).value_or(0));
            left = {std::min(left.at_most, *limit), std::min(left.now, left_of(*limit, used))};
        }
        if (!group.has_relative_path()) return left;
    }
}

/// Its lines are ID:CONTROLLERS:PATH, with no controllers in version 2.
MemoryLeft left_in_groups(const std::string& root) {
    MemoryLeft left{no_limit, no_limit};
    std::ifstream file(root + "/proc/self/cgroup");
    for (std::string id, kind, group; std::getline(file, id, ':') &&
                                      std::getline(file, kind, ':') && std::getline(file, group);) {
        if (!kind.empty() && kind != "memory") continue;
        const MemoryLeft here = left_in_group(
            std::string(root).append("/sys/fs/cgroup/").append(kind), group, !kind.empty());
        left = {std::min(left.at_most, here.at_most), std::min(left.now, here.now)};
    }
    return left;
}

}  // namespace

MemoryLeft memory_left(const std::string& root) {
    const auto of_machine = [&](const char* key, uint64_t unknown) {
        return 1024 * kernel_figure(root + "/proc/meminfo", key).value_or(unknown / 1024);
    };
    // What the allocator holds in reserve will be used again.
    const uint64_t reserve = mallinfo2().fordblks;
    const auto used = [&](const char* key) {
        return left_of(1024 * kernel_figure(root + "/proc/self/status", key).value_or(0), reserve);
    };
    const uint64_t to_map = std::min(left_of(soft_limit(RLIMIT_AS), used("VmSize:")),
                                     left_of(soft_limit(RLIMIT_DATA), used("VmData:")));
    const MemoryLeft group = left_in_groups(root);
    const uint64_t all =
        std::min(group.at_most, of_machine("MemTotal:", no_limit)) + of_machine("SwapTotal:", 0);
    const uint64_t unused = std::min(group.now, of_machine("MemAvailable:", no_limit)) + reserve;
    return {std::min(to_map, left_of(all, used("RssAnon:"))), std::min(to_map, unused)};
}

void release_free_memory() { malloc_trim(0); }

uint64_t disk_left(const std::string& path) {
    std::error_code error;
    const std::filesystem::space_info disk = std::filesystem::space(
        std::filesystem::weakly_canonical(std::filesystem::absolute(path, error), error)
            .parent_path(),
        error);
    // Some network disks give no size.
    return error || disk.capacity == 0 ? no_limit : disk.available;
}

uint64_t largest_file() { return soft_limit(RLIMIT_FSIZE); }

std::string format_bytes(uint64_t bytes) {
    if (bytes < 10'000'000) return std::to_string(bytes / 1000) + " kB";
    return std::to_string(bytes / 1'000'000) + " MB";
}

}  // namespace scrim
