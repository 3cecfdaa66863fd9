#pragma once

#include <cstdint>
#include <string>

#include "scrim/export.h"

namespace scrim {

/// A file, and enough about it to tell whether it has changed since.
struct SCRIM_API FileStamp {
    std::string path;
    int64_t nanoseconds = 0, bytes = -1;
    uint64_t inode = 0;  // Two saves can fall in one tick of the clock.

    static FileStamp of(const std::string& path);
    bool is_current() const { return *this == of(path); }
    bool operator==(const FileStamp&) const = default;
};

}  // namespace scrim
