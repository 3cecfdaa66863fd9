#include "scene/formats/gltf/uri.h"

#include <charconv>

#include "core/io/text.h"

namespace scrim::gltf {
namespace {

/// A % that no two digits follow stands for itself.
std::string percent_decoded(std::string_view text) {
    std::string decoded;
    decoded.reserve(text.size());
    for (size_t at = 0; at < text.size(); ++at) {
        uint8_t code = 0;
        const char* digits = text.data() + at + 1;
        const bool is_escape = text[at] == '%' && at + 2 < text.size() &&
                               std::from_chars(digits, digits + 2, code, 16).ptr == digits + 2;
        decoded += is_escape ? char(code) : text[at];
        at += is_escape ? 2 : 0;
    }
    return decoded;
}

std::string base64_decoded(std::string_view text, const Json& uri) {
    static constexpr int8_t invalid = -1, skipped = -2;
    static constexpr auto values = [] {
        constexpr std::string_view letters =
            "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
        std::array<int8_t, 256> table{};
        table.fill(invalid);
        for (size_t value = 0; value < letters.size(); ++value)
            table[uint8_t(letters[value])] = int8_t(value);
        for (const char letter : std::string_view("= \r\n")) table[uint8_t(letter)] = skipped;
        return table;
    }();
    std::string bytes;
    bytes.reserve(text.size() / 4 * 3 + 2);
    uint32_t bits = 0;
    int held = 0;
    for (const char letter : text) {
        const int8_t value = values[uint8_t(letter)];
        if (value == invalid) uri.fail("is not in base64");
        if (value == skipped) continue;
        bits = bits << 6 | uint8_t(value);
        if ((held += 6) >= 8) bytes += char(bits >> (held -= 8));
    }
    return bytes;
}

}  // namespace

std::optional<std::string> data_in(const Json& uri) {
    const std::string_view text = uri.text();
    if (lowercase(text.substr(0, 5)) != "data:") return std::nullopt;
    const size_t comma = text.find(',');
    if (comma == std::string_view::npos) uri.fail("has no comma before its data");
    std::string data = percent_decoded(text.substr(comma + 1));
    return text.substr(0, comma).ends_with(";base64") ? base64_decoded(data, uri) : data;
}

std::string relative_path_in(const Json& uri) {
    const std::string& text = uri.text();
    std::string path = percent_decoded(text);
    const bool has_scheme = text.find(':') < text.find_first_of("/\\");
    if (has_scheme || path.starts_with('/') || path.starts_with('\\') ||
        path.find('\0') != std::string::npos)
        uri.fail("is " + in_quotes(text) +
                 "; Scrim reads only relative paths and data URIs, and fetches nothing from a "
                 "network");
    return path;
}

}  // namespace scrim::gltf
