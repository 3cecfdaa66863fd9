#include "scene/formats/spectrum_file.h"

#include <algorithm>

#include "core/io/encoding.h"
#include "core/io/file.h"
#include "core/io/text.h"

namespace scrim {
namespace {

/// Commas separate, unless something else does and they could be decimal commas.
std::vector<std::string_view> cells_of(std::string_view line) {
    const std::vector<std::string_view> cells = split(line, " \t;\"");
    const bool keeps_commas = cells.size() > 1 && std::ranges::any_of(cells, has_decimal_comma);
    return keeps_commas ? cells : split(line, " \t;\",");
}

bool starts_like_a_number(std::string_view cell) {
    const size_t start = cell.find_first_not_of("+-.");
    return start < cell.size() && cell[start] >= '0' && cell[start] <= '9';
}

/// A mistyped row of numbers is no title.
bool is_title(const std::vector<std::string_view>& cells) {
    return !starts_like_a_number(cells[0]) && !(cells.size() == 2 && parse_number(cells[1]) &&
                                                cells[1].find('.') != std::string::npos);
}

void check_wavelengths(const std::string& path, const std::vector<double>& numbers) {
    constexpr double far_below_sight = 200;
    for (size_t index = 0; index < numbers.size(); index += 2) {
        if (numbers[index] > far_below_sight) return;
    }
    if (!numbers.empty())
        throw InputError({path}, "its wavelengths must come first, and be in nanometres");
}

}  // namespace

std::vector<double> read_spectrum_file(const std::string& path) {
    const std::string text = plain_text(read_text_file(path));
    std::vector<double> numbers;
    bool has_title = false;
    for (const std::string_view line : split(text, "\r\n")) {
        std::vector<std::string_view> cells = cells_of(line.substr(0, line.find('#')));
        if (cells.empty()) continue;
        if (numbers.empty() && is_title(cells)) {
            has_title = true;
            continue;
        }
        if (cells.size() > 2 && !starts_like_a_number(cells[2])) cells.resize(2);  // A remark.
        for (const std::string_view cell : cells) {
            std::string word(cell);
            if (line.find(';') != std::string_view::npos) std::ranges::replace(word, ',', '.');
            const std::optional<double> number = parse_number(word);
            if (!number) throw InputError(locate(path, text, cell), not_a_number(cell));
            numbers.push_back(*number);
        }
        // Outside a table, pairs may follow one another in a line, or have a line for each number.
        if (has_title ? cells.size() != 2 : cells.size() % 2 != 0 && cells[0] != trimmed(line))
            throw InputError(locate(path, text, line), "a row needs a wavelength and a value");
    }
    check_wavelengths(path, numbers);
    return numbers;
}

}  // namespace scrim
