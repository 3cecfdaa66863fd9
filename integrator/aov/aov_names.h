#pragma once

#include <algorithm>
#include <string>

namespace scrim {

/// With `_` for every byte that Nuke would change in an AOV's name.
inline std::string safe_name(std::string name) {
    const auto is_unsafe = [](char c) {
        return (c < '0' || c > '9') && (c < 'A' || c > 'Z') && (c < 'a' || c > 'z');
    };
    std::ranges::replace_if(name, is_unsafe, '_');
    return name;
}

}  // namespace scrim
