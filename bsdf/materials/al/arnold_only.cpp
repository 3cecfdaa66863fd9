#include "bsdf/materials/al/arnold_only.h"

namespace scrim {
namespace {

void ignore_each(Parameters& in, std::initializer_list<const char*> names, const char* reason) {
    for (const char* name : names) in.ignore(name, reason);
}

}  // namespace

void ignore_arnold_matte(Parameters& in) {
    ignore_each(in, {"ai_enable_matte", "ai_matte_color", "ai_matte_color_a"},
                "It belongs to Arnold's holdouts.");
}

void ignore_arnold_hair_controls(Parameters& in) {
    ignore_each(in, {"diffuse_scattering_mode", "diffuse_forward", "diffuse_back", "dual_depth"},
                "Multiple scattering is traced.");
    ignore_each(in, {"uparam", "vparam"},
                "Curve files hold no scalp uv; use a pattern in world or object space.");
}

void ignore_arnold_surface_controls(Parameters& in) {
    ignore_arnold_matte(in);
    ignore_each(in,
                {"diffuse_extra_samples", "sss_extra_samples", "specular1_extra_samples",
                 "specular2_extra_samples", "transmission_extra_samples", "rr_transmission_depth",
                 "rr_transmission"},
                "A path follows one lobe at each hit.");
    in.ignore("rr", "The integrator's `rr_depth` ends weak paths.");
    in.ignore("transmission_do_direct", "Lights are always sampled through rough glass.");
    ignore_each(
        in,
        {"trace_set_all", "trace_set_shadows", "trace_set_diffuse", "trace_set_backlight",
         "trace_set_specular1", "trace_set_specular2", "trace_set_transmission", "sss_trace_set"},
        "Every ray sees every shape.");
    ignore_each(in,
                {"crypto_asset_override", "crypto_object_override", "crypto_material_override",
                 "aov_crypto_asset", "aov_crypto_object", "aov_crypto_material"},
                "Mattes are named by the XML `id`.");
    ignore_each(in,
                {"debug", "light_groups_indirect", "diffuse_enable_caustics", "ss_strength",
                 "ss_balance", "ss_target_color", "ss_in_scattering"},
                "alShaders no longer reads it.");
}

}  // namespace scrim
