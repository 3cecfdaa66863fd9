#include "bsdf/material.h"
#include "bsdf/texture.h"

namespace scrim {

// clang-format off
PluginList material_plugins() {
    return {
        SCRIM_PLUGIN(al_surface_plugin),
        SCRIM_PLUGIN(al_layer_plugin),
        SCRIM_PLUGIN(kulla_conty_plugin),
        SCRIM_PLUGIN(three_lobe_plugin),
        SCRIM_PLUGIN(three_lobe_stack_plugin),
        SCRIM_PLUGIN(diffuse_plugin),
        SCRIM_PLUGIN(conductor_plugin),
        SCRIM_PLUGIN(rough_conductor_plugin),
        SCRIM_PLUGIN(dielectric_plugin),
        SCRIM_PLUGIN(thin_dielectric_plugin),
        SCRIM_PLUGIN(rough_dielectric_plugin),
        SCRIM_PLUGIN(plastic_plugin),
        SCRIM_PLUGIN(rough_plastic_plugin),
        SCRIM_PLUGIN(principled_plugin),
        SCRIM_PLUGIN(principled_thin_plugin),
        SCRIM_PLUGIN(two_sided_plugin),
        SCRIM_PLUGIN(mask_plugin),
        SCRIM_PLUGIN(blend_plugin),
        SCRIM_PLUGIN(bump_map_plugin),
        SCRIM_PLUGIN(normal_map_plugin),
        SCRIM_PLUGIN(null_plugin),
    };
}

PluginList texture_plugins() {
    return {
        SCRIM_PLUGIN(bitmap_plugin),
        SCRIM_PLUGIN(checkerboard_plugin),
        SCRIM_PLUGIN(raw_constant_plugin),
    };
}
// clang-format on

}  // namespace scrim
