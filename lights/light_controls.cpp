#include "lights/light_controls.h"

#include "core/plugin/parameters.h"

namespace scrim {
namespace {

/// White at 6500 K, as in UsdLux, and always of luminance 1.
Rgbf color_of_temperature(float kelvin, const WorkingSpace& space) {
    const auto glow = [](float temperature) {
        return light_to_rgb(blackbody(temperature), WorkingSpace());
    };
    static const Rgbf white = glow(6500);
    const Rgbf tint = glow(kelvin) / white;
    return space.from_rec709(tint / luminance(tint));
}

}  // namespace

LightControls read_light_controls(Parameters& in, std::string_view usual_role,
                                  bool has_temperature) {
    LightControls controls{read_light_group(in), read_role(in, usual_role)};
    const float exposure = in.number("exposure", 0, {-60, 60}, "Brightens it, in stops.");
    const std::optional<float> kelvin =
        has_temperature
            ? in.optional_number("temperature", {800, 40000},
                                 "Tints it as a black body of this many kelvin. 6500 is white.")
            : std::nullopt;
    controls.gain = (kelvin ? color_of_temperature(*kelvin, in.working_space()) : Rgbf(1)) *
                    in.color("tint", Rgbf(1), ColorUse::reflectance_or_more, "Multiplies it.") *
                    std::exp2(exposure);
    controls.is_visible = in.flag("visible_camera", true,
                                  "Whether the camera sees it. A hidden light blocks nothing.");
    controls.diffuse = in.number("diffuse", 1, not_negative,
                                 "A factor on its direct light, for diffuse and subsurface lobes.");
    controls.specular =
        in.number("specular", 1, not_negative, "The same for other reflection, and refraction.");
    controls.volume = in.number("volume", 1, not_negative, "The same for media.");
    controls.illuminates = read_shape_selection(
        in, "illuminates", "The shapes that it [lights](lighting.md#linking), by id or set.");
    controls.shadowed_by =
        read_shape_selection(in, "shadowed_by", "The shapes that cast its shadows.");
    return controls;
}

}  // namespace scrim
