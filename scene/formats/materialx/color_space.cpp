#include "scene/formats/materialx/color_space.h"

#include "core/io/text.h"

namespace scrim::materialx {
namespace {

constexpr Chromaticities adobe_rgb{{0.64F, 0.33F}, {0.21F, 0.71F}, {0.15F, 0.06F}, d65};

struct StandardSpace {
    std::string_view names;  // Each may also end in "_scene".
    float gamma;
    Chromaticities primaries;
};

constexpr auto standard_spaces = std::to_array<StandardSpace>({
    {"lin_rec709 lin_srgb", 1, rec709},
    {"srgb_texture srgb_rec709 srgb_tx srgb", ColorSpace::srgb_curve, rec709},
    {"g18_rec709 gamma18", 1.8F, rec709},
    {"g22_rec709 gamma22", 2.2F, rec709},
    {"g24_rec709 gamma24 rec709_display", 2.4F, rec709},
    {"acescg lin_ap1", 1, aces_ap1},
    {"g22_ap1", 2.2F, aces_ap1},
    {"srgb_ap1", ColorSpace::srgb_curve, aces_ap1},
    {"lin_ap0", 1, aces_ap0},
    {"lin_adobergb", 1, adobe_rgb},
    {"adobergb g22_adobergb", 563.F / 256, adobe_rgb},
    {"lin_displayp3 lin_p3d65", 1, p3_d65},
    {"srgb_displayp3 srgb_p3d65", ColorSpace::srgb_curve, p3_d65},
    {"lin_rec2020", 1, rec2020},
});

}  // namespace

std::optional<ColorSpace> ColorSpace::find(const std::string& name, const ColorConfig& config) {
    const std::string lower = lowercase(name);
    if (lower == "none" || lower == "raw" || lower == "data") return ColorSpace();
    if (config.is_managed() && config.has_space(name)) return ColorSpace{.name_in_config = name};
    const Chromaticities working = config.working_space().chromaticities().value_or(rec709);
    for (const auto& [names, gamma, primaries] : standard_spaces) {
        for (const std::string_view known : split(names)) {
            if (lower != known && lower != std::string(known) + "_scene") continue;
            if (are_alike(primaries, working)) return ColorSpace{gamma};
            return ColorSpace{gamma, conversion_matrix(primaries, working)};
        }
    }
    return std::nullopt;
}

/// A grey stays exactly grey.
Expression ColorSpace::after_curve(const Expression& color) const {
    if (!matrix || color.constant()) return color;
    const auto axis = [](const Vec3f& v) { return Expression{v.x, v.y, v.z}; };
    return axis(matrix->x) * color[0] + axis(matrix->y) * color[1] + axis(matrix->z) * color[2];
}

Expression ColorSpace::decode(Rgbf code, const ColorConfig& config) const {
    if (!name_in_config.empty()) config.texture_conversion(name_in_config, "")({&code, 1});
    const auto curve = [&](float value) {
        if (gamma == srgb_curve) return decode_srgb(value);
        return gamma == 1 ? value : std::pow(std::max(value, 0.F), gamma);
    };
    return after_curve({curve(code.r), curve(code.g), curve(code.b)});
}

}  // namespace scrim::materialx
