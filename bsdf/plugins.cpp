#include "bsdf/material.h"
#include "bsdf/textures/texture.h"

namespace scrim {

// clang-format off
PluginList material_plugins() {
    return {
        SCRIM_PLUGIN(openpbr_plugin),
        SCRIM_PLUGIN(al_surface_plugin),
        SCRIM_PLUGIN(al_layer_plugin),
        SCRIM_PLUGIN(al_hair_plugin),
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
        SCRIM_PLUGIN(hair_plugin),
        SCRIM_PLUGIN(two_sided_plugin),
        SCRIM_PLUGIN(mask_plugin),
        SCRIM_PLUGIN(blend_plugin),
        SCRIM_PLUGIN(bump_map_plugin),
        SCRIM_PLUGIN(normal_map_plugin),
        SCRIM_PLUGIN(null_plugin),
        SCRIM_PLUGIN(phong_plugin),
        SCRIM_PLUGIN(ward_plugin),
        SCRIM_PLUGIN(rough_diffuse_plugin),
        SCRIM_PLUGIN(diffuse_transmitter_plugin),
        SCRIM_PLUGIN(coating_plugin),
        SCRIM_PLUGIN(rough_coating_plugin),
        SCRIM_PLUGIN(mixture_plugin),
    };
}

PluginList texture_plugins() {
    return {
        SCRIM_PLUGIN(bitmap_plugin),
        SCRIM_PLUGIN(checkerboard_plugin),
        SCRIM_PLUGIN(raw_constant_plugin),
        SCRIM_PLUGIN(mesh_attribute_plugin),
        SCRIM_PLUGIN(uv_set_plugin),
        SCRIM_PLUGIN(vertex_colors_plugin),
        SCRIM_PLUGIN(scale_plugin),
        SCRIM_PLUGIN(grid_texture_plugin),
        SCRIM_PLUGIN(gltf_map_plugin),
        SCRIM_PLUGIN(gltf_anisotropy_plugin),
        SCRIM_PLUGIN(al_cell_noise_plugin),
        SCRIM_PLUGIN(al_flow_noise_plugin),
        SCRIM_PLUGIN(al_fractal_plugin),
        SCRIM_PLUGIN(al_gabor_noise_plugin),
        SCRIM_PLUGIN(al_pattern_plugin),
        SCRIM_PLUGIN(al_triplanar_plugin),
        SCRIM_PLUGIN(al_blackbody_plugin),
        SCRIM_PLUGIN(al_cache_plugin),
        SCRIM_PLUGIN(al_combine_color_plugin),
        SCRIM_PLUGIN(al_combine_float_plugin),
        SCRIM_PLUGIN(al_curvature_plugin),
        SCRIM_PLUGIN(al_input_scalar_plugin),
        SCRIM_PLUGIN(al_input_vector_plugin),
        SCRIM_PLUGIN(al_remap_color_plugin),
        SCRIM_PLUGIN(al_remap_float_plugin),
        SCRIM_PLUGIN(al_switch_color_plugin),
        SCRIM_PLUGIN(al_switch_float_plugin),
    };
}
// clang-format on

}  // namespace scrim
