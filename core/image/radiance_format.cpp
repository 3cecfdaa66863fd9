#include <cmath>

#include "core/image/common_formats.h"
#include "core/io/text.h"

namespace scrim {
namespace {

/// One row of Ward's run-length coding: all the reds, then greens, blues and exponents.
bool take_row(std::string_view& file, std::vector<uint8_t>& row) {
    const size_t width = row.size() / 4;
    if (file.size() < 4 || !file.starts_with("\2\2") ||
        size_t(uint8_t(file[2]) << 8 | uint8_t(file[3])) != width)
        return false;
    file.remove_prefix(4);
    for (size_t done = 0; done < row.size();) {
        if (file.size() < 2) return false;
        const bool is_run = uint8_t(file[0]) > 128;
        const size_t count = uint8_t(file[0]) - (is_run ? 128 : 0), stored = is_run ? 1 : count;
        if (count == 0 || done + count > row.size() || stored >= file.size()) return false;
        for (size_t index = 0; index < count; ++index) row[done++] = file[is_run ? 1 : 1 + index];
        file.remove_prefix(1 + stored);
    }
    return true;
}

}  // namespace

std::optional<StoredImage> decode_radiance(std::string_view file) {
    const size_t sizes = file.find("\n\n-Y ");
    if (!file.starts_with("#?") || sizes == std::string_view::npos ||
        file.substr(0, sizes).find("rle_rgbe") == std::string_view::npos)
        return std::nullopt;
    const size_t file_size = file.size();
    file.remove_prefix(sizes + 5);
    const int64_t height = parse_integer(take_word(file)).value_or(0);
    const bool runs_right = take_word(file) == "+X";
    const int64_t width = parse_integer(take_word(file)).value_or(0);
    if (!runs_right || file.empty() || !is_plausible_size(width, height, file_size))
        return std::nullopt;
    file.remove_prefix(1);

    StoredImage image{.width = int(width), .height = int(height), .channels = 3, .is_float = true};
    std::vector<uint8_t> row(4 * width);
    for (int y = 0; y < height; ++y) {
        if (!take_row(file, row)) return std::nullopt;
        for (int x = 0; x < width; ++x) {
            const int exponent = row[3 * width + x];
            const float unit = exponent == 0 ? 0 : std::ldexp(1.F, exponent - 136);
            for (int channel = 0; channel < 3; ++channel)
                image.floats.push_back(float(row[channel * width + x]) * unit);
        }
    }
    return image;
}

}  // namespace scrim
