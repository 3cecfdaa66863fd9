// Radiance pictures, as Ward's "Radiance File Formats" describes them.
#include <bit>
#include <cmath>
#include <stdexcept>

#include "core/color/primaries.h"
#include "core/image/common_formats.h"
#include "core/io/text.h"

namespace scrim {
namespace {

using Rgbe = std::array<uint8_t, 4>;

std::string_view take_bytes(std::string_view& file, size_t count) {
    if (file.size() < count) throw std::runtime_error("it is cut off");
    const std::string_view taken = file.substr(0, count);
    file.remove_prefix(count);
    return taken;
}

std::string_view take_header_line(std::string_view& file) {
    return trimmed(take_bytes(file, std::min(file.find('\n'), file.size()) + 1));
}

void check_run(size_t count, size_t room) {
    if (count > room) throw std::runtime_error("a run is longer than its row");
}

/// All the reds, then greens, blues and exponents, each in runs.
void take_planar_row(std::string_view& file, std::vector<Rgbe>& row) {
    for (size_t channel = 0; channel < 4; ++channel) {
        for (size_t done = 0; done < row.size();) {
            const auto code = uint8_t(take_bytes(file, 1)[0]);
            const bool is_run = code > 128;
            const size_t count = is_run ? code - 128 : code;
            check_run(count, row.size() - done);
            const std::string_view stored = take_bytes(file, is_run ? 1 : count);
            for (size_t index = 0; index < count; ++index)
                row[done++][channel] = stored[is_run ? 0 : index];
        }
    }
}

/// Whole pixels, of which 1, 1, 1, n repeats the last n times. Each that follows is a higher byte
/// of the count.
void take_plain_row(std::string_view& file, std::vector<Rgbe>& row) {
    int shift = 0;
    for (size_t done = 0; done < row.size();) {
        const std::string_view pixel = take_bytes(file, 4);
        if (!pixel.starts_with("\1\1\1")) {
            std::ranges::copy(pixel, row[done++].begin());
            shift = 0;
            continue;
        }
        const size_t count = size_t(uint8_t(pixel[3])) << std::min(shift, 32);
        check_run(count, row.size() - done);
        const Rgbe last = row[(done + row.size() - 1) % row.size()];
        std::fill_n(&row[done], count, last);
        done += count;
        shift += 8;
    }
}

void take_row(std::string_view& file, std::vector<Rgbe>& row) {
    const bool is_planar =
        row.size() < 0x8000 && integer_at(file, 0, 4) == (0x02020000 | row.size());
    if (is_planar) file.remove_prefix(4);
    is_planar ? take_planar_row(file, row) : take_plain_row(file, row);
}

/// Nothing unless there are just so many.
template <size_t Count>
std::optional<std::array<float, Count>> numbers_after(std::string_view key, std::string_view line) {
    if (!line.starts_with(key)) return std::nullopt;
    const std::vector<std::string_view> words = split(line.substr(key.size()));
    std::array<float, Count> numbers{};
    for (size_t index = 0; index < Count && words.size() == Count; ++index)
        numbers[index] = float(parse_number(words[index]).value_or(0));
    // Some writers give zeros for what they do not know.
    return numbers != decltype(numbers){} ? std::optional(numbers) : std::nullopt;
}

/// Returns what the pixels have been multiplied by.
Rgbf read_variables(std::string_view& file, ImageHeader& header) {
    Rgbf gain(1);
    bool is_xyz = false;
    for (std::string_view line; !(line = take_header_line(file)).empty();) {
        if (line.starts_with("FORMAT=")) is_xyz = line.ends_with("xyze");
        if (const auto factor = numbers_after<1>("EXPOSURE=", line)) gain *= (*factor)[0];
        if (const auto factors = numbers_after<3>("COLORCORR=", line))
            gain *= std::bit_cast<Rgbf>(*factors);
        if (const auto ratio = numbers_after<1>("PIXASPECT=", line))
            header.pixel_aspect /= (*ratio)[0];
        if (const auto xy = numbers_after<8>("PRIMARIES=", line))
            header.tags.primaries = std::bit_cast<Chromaticities>(*xy);
        if (const auto gamma = numbers_after<1>("GAMMA=", line); gamma && (*gamma)[0] != 1)
            header.tags.unsupported = "a GAMMA of " + format_number((*gamma)[0]);
    }
    if (is_xyz) header.tags.primaries = cie_xyz;
    if (!(min_channel(gain) > 0 && max_channel(gain) < infinity))
        throw std::runtime_error("its EXPOSURE and COLORCORR must be above 0");
    return gain;
}

void read_resolution(std::string_view line, size_t file_bytes, ImageHeader& header) {
    constexpr std::array orientations{"-Y+X", "-Y-X", "+Y-X", "+Y+X",
                                      "+X-Y", "-X-Y", "-X+Y", "+X+Y"};
    std::vector<std::string_view> words = split(line);
    words.resize(4);
    const auto* found = std::ranges::find(orientations, std::string(words[0]).append(words[2]));
    if (found == orientations.end())
        throw std::runtime_error("its size is given as " + in_quotes(line));
    const int64_t rows = parse_integer(words[1]).value_or(0),
                  columns = parse_integer(words[3]).value_or(0);
    check_image_size(columns, rows, file_bytes);
    header.width = int(columns);
    header.height = int(rows);
    header.orientation = int(found - orientations.begin()) + 1;
    if (header.orientation > 4) header.pixel_aspect = 1 / header.pixel_aspect;
}

}  // namespace

std::optional<StoredImage> decode_radiance(std::string_view file) {
    const size_t file_bytes = file.size();
    StoredImage image{{.channels = 3, .is_float = true}};
    const auto gain = std::bit_cast<std::array<float, 3>>(read_variables(file, image));
    read_resolution(take_header_line(file), file_bytes, image);

    std::array<float, 256> units{};
    for (int exponent = 1; exponent < 256; ++exponent)
        units[exponent] = std::ldexp(1.F, exponent - 136);
    // A header may lie, and planar runs hold at most 16 pixels to a byte.
    image.floats.reserve(3 * std::min(size_t(image.width) * image.height, 16 * file_bytes));
    std::vector<Rgbe> row(image.width);
    for (int y = 0; y < image.height; ++y) {
        take_row(file, row);
        for (const Rgbe& pixel : row) {
            for (size_t channel = 0; channel < 3; ++channel)
                image.floats.push_back(float(pixel[channel]) * units[pixel[3]] / gain[channel]);
        }
    }
    return image;
}

}  // namespace scrim
