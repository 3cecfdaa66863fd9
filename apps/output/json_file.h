#pragma once

#include <nlohmann/json.hpp>

#include "core/io/file.h"

namespace scrim {

/// Bytes that are not UTF-8, as a file's name may have, are replaced.
inline void write_json(const std::string& path, const nlohmann::json& json) {
    write_file(path, json.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + "\n");
}

}  // namespace scrim
