#include "core/image/common_formats.h"

#include <stdexcept>

#include "core/color/primaries.h"

namespace scrim {
namespace {

/// The entries of an EXIF block, which is laid out as a TIFF file is.
class ExifBlock {
public:
    explicit ExifBlock(std::string_view bytes) : bytes_(bytes) {}

    uint32_t number(size_t offset, size_t count) const {
        return integer_at(bytes_, offset, count, bytes_.starts_with("MM"));
    }

    /// The first bytes of a tag's value, or 0 if the directory lacks it.
    uint32_t value(uint32_t directory, uint32_t tag, size_t count) const {
        for (size_t index = 0; directory > 0 && index < number(directory, 2); ++index) {
            const size_t entry = size_t(directory) + 2 + 12 * index;
            constexpr uint32_t long_type = 4;
            if (number(entry, 2) == tag)
                return number(entry + 8, number(entry + 2, 2) == long_type ? 4 : count);
        }
        return 0;
    }

private:
    std::string_view bytes_;
};

}  // namespace

uint32_t integer_at(std::string_view bytes, size_t offset, size_t count, bool is_big_endian) {
    bytes = bytes.substr(std::min(offset, bytes.size()), count);
    uint32_t number = 0;
    for (size_t index = 0; index < bytes.size(); ++index)
        number = number << 8 | uint8_t(bytes[is_big_endian ? index : bytes.size() - 1 - index]);
    return number;
}

void read_exif(std::string_view exif, ImageHeader& header) {
    if (exif.starts_with("Exif")) exif.remove_prefix(std::min<size_t>(6, exif.size()));
    constexpr uint32_t orientation = 0x112, exif_directory = 0x8769, color_space = 0xa001,
                       interoperability_directory = 0xa005, interoperability_index = 1;
    const ExifBlock block(exif);
    const uint32_t first = block.number(4, 4), second = block.value(first, exif_directory, 4);
    header.orientation = int(block.value(first, orientation, 2));
    if (header.tags.gamma || header.tags.primaries) return;
    if (block.value(second, color_space, 2) == 1) header.tags.gamma = srgb_gamma;

    // Cameras mark Adobe RGB so, and embed no profile.
    const uint32_t third = block.value(second, interoperability_directory, 4);
    if (block.value(third, interoperability_index, 3) ==
        integer_at("R03", 0, 3, exif.starts_with("MM"))) {
        header.tags.gamma = 563.F / 256;
        header.tags.primaries = {rec709.red, {0.21F, 0.71F}, rec709.blue, d65};
    }
}

ColorTags tags_of_code_points(int primaries, int transfer, bool has_full_range) {
    // 2 is for what is not specified.
    const std::map<int, Chromaticities> spaces{
        {1, rec709}, {2, rec709}, {9, rec2020}, {12, p3_d65}};
    const std::map<int, float> gammas{
        {2, srgb_gamma}, {4, 2.2F}, {5, 2.8F}, {8, 1.F}, {13, srgb_gamma}};
    if (spaces.contains(primaries) && gammas.contains(transfer) && has_full_range)
        return {gammas.at(transfer), spaces.at(primaries)};
    return {.unsupported = "H.273's primaries " + std::to_string(primaries) +
                           " and transfer function " + std::to_string(transfer) +
                           (has_full_range ? "" : " in narrow range")};
}

void read_unreported_fields(std::string_view start, ImageHeader& header) {
    if (start.starts_with("DDS ")) {
        constexpr size_t format_code = 84, alpha_mode = 144;
        header.is_premultiplied = integer_at(start, format_code, 4) == integer_at("DX10", 0, 4) &&
                                  integer_at(start, alpha_mode, 1) % 8 == 2;
    }
    if (start.find("ftyp") != 4) return;
    if (const size_t box = start.find("colrnclx"); box != std::string_view::npos)
        header.tags = tags_of_code_points(int(integer_at(start, box + 8, 2)),
                                          int(integer_at(start, box + 10, 2)), true);
    if (const size_t box = start.find("colrprof"); box != std::string_view::npos)
        header.tags.icc_profile = start.substr(box + 8, integer_at(start, box + 8, 4));
}

void check_image_size(int64_t width, int64_t height, size_t file_bytes) {
    if (!is_plausible_size(width, height, file_bytes))
        throw std::runtime_error(implausible_size(width, height));
}

}  // namespace scrim
