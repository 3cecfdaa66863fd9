#include "bsdf/materials/al/arnold_only.h"

namespace scrim {
namespace {

void ignore_each(Parameters& in, std::initializer_list<const char*> names, const char* reason) {
    for (const char* name : names) in.ignore(name, reason);
}

}  // namespace

void ignore_arnold_hair_controls(Parameters& in) {
    constexpr const char* is_traced = "Multiple scattering is traced.";
    in.ignore_unless("diffuse_scattering_mode", "dual-scattering", is_traced);
    for (const char* name : {"diffuse_forward", "diffuse_back"})
        in.ignore_unless(name, 0.7, is_traced);
    in.ignore("dual_depth", is_traced);
    for (const std::string name : {"uparam", "vparam"})
        in.ignore_unless(name, name + "coord",
                         "Curve files hold no scalp uv; use a pattern in world or object space.");
}

void ignore_arnold_surface_controls(Parameters& in) {
    ignore_each(in,
                {"diffuse_extra_samples", "sss_extra_samples", "specular1_extra_samples",
                 "specular2_extra_samples", "transmission_extra_samples", "rr_transmission_depth",
                 "rr_transmission"},
                "A path follows one lobe at each hit.");
    in.ignore("rr", "The integrator's `rr_depth` ends weak paths.");
    in.ignore("transmission_do_direct", "Lights are always sampled through rough glass.");
    for (const std::string matte : {"crypto_asset", "crypto_object", "crypto_material"}) {
        in.ignore_unless(matte + "_override", "", "Mattes are named by the XML `id`.");
        in.ignore_unless("aov_" + matte, matte, "The layers of mattes have fixed names.");
    }
    ignore_each(in,
                {"debug", "light_groups_indirect", "diffuse_enable_caustics", "ss_strength",
                 "ss_balance", "ss_target_color", "ss_in_scattering"},
                "alShaders no longer reads it.");
}

}  // namespace scrim
