// The formats that most scenes need, without the time that OpenImageIO takes to load. A decoder
// returns nothing for a file that it leaves to OpenImageIO, and throws std::runtime_error with the
// cause for one that is damaged.
#pragma once

#include <string_view>

#include "core/image/formats.h"

namespace scrim {

std::optional<StoredImage> decode_jpeg(std::string_view file);
std::optional<StoredImage> decode_png(std::string_view file);
std::optional<StoredImage> decode_radiance(std::string_view file);
std::optional<StoredImage> decode_webp(std::string_view file);

/// The first of each type.
std::map<std::string_view, std::string_view> png_chunks(std::string_view file);

/// From one to four channels with values in [0, 1].
std::string encode_png(const Image& image, std::optional<float> gamma);

/// Takes the orientation and the colour space from an EXIF block. What is damaged is passed over.
void read_exif(std::string_view exif, ImageHeader& header);

/// Those of ITU-T H.273, which PNG and HEIF use.
ColorTags tags_of_code_points(int primaries, int transfer, bool has_full_range);

/// Takes from the start of a DDS, HEIF or AVIF file what OpenImageIO does not report.
void read_unreported_fields(std::string_view start, ImageHeader& header);

/// The number in `count` bytes from `offset`, of which those past the end are left out.
uint32_t integer_at(std::string_view bytes, size_t offset, size_t count, bool is_big_endian = true);

/// Throws if the file is too small for the size in the header.
void check_image_size(int64_t width, int64_t height, size_t file_bytes);

}  // namespace scrim
