#include "scene/shapes/shape_controls.h"

#include "core/io/text.h"
#include "core/plugin/parameters.h"

namespace scrim {
namespace {

constexpr auto flag_names_and_help = std::to_array<std::pair<const char*, const char*>>({
    {"visible_camera", "Whether the camera [sees it](lighting.md#visibility)."},
    {"visible_shadow", "Whether it casts shadows."},
    {"visible_diffuse", "Whether diffuse bounces see it."},
    {"visible_specular", "Whether reflections do."},
    {"visible_transmission", "Whether refractions do."},
    {"visible_volume", "Whether rays that scatter in a medium do."},
    {"holdout", "Cut a transparent [hole](lighting.md#holdouts) where the camera sees it."},
    {"shadow_catcher",
     "Show only the [shadows and light](lighting.md#shadow-catchers) that other shapes cast on "
     "it."},
});

}  // namespace

bool ShapeControls::changes_nothing() const {
    for (int flag = 0; flag < flag_count; ++flag) {
        if (has(Flag(flag)) != by_default(Flag(flag))) return false;
    }
    return true;
}

ShapeControls read_shape_controls(Parameters& in) {
    ShapeControls controls;
    for (int flag = 0; const auto& [name, help] : flag_names_and_help) {
        const bool value =
            in.flag(name, ShapeControls::by_default(ShapeControls::Flag(flag)), help);
        if (in.has(name)) controls.flags[flag] = value;
        ++flag;
    }
    const std::string sets = in.text(
        "sets", "", "Names, split by spaces, by which lights [link](lighting.md#linking) to it.");
    for (const std::string_view name : split(sets)) controls.sets.emplace_back(name);
    if (controls.has(ShapeControls::holdout) && controls.has(ShapeControls::shadow_catcher))
        in.fail(R"(takes "holdout" or "shadow_catcher", not both)");
    return controls;
}

}  // namespace scrim
