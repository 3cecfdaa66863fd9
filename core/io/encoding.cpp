#include "core/io/encoding.h"

#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>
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

/// The length of the oddity that `text` starts with, or 0, and what stands for it.
std::pair<size_t, std::string_view> oddity_at(std::string_view text) {
    using namespace std::string_view_literals;
    constexpr auto twins =
        std::to_array<std::pair<std::string_view, std::string_view>>({{"\u00a0", " "},
                                                                      {"\u202f", " "},
                                                                      {"\u2212", "-"},
                                                                      {"\u200b", ""},
                                                                      {"\ufeff", ""},
                                                                      {"\x1a", ""},
                                                                      {"\0"sv, ""}});
    for (const auto& [odd, plain] : twins) {
        if (text.starts_with(odd)) return {odd.size(), plain};
    }
    if (!text.starts_with("\x1b[")) return {};
    const size_t end = text.find_first_not_of("0123456789;", 2);
    return {end < text.size() && text[end] == 'm' ? end + 1 : 0, ""};
}

/// After the last line that holds no backslash, or 0.
size_t end_of_whole_lines(std::string_view text) {
    for (text = text.substr(0, text.rfind('\n') + 1); !text.empty();) {
        const size_t start = text.substr(0, text.size() - 1).rfind('\n') + 1;
        if (text.find('\\', start) == std::string_view::npos) break;
        text = text.substr(0, start);
    }
    return text.size();
}

}  // namespace

std::string plain_text(std::string text) {
    const auto may_be_odd = [](uint8_t byte) {
        return byte >= 0x80 || byte == 0 || byte == 0x1a || byte == 0x1b;
    };
    uint8_t has_oddities = 0;  // Most files have none, and this loop is vectorised.
    for (const char byte : text) has_oddities |= uint8_t(may_be_odd(byte));
    if (has_oddities == 0) return text;
    auto kept = text.begin();
    for (auto next = kept; next != text.end();) {
        const auto [length, plain] = may_be_odd(*next) ? oddity_at({next, text.end()})
                                                       : std::pair<size_t, std::string_view>();
        if (length == 0) *kept++ = *next++;
        kept = std::ranges::copy(plain, kept).out;
        next += std::ptrdiff_t(length);
    }
    text.erase(kept, text.end());
    return text;
}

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

void read_text_in_blocks(const std::string& path, const std::function<void(std::string)>& take,
                         size_t block_size) {
    std::error_code error;
    uintmax_t left = std::filesystem::file_size(path, error);
    std::ifstream file(path, std::ios::binary);
    std::array<char, 4> start{};
    if (error || left <= block_size || !file.read(start.data(), start.size()).seekg(0) ||
        std::ranges::count(start, '\0') > 0)  // Only UTF-16 has those.
        return take(read_text_file(path));
    for (std::string bytes; left > 0;) {
        const size_t kept = bytes.size(), more = std::min<uintmax_t>(left, block_size);
        bytes.resize(kept + more);
        if (!file.read(&bytes[kept], std::streamsize(more)))
            throw InputError({path}, "cannot read the file");
        left -= more;
        const size_t end = left > 0 ? end_of_whole_lines(bytes) : bytes.size();
        if (end > 0) take(decoded_text(bytes.substr(0, end)));
        bytes.erase(0, end);
    }
}

}  // namespace scrim
