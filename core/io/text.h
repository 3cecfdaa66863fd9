// Words, numbers and names in users' text, read the same way in every locale.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace scrim {

/// The whole of `text` as a number, or nothing. Infinities and NaNs are not numbers here.
std::optional<double> parse_number(std::string_view text);
std::optional<int64_t> parse_integer(std::string_view text);

/// Whether the word is how some C library prints a NaN.
bool spells_nan(std::string_view word);

/// Why `parse_number` refused this word.
std::string not_a_number(std::string_view word);

/// Whether the word is one number, but for a comma in place of its point.
bool has_decimal_comma(std::string_view word);

/// The shortest text that reads back as this number.
std::string format_number(float value);

/// With this many significant digits at most.
std::string format_rounded(double value, int digits = 3);

/// "1 pixel" or "2 pixels".
std::string counted(size_t count, const std::string& noun);

/// The length of the UTF-8 character that `text` starts with, or 0 if it is malformed.
size_t utf8_length(std::string_view text);

/// Removes the first word from `text` and returns it. It is empty once there are no more.
std::string_view take_word(std::string_view& text);

/// Without the white space at its ends.
std::string_view trimmed(std::string_view text);

/// The parts of `text` between any of the separators, without empty ones.
std::vector<std::string_view> split(std::string_view text,
                                    std::string_view separators = " \t\r\n,");

std::string join(const std::vector<std::string>& words, std::string_view separator = ", ");
std::string lowercase(std::string_view text);

/// `text` in quotation marks, cut short and without control characters, to show in a message.
std::string in_quotes(std::string_view text);

/// As one word of a shell's command.
std::string shell_literal(const std::string& text);

/// The first few, each as `in_quotes` has it.
std::string listed(const std::vector<std::string>& names);

/// Whether two names match without regard to case or underscores.
bool same_name(std::string_view a, std::string_view b);

/// `; did you mean "x"?` for the known name nearest to `name`, or nothing if none is near.
std::string suggestion(std::string_view name, const std::vector<std::string>& known);

}  // namespace scrim
