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

/// A mistyped row of numbers is no title.
bool is_title(const std::vector<std::string_view>& cells) {
    return cells[0].find_first_of("0123456789+-.") != 0 &&
           !(cells.size() == 2 && parse_number(cells[1]) &&
             cells[1].find('.') != std::string::npos);
}

}  // namespace

std::vector<double> read_spectrum_file(const std::string& path) {
    const std::string text = plain_text(read_text_file(path));
    std::vector<double> numbers;
    for (const std::string_view line : split(text, "\r\n")) {
        const std::vector<std::string_view> cells = cells_of(line.substr(0, line.find('#')));
        if (cells.empty() || (numbers.empty() && is_title(cells))) continue;
        for (const std::string_view cell : cells) {
            std::string word(cell);
            if (line.find(';') != std::string_view::npos) std::ranges::replace(word, ',', '.');
            const std::optional<double> number = parse_number(word);
            if (!number) throw InputError(locate(path, text, cell), not_a_number(cell));
            numbers.push_back(*number);
        }
        // One bare number to a line is a list of pairs too.
        if (cells.size() % 2 != 0 && cells[0] != trimmed(line))
            throw InputError(locate(path, text, line), "a row needs a wavelength and a value");
    }
    return numbers;
}

}  // namespace scrim
