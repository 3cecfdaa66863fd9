#pragma once

#include <filesystem>

namespace scrim {

/// A file that ships with Scrim. It is found from the program, so an install can be moved.
inline std::filesystem::path data_file(const std::string& name) {
    return std::filesystem::read_symlink("/proc/self/exe").parent_path().parent_path() /
           "share/scrim" / name;
}

}  // namespace scrim
