#include "bsdf/textures/encoding.h"

#include "core/image/color_management.h"
#include "core/io/text.h"

namespace scrim {
namespace {

Encoding read_legacy_gamma(Parameters& in) {
    if (!in.is_legacy()) return {};
    in.ignore("cache", "Images are held in memory.");
    const float gamma = in.number("gamma", 0, {-1, infinity},
                                  "The file's gamma. -1 is sRGB, and 0 goes by the format.");
    using enum Encoding::Curve;
    return {.curve = gamma > 0 ? power : gamma < 0 ? srgb : by_format, .gamma = gamma};
}

}  // namespace

Encoding read_encoding(Parameters& in) {
    using enum Encoding::Curve;
    Encoding encoding = read_legacy_gamma(in);
    const std::string space =
        in.text("color_space", "",
                "With `$OCIO`, a space of its config, whose file rules give the default. Without, "
                "`srgb` (the default for integer formats), `linear` or `cineon`.");
    if (space.empty()) return encoding;
    if (encoding.curve != by_format) in.fail("color_space", "contradicts \"gamma\"; give only one");
    if (is_color_managed()) return {.color_space = space};
    if (same_name(space, "srgb")) return {.curve = srgb};
    if (same_name(space, "cineon")) return {.curve = cineon};
    if (same_name(space, "linear")) return {.curve = linear};
    in.fail("color_space", "cannot be " + in_quotes(space) +
                               " unless $OCIO is set; choose from srgb, linear, cineon");
}

}  // namespace scrim
