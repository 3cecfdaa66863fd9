#include "bsdf/textures/encoding.h"

#include "core/image/texture_cache.h"
#include "core/io/text.h"

namespace scrim {
namespace {

Encoding read_gamma(Parameters& in) {
    const float gamma = in.number("gamma", 0, {-1, infinity},
                                  "The file's gamma. -1 is sRGB, and 0 goes by the file.");
    using enum Encoding::Curve;
    if (gamma > 0) return {.curve = power, .gamma = gamma};
    return {.curve = gamma < 0 ? srgb : by_format};
}

}  // namespace

Encoding read_encoding(Parameters& in) {
    using enum Encoding::Curve;
    Encoding encoding = read_gamma(in);
    const std::string space = in.text("color_space", "",
                                      "In place of [what the file says](image_files.md#colour). "
                                      "With `$OCIO`, a space of its config. Without, "
                                      "`srgb`, `linear` or `cineon`.");
    if (space.empty()) return encoding;
    if (encoding.curve != by_format) in.fail("color_space", "contradicts \"gamma\"; give only one");
    if (in.context().color().is_managed()) return {.color_space = space};
    if (same_name(space, "srgb")) return {.curve = srgb};
    if (same_name(space, "cineon")) return {.curve = cineon};
    if (same_name(space, "linear")) return {.curve = linear};
    in.fail("color_space", "cannot be " + in_quotes(space) +
                               " unless $OCIO is set; choose from srgb, linear, cineon");
}

const Array* read_pixels(Parameters& in) {
    const Array* pixels = in.array<float>(
        "data", "In place of `filename`: rows from the top, then columns, then 1 to 4 channels.");
    if (pixels == nullptr) return nullptr;
    const Array::Shape& shape = pixels->shape();
    if (shape.size() < 2 || shape.size() > 3 || (shape.size() == 3 && shape[2] > 4))
        in.fail("data", "must have the shape (height, width), or that and 1 to 4 channels");
    if (shape[0] * shape[1] > max_image_pixels)
        in.fail("data", "has more than " + std::to_string(max_image_pixels) + " pixels");
    if (in.has("filename")) in.fail(R"(takes "filename" or "data", not both)");
    return pixels;
}

std::shared_ptr<const Texels> texels_of(const Parameters& in, const Array& pixels,
                                        Encoding encoding) {
    const Array::Shape& shape = pixels.shape();
    StoredImage image;
    image.width = int(shape[1]);
    image.height = int(shape[0]);
    image.channels = shape.size() == 3 ? int(shape[2]) : 1;
    image.is_float = true;
    image.floats.assign(pixels.floats().begin(), pixels.floats().end());
    // It has no name for a colour config's file rules to go by.
    if (encoding.curve == Encoding::Curve::by_format && encoding.color_space.empty())
        encoding.curve = Encoding::Curve::linear;
    return in.loading("data", [&] {
        return std::make_shared<const Texels>(image,
                                              Decoder(image, encoding, "", in.context().color()));
    });
}

std::shared_ptr<const Texels> load_texels(const Parameters& in, std::string_view name,
                                          const std::string& path, const Encoding& encoding) {
    return in.loading(name, [&] { return in.context().textures().whole(path, encoding); });
}

void warn_about_image(const Parameters& in, std::string_view name, const ImageHeader& header) {
    for (const std::string& warning : header.warnings) in.warn(name, "may be misread: " + warning);
}

}  // namespace scrim
