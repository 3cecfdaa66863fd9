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

/// Whether a file of this many bytes could hold such an image. No format packs pixels more tightly.
inline bool is_plausible_size(int64_t width, int64_t height, uint64_t file_bytes) {
    const double pixels = double(width) * double(height);
    return width > 0 && height > 0 && pixels <= max_image_pixels &&
           pixels <= 1e6 + 1e4 * double(file_bytes);
}

inline std::string implausible_size(int64_t width, int64_t height) {
    return "its header claims " + std::to_string(width) + "x" + std::to_string(height) +
           " pixels, which is more than the file could hold, or than " +
           std::to_string(max_image_pixels);
}

/// The first channels of a file (grey or RGB, then alpha if it has one), as they are stored.
struct StoredImage {
    int width = 0, height = 0, channels = 0;
    bool is_float = false;
    std::vector<uint8_t> bytes;  // Filled for 8-bit files,
    std::vector<float> floats;   // and this for all others.
};

/// Throws InputError.
StoredImage read_stored_image(const std::string& path);

/// Compression is most of the time that a file with many layers takes. OpenEXR has one pool of
/// threads for the whole process, so only a program's `main` should set it.
void set_exr_threads(int count);

/// One part with ZIP compression. `precision` is for all but the image's exact channels. Values too
/// large for half become its largest, not infinity. Names may have up to 255 bytes.
void write_exr(const std::string& path, const Image& image, Precision precision);

/// Fails now, and not after a render, if `write_display_image` cannot work on this install.
void prepare_display_format(const std::string& path);

/// Writes values in [0, 1] as 8 bits, in the format that the extension names. Alpha is straight.
void write_display_image(const std::string& path, const Image& image);

}  // namespace scrim
