#include "bsdf/textures/encoding.h"

#include "core/image/color_config.h"
#include "core/io/text.h"

namespace scrim {
namespace {

Encoding read_gamma(Parameters& in) {
    const float gamma = in.number("gamma", 0, {-1, infinity},
                                  "The file's gamma. -1 is sRGB, and 0 goes by the format.");
    using enum Encoding::Curve;
    return {.curve = gamma > 0 ? power : gamma < 0 ? srgb : by_format, .gamma = gamma};
}

}  // namespace

Encoding read_encoding(Parameters& in) {
    using enum Encoding::Curve;
    Encoding encoding = read_gamma(in);
    const std::string space =
        in.text("color_space", "",
                "With `$OCIO`, a space of its config, whose file rules give the default. Without, "
                "`srgb` (the default for integer formats), `linear` or `cineon`.");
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

Texels texels_of(const Parameters& in, const Array& pixels, Encoding encoding) {
    const Array::Shape& shape = pixels.shape();
    const StoredImage image{.width = int(shape[1]),
                            .height = int(shape[0]),
                            .channels = shape.size() == 3 ? int(shape[2]) : 1,
                            .is_float = true,
                            .floats = {pixels.floats().begin(), pixels.floats().end()}};
    // It has no name for a colour config's file rules to go by.
    if (encoding.curve == Encoding::Curve::by_format && encoding.color_space.empty())
        encoding.curve = Encoding::Curve::linear;
    return in.loading("data", [&] { return Texels(image, encoding, "", in.context().color()); });
}

}  // namespace scrim
