#include "core/io/text.h"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <numeric>

namespace scrim {
namespace {

char to_lower(char c) { return c >= 'A' && c <= 'Z' ? char(c - 'A' + 'a') : c; }
bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

template <class Number>
std::optional<Number> parse(std::string_view text) {
    if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
    Number value{};
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
    return value;
}

std::string plain_form(std::string_view name) {
    std::string plain = lowercase(name);
    std::erase(plain, '_');
    return plain;
}

size_t edit_distance(std::string_view a, std::string_view b) {
    std::vector<size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : a) {
        size_t diagonal = row[0]++;
        for (size_t i = 1; i < row.size(); ++i) {
            const size_t replaced = diagonal + (letter == b[i - 1] ? 0 : 1);
            diagonal = row[i];
            row[i] = std::min({replaced, row[i] + 1, row[i - 1] + 1});
        }
    }
    return row.back();
}

}  // namespace

std::optional<double> parse_number(std::string_view text) {
    const std::optional<double> value = parse<double>(text);
    return value && std::isfinite(float(*value)) ? value : std::nullopt;
}

std::optional<int64_t> parse_integer(std::string_view text) { return parse<int64_t>(text); }

bool spells_nan(std::string_view word) {
    const std::string lower = lowercase(word.substr(word.starts_with('-') ? 1 : 0));
    return lower == "nan" || lower.starts_with("nan(") || lower.starts_with("1.#ind") ||
           lower.starts_with("1.#qnan");
}

bool has_decimal_comma(std::string_view word) {
    const size_t comma = word.find(',');
    return comma != std::string_view::npos && comma > 0 && comma + 1 < word.size() &&
           parse_number(std::string(word).replace(comma, 1, ".")).has_value();
}

std::string not_a_number(std::string_view word) {
    return in_quotes(word) + (has_decimal_comma(word)
                                  ? " has a decimal comma; write it with a point"
                                  : " is not a finite number");
}

std::string format_number(float value) {
    std::array<char, 64> buffer{};
    const bool is_plain = std::abs(value) >= 1e-4F && std::abs(value) < 1e10F;
    const auto style = is_plain ? std::chars_format::fixed : std::chars_format::general;
    return {buffer.data(), std::to_chars(buffer.begin(), buffer.end(), value, style).ptr};
}

std::string format_rounded(double value, int digits) {
    std::array<char, 32> buffer{};
    return {
        buffer.data(),
        std::to_chars(buffer.begin(), buffer.end(), value, std::chars_format::general, digits).ptr};
}

std::string counted(size_t count, const std::string& noun) {
    return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

size_t utf8_length(std::string_view text) {
    const auto first = uint8_t(text.front());
    if (first < 0x80) return 1;
    const auto length = size_t(std::countl_one(first));
    if (length < 2 || length > 4 || length > text.size()) return 0;
    uint32_t code = first & (0x7f >> length);
    for (const char next : text.substr(1, length - 1)) {
        if ((next & 0xc0) != 0x80) return 0;
        code = code << 6 | (next & 0x3f);
    }
    const uint32_t smallest = std::array{0x80, 0x800, 0x10000}[length - 2];
    const bool is_surrogate = code >= 0xd800 && code < 0xe000;
    return code >= smallest && code <= 0x10ffff && !is_surrogate ? length : 0;
}

std::string_view take_word(std::string_view& text) {
    const char* const start = std::find_if_not(text.begin(), text.end(), is_space);
    const char* const end = std::find_if(start, text.end(), is_space);
    text = {end, text.end()};
    return {start, end};
}

std::string_view trimmed(std::string_view text) {
    while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
    while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
    return text;
}

std::vector<std::string_view> split(std::string_view text, std::string_view separators) {
    std::vector<std::string_view> parts;
    for (size_t start = text.find_first_not_of(separators); start != std::string_view::npos;) {
        const size_t end = text.find_first_of(separators, start);
        parts.push_back(text.substr(start, end - start));
        start = text.find_first_not_of(separators, end);
    }
    return parts;
}

std::string join(const std::vector<std::string>& words, std::string_view separator) {
    std::string joined;
    for (const std::string& word : words) {
        if (&word != words.data()) joined += separator;
        joined += word;
    }
    return joined;
}

std::string lowercase(std::string_view text) {
    std::string lower(text);
    std::ranges::transform(lower, lower.begin(), to_lower);
    return lower;
}

std::string in_quotes(std::string_view text) {
    constexpr size_t longest = 200;
    std::string shown(text.substr(0, longest));
    std::ranges::replace_if(
        shown, [](char c) { return uint8_t(c) < ' '; }, '?');
    return '"' + shown + (text.size() > longest ? "...\"" : "\"");
}

std::string shell_literal(const std::string& text) {
    std::string quoted = "'";
    for (const char letter : text)
        quoted += letter == '\'' ? std::string(R"('\'')") : std::string(1, letter);
    return quoted + "'";
}

std::string listed(const std::vector<std::string>& names) {
    constexpr size_t most = 16;
    std::vector<std::string> shown(names.begin(),
                                   names.begin() + ptrdiff_t(std::min(names.size(), most)));
    std::ranges::transform(shown, shown.begin(), in_quotes);
    return join(shown) +
           (names.size() > most ? " and " + std::to_string(names.size() - most) + " more" : "");
}

// Loading calls this for every pair of a parameter and a property, so it makes no copies.
bool same_name(std::string_view a, std::string_view b) {
    for (size_t i = 0, j = 0;; ++i, ++j) {
        while (i < a.size() && a[i] == '_') ++i;
        while (j < b.size() && b[j] == '_') ++j;
        if (i == a.size() || j == b.size()) return i == a.size() && j == b.size();
        if (to_lower(a[i]) != to_lower(b[j])) return false;
    }
}

std::string suggestion(std::string_view name, const std::vector<std::string>& known) {
    const std::string wanted = plain_form(name);
    size_t least = std::max<size_t>(2, wanted.size() / 2) + 1;
    std::string hint;
    for (const std::string& candidate : known) {
        const size_t distance = edit_distance(wanted, plain_form(candidate));
        if (distance >= least) continue;
        least = distance;
        hint = "; did you mean " + in_quotes(candidate) + "?";
    }
    return hint;
}

}  // namespace scrim
