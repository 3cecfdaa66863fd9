#pragma once

#include <functional>
#include <string>

namespace scrim {

/// As UTF-8 with no byte-order mark, from that, UTF-16 or Latin-1. Lines end in "\n" or "\r\n".
std::string decoded_text(std::string bytes);

/// For files of words and numbers: without what a web page, a terminal or joining files adds.
/// No-break spaces become spaces, and minus signs hyphens. Invisible marks and colour codes go.
std::string plain_text(std::string text);

/// Throws InputError.
std::string read_text_file(const std::string& path);

/// The same in blocks of whole lines, so that a large file is never held at once. No block ends
/// with a line that a backslash may continue.
void read_text_in_blocks(const std::string& path, const std::function<void(std::string)>& take,
                         size_t block_size = size_t{1} << 24);

}  // namespace scrim
