// Images to and from files.
#pragma once

#include "scrim/context.h"
#include "scrim/diagnostic.h"
#include "scrim/image.h"

namespace scrim {

enum class Precision { half, single };

/// How linear light becomes values for a screen.
struct Display {
    enum class ToneMap { clip, reinhard };

    float exposure = 0;  // In stops.
    float gamma = -1;    // -1 for the sRGB curve.
    ToneMap tone_map = ToneMap::clip;
    float key = 0.18F;  // For Reinhard's: the grey that the average becomes,
    float burn = 0;     // and how much highlights may burn out.

    /// "srgb", "filmic", or a view of the colour config. Empty for the default: the curve that the
    /// members above make, or if they are untouched, the config's first view.
    std::string view;
};

struct OutputSettings {
    Precision precision = Precision::half;  // Of an EXR's colour.
    Display display;                        // For the other formats.
};

/// Every channel of an EXR, in alphabetical order. Those that are not half are listed as exact.
/// Throws InputError.
SCRIM_API Image read_exr(const std::string& path);

struct LoadedImage {
    Image image;
    std::vector<Diagnostic> diagnostics;
};

/// An .exr as by `read_exr`. Any other format becomes linear RGB in the working space, as a texture
/// does, with premultiplied alpha if it has any. Throws InputError.
SCRIM_API LoadedImage read_image(const Context& context, const std::string& path);

/// An .exr gets linear light and every layer. A .png, .jpg or .tif gets the beauty, for a screen.
/// The file is replaced whole or not at all. Throws InputError or std::runtime_error.
SCRIM_API void write_image(const Context& context, const std::string& path, const Image& image,
                           const OutputSettings& settings = {});

}  // namespace scrim
