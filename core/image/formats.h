// Image files. OpenImageIO and OpenEXR stay behind these few functions.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/image/image.h"
#include "scrim/image_file.h"

namespace scrim {

/// Lanes index an image's words with 32 bits.
inline constexpr size_t max_image_pixels = 1U << 29;

/// Whether a file of this many bytes could hold so many pixels. Few formats pack them more tightly,
/// and those hold up to `flat_pixels` of one colour in next to nothing.
inline bool could_hold(uint64_t file_bytes, int64_t width, int64_t height,
                       double flat_pixels = 1e6) {
    return width > 0 && height > 0 &&
           double(width) * double(height) <= flat_pixels + 1e4 * double(file_bytes);
}

inline bool is_plausible_size(int64_t width, int64_t height, uint64_t file_bytes) {
    return could_hold(file_bytes, width, height) &&
           double(width) * double(height) <= max_image_pixels;
}

inline std::string implausible_size(int64_t width, int64_t height) {
    return "its header claims " + std::to_string(width) + "x" + std::to_string(height) +
           " pixels, which is more than the file could hold, or than " +
           std::to_string(max_image_pixels);
}

/// As a gamma, this stands for sRGB's curve.
inline constexpr float srgb_gamma = -1;

/// What a file says that its numbers mean.
struct ColorTags {
    std::optional<float> gamma;
    std::optional<Chromaticities> primaries;
    std::string icc_profile;  // In place of those two.
    std::string space;        // Its name in a colour config.
    bool is_from_scrim = false;
    std::string unsupported;  // A tag that cannot be followed, as in "the file has ...".
};

/// All that is known of a file's pixels without reading them.
struct ImageHeader {
    int width = 0, height = 0;
    int channels = 0;  // Grey or RGB, then alpha if it has one.
    bool is_float = false;
    bool is_premultiplied = false;
    bool is_cube_map = false;
    int orientation = 1;     // As EXIF and TIFF number them.
    float pixel_aspect = 1;  // Width over height.
    ColorTags tags;
    std::vector<std::string> warnings;  // Each says how it may be misread, as in "it has ...".
    bool is_converted = false;          // A `Decoder` has changed its numbers.

    bool has_alpha() const { return channels % 2 == 0; }
    float aspect() const { return pixel_aspect * float(width) / float(height); }
};

/// The colour and alpha of a file, as they are stored.
struct StoredImage : ImageHeader {
    std::vector<uint8_t> bytes;  // Filled for 8-bit files,
    std::vector<float> floats;   // and this for all others.
};

/// The display window, the right way up. Throws InputError.
StoredImage read_stored_image(const std::string& path);

/// Compression is most of the time that a file with many layers takes. OpenEXR has one pool of
/// threads for the whole process, so only a program's `main` should set it.
void set_exr_threads(int count);

/// One part with ZIP compression. `precision` is for all but the image's exact channels. Values too
/// large for half become its largest, not infinity. Names may have up to 255 bytes.
void write_exr(const std::string& path, const Image& image, Precision precision);

/// Fails now, and not after a render, if `write_display_image` cannot work on this install.
void prepare_display_format(const std::string& path);

/// The attribute with the gamma of an image for a screen, if it is known.
inline constexpr const char* gamma_attribute = "gamma";

/// Writes values in [0, 1] as 8 bits, in the format that the extension names. Alpha is straight.
void write_display_image(const std::string& path, const Image& image);

}  // namespace scrim
