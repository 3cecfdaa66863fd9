#include "core/io/encoding.h"

#include <algorithm>
#include <numeric>

#include "core/io/file.h"
#include "core/io/text.h"

namespace scrim {
namespace {

void append_utf8(uint32_t code, std::string& text) {
    const int more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    text += char((more == 0 ? 0 : 0xff80 >> more) | code >> (6 * more));
    for (int left = more - 1; left >= 0; --left) text += char(0x80 | (code >> (6 * left) & 0x3f));
}

std::string from_utf16(std::string_view bytes, bool is_big_endian) {
    const auto unit = [&](size_t at) {
        return uint32_t(uint8_t(bytes[at + int(is_big_endian)]) |
                        uint8_t(bytes[at + int(!is_big_endian)]) << 8);
    };
    std::string text;
    for (size_t at = 0; at + 1 < bytes.size(); at += 2) {
        uint32_t code = unit(at);
        if ((code & 0xfc00) == 0xd800 && at + 3 < bytes.size())
            code = 0x10000 + ((code & 0x3ff) << 10 | (unit(at += 2) & 0x3ff));
        append_utf8(code, text);
    }
    return text;
}

bool is_utf8(std::string_view text) {
    if (std::reduce(text.begin(), text.end(), uint8_t{0},
                    [](uint8_t a, uint8_t b) { return uint8_t(a | b); }) < 0x80)
        return true;
    for (size_t length = 0; !text.empty(); text.remove_prefix(length)) {
        length = utf8_length(text);
        if (length == 0) return false;
    }
    return true;
}

}  // namespace

std::string decoded_text(std::string bytes) {
    // Without a mark, UTF-16 shows in the zero byte of its first letter.
    const bool is_big_endian = bytes.starts_with("\xFE\xFF") || (bytes.size() > 1 && bytes[0] == 0);
    if (is_big_endian || bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[1] == 0)) {
        bytes = from_utf16(bytes, is_big_endian);
    } else if (!is_utf8(bytes)) {
        std::string text;
        for (const char letter : bytes) append_utf8(uint8_t(letter), text);
        bytes = std::move(text);
    }
    if (bytes.starts_with("\xEF\xBB\xBF")) bytes.erase(0, 3);
    if (bytes.find('\n') == std::string::npos) std::ranges::replace(bytes, '\r', '\n');
    return bytes;
}

std::string read_text_file(const std::string& path) { return decoded_text(read_file(path)); }

}  // namespace scrim
