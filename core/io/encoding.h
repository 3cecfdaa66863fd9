#pragma once

#include <string>

namespace scrim {

/// As UTF-8 with no byte-order mark, from that, UTF-16 or Latin-1. Lines end in "\n" or "\r\n".
std::string decoded_text(std::string bytes);

/// For files of words and numbers: without what a web page, a terminal or joining files adds.
/// No-break spaces become spaces, and minus signs hyphens. Invisible marks and colour codes go.
std::string plain_text(std::string text);

/// Throws InputError.
std::string read_text_file(const std::string& path);

}  // namespace scrim
