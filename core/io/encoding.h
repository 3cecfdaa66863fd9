#pragma once

#include <string>

namespace scrim {

/// As UTF-8 with no byte-order mark, from that, UTF-16 or Latin-1. Lines end in "\n" or "\r\n".
std::string decoded_text(std::string bytes);

/// Throws InputError.
std::string read_text_file(const std::string& path);

}  // namespace scrim
