#include "bsdf/materials/al/ray_controls.h"

#include "core/plugin/parameters.h"

namespace scrim {
namespace {

RayControls controls_in(const MaterialTraits& traits) {
    return traits.ray_controls ? *traits.ray_controls : RayControls();
}

}  // namespace

void read_al_matte(Parameters& in, MaterialTraits& traits) {
    const bool is_matte =
        in.flag("ai_enable_matte", false,
                "Show the camera a flat [matte](lighting.md#holdouts) in place of the surface.");
    const Rgbf color = in.color("ai_matte_color", Rgbf(0), ColorUse::reflectance_or_more,
                                "The matte's colour, premultiplied.");
    const float alpha = in.number("ai_matte_color_a", 0, unit_range, "The matte's alpha.");
    if (!is_matte) return;
    RayControls controls = controls_in(traits);
    controls.matte = Matte{{color.r, color.g, color.b}, alpha};
    traits.ray_controls = std::make_shared<RayControls>(std::move(controls));
}

void read_al_trace_sets(Parameters& in, MaterialTraits& traits) {
    const ShapeSelection all =
        read_trace_set(in, "trace_set_all",
                       "The [trace set](lighting.md#trace-sets) for rays that have none of their "
                       "own: `name`, or `-name` to leave it out.");
    const auto read = [&](const std::string& rays, const char* help) {
        const ShapeSelection own = read_trace_set(in, "trace_set_" + rays, help);
        return own.parameter.empty() ? all : own;
    };
    RayControls controls = controls_in(traits);
    controls.shadows = read("shadows", "That for its shadow rays.");
    using enum LobeLabel;
    controls.bounces.at(diffuse) = read("diffuse", "That for diffuse bounces.");
    controls.bounces.at(subsurface) = controls.bounces.at(diffuse);
    controls.bounces.at(backlight) = read("backlight", "That for backlight.");
    controls.bounces.at(specular) = read("specular1", "That for the first specular layer.");
    controls.bounces.at(second_specular) = read("specular2", "That for the second.");
    controls.bounces.at(transmission) = read("transmission", "That for refraction.");
    controls.subsurface =
        read_trace_set(in, "sss_trace_set", "The shapes that light meets under the surface.");
    if (controls != RayControls())
        traits.ray_controls = std::make_shared<RayControls>(std::move(controls));
}

}  // namespace scrim
