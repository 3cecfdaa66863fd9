// How much more memory and disk this process can have, in bytes.
#pragma once

#include <cstdint>
#include <string>

namespace scrim {

struct MemoryLeft {
    uint64_t at_most;  // Under its limits, if other programs gave up all that they hold.
    uint64_t now;
};

/// Under `ulimit`, control groups and the machine's size. `root` holds proc and sys.
MemoryLeft memory_left(const std::string& root = "");

/// Gives the system back what was freed in small pieces, so that large arrays can have it.
void release_free_memory();

/// On the disk that would hold this file.
uint64_t disk_left(const std::string& path);

/// Under `ulimit -f`.
uint64_t largest_file();

/// As in "120 MB".
std::string format_bytes(uint64_t bytes);

}  // namespace scrim
