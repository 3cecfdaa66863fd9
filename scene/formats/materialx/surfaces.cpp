#include "scene/formats/materialx/surfaces.h"

#include "core/io/text.h"
#include "scene/formats/materialx/nodes/nodes.h"

namespace scrim::materialx {
namespace {

Expression grey(float value) { return {value, value, value}; }

/// Exporters write zeros for a direction that is not set.
void pass_direction(NodeInputs& in, std::string_view name, const std::string& target,
                    OpenPbrInputs& out) {
    const std::optional<Expression> direction = in.find(name, 3);
    if (direction && direction->constant() != 0.F) out.values.emplace(target, *direction);
}

/// From the widths of GGX along the tangent and across it.
void set_alphas(const std::string& lobe, const Expression& along, const Expression& across,
                OpenPbrInputs& out) {
    out.values.emplace(lobe + "_roughness", sqrt(sqrt(0.5F * (square(along) + square(across)))));
    out.values.emplace(lobe + "_roughness_anisotropy", 1 - across / along);
}

/// In the other models a coat only lies on the base.
void set_plain_coat(OpenPbrInputs& out) {
    out.flags["coat_affects_base"] = false;
    out.values.emplace("coat_darkening", 0);
}

OpenPbrInputs open_pbr_surface(NodeInputs& in) {
    constexpr std::string_view numbers =
        "base_weight base_metalness base_diffuse_roughness specular_weight specular_roughness "
        "specular_roughness_anisotropy specular_ior transmission_weight transmission_depth "
        "transmission_scatter_anisotropy transmission_dispersion_scale "
        "transmission_dispersion_abbe_number subsurface_weight subsurface_scatter_anisotropy "
        "coat_weight coat_roughness coat_roughness_anisotropy coat_ior coat_darkening fuzz_weight "
        "fuzz_roughness thin_film_weight thin_film_thickness thin_film_ior emission_luminance "
        "geometry_opacity";
    constexpr std::string_view colors =
        "base_color specular_color transmission_color transmission_scatter subsurface_color "
        "subsurface_radius_scale coat_color fuzz_color emission_color";

    OpenPbrInputs out{{{"subsurface_radius", in("subsurface_radius", 1)}},
                      {{"geometry_thin_walled", in.integer("geometry_thin_walled", 0) != 0}}};
    for (const auto& [names, width] : {std::pair(numbers, 1), std::pair(colors, 3)}) {
        for (const std::string_view name : split(names)) {
            if (const auto value = in.find(name, width)) out.values.emplace(name, *value);
        }
    }
    for (const char* name :
         {"geometry_normal", "geometry_tangent", "geometry_coat_normal", "geometry_coat_tangent"})
        pass_direction(in, name, name, out);
    return out;
}

/// MaterialX's own graph turns the tangent clockwise.
void set_standard_lobe(NodeInputs& in, const std::string& lobe, const Expression& roughness,
                       OpenPbrInputs& out) {
    const Expression anisotropy = in(lobe + "_anisotropy", 0), turns = in(lobe + "_rotation", 0);
    if (anisotropy.constant() == 0.F) {
        out.values.emplace(lobe + "_roughness", roughness);
        return;
    }
    const Expression aspect = sqrt(1 - clamp(anisotropy, 0, 0.98F));
    set_alphas(lobe, min(square(roughness) / aspect, 1), square(roughness) * aspect, out);
    out.values.emplace(lobe + "_rotation", -turns);
}

OpenPbrInputs standard_surface(NodeInputs& in) {
    const bool is_first_version = in.node().version == "1.0.0";
    const Expression abbe_number = in("transmission_dispersion", 0);
    const Expression nanometres = in("thin_film_thickness", 0);
    OpenPbrInputs out{
        {{"base_weight", in("base", is_first_version ? 0.8F : 1)},
         {"base_color", in("base_color", grey(is_first_version ? 1 : 0.8F))},
         {"base_diffuse_roughness", in("diffuse_roughness", 0)},
         {"base_metalness", in("metalness", 0)},
         {"specular_reflection_scale", in("specular", 1)},
         {"specular_color", in("specular_color", grey(1))},
         {"specular_ior", in("specular_IOR", 1.5F)},
         {"transmission_weight", in("transmission", 0)},
         {"transmission_color", in("transmission_color", grey(1))},
         {"transmission_depth", in("transmission_depth", 0)},
         {"transmission_scatter", in("transmission_scatter", grey(0))},
         {"transmission_scatter_anisotropy", in("transmission_scatter_anisotropy", 0)},
         {"transmission_dispersion_scale", is_above(abbe_number, 0)},
         {"transmission_dispersion_abbe_number", choose(is_above(abbe_number, 0), abbe_number, 20)},
         {"subsurface_weight", in("subsurface", 0)},
         {"subsurface_color", in("subsurface_color", grey(1))},
         {"subsurface_radius", in("subsurface_scale", 1)},
         {"subsurface_radius_scale", in("subsurface_radius", grey(1))},
         {"subsurface_scatter_anisotropy", in("subsurface_anisotropy", 0)},
         {"fuzz_weight", in("sheen", 0)},
         {"fuzz_color", in("sheen_color", grey(1))},
         {"fuzz_roughness", pow(in("sheen_roughness", 0.3F), 0.4F)},
         {"coat_weight", in("coat", 0)},
         {"coat_color", in("coat_color", grey(1))},
         {"coat_ior", in("coat_IOR", 1.5F)},
         {"thin_film_weight", is_above(nanometres, 0)},
         {"thin_film_thickness", nanometres / 1000},
         {"thin_film_ior", in("thin_film_IOR", 1.5F)},
         {"emission_luminance", in("emission", 0)},
         {"emission_color", in("emission_color", grey(1))},
         {"geometry_opacity", in("opacity", grey(1))}},
        {{"geometry_thin_walled", in.integer("thin_walled", 0) != 0}}};
    const Expression coat_roughness = in("coat_roughness", 0.1F);
    const Expression roughening = in("coat_affect_roughness", 0) * in("coat", 0) * coat_roughness;
    set_standard_lobe(in, "specular", lerp(in("specular_roughness", 0.2F), 1, roughening), out);
    set_standard_lobe(in, "coat", coat_roughness, out);
    set_plain_coat(out);
    pass_direction(in, "normal", "geometry_normal", out);
    pass_direction(in, "coat_normal", "geometry_coat_normal", out);
    pass_direction(in, "tangent", "geometry_tangent", out);
    pass_direction(in, "tangent", "geometry_coat_tangent", out);
    in.ignore_unless("transmission_extra_roughness", 0);
    in.ignore_unless("coat_affect_color", 0);
    return out;
}

/// Its modes are opaque, mask and blend.
Expression gltf_opacity(NodeInputs& in) {
    const Expression alpha = in("alpha", 1);
    const Expression modes{1, is_at_least(alpha, in("alpha_cutoff", 0.5F)), alpha};
    return modes[std::clamp(in.integer("alpha_mode", 0), 0, 2)];
}

/// A thickness says only that there is a volume, since rays find the true one.
void set_gltf_volume(NodeInputs& in, OpenPbrInputs& out) {
    const bool is_thin = in("thickness", 0).constant().value_or(1) <= 0;
    const Expression color = in("attenuation_color", grey(1));
    const Expression distance = in("attenuation_distance", 0), dispersion = in("dispersion", 0);
    out.flags["geometry_thin_walled"] = is_thin;
    if (is_thin) return;
    out.values.emplace("transmission_dispersion_scale", dispersion);
    if (distance.constant().value_or(1) > 0)
        out.values.insert({{"transmission_color", color}, {"transmission_depth", distance}});
}

OpenPbrInputs gltf_pbr(NodeInputs& in) {
    const Expression color = in("base_color", grey(1)), ior = in("ior", 1.5F);
    const Expression sheen = in("sheen_color", grey(0));
    const Expression fuzz = max(max(sheen[0], sheen[1]), sheen[2]);
    OpenPbrInputs out{{{"base_color", color},
                       {"base_metalness", in("metallic", 1)},
                       {"specular_ior", choose(ior, ior, 1000)},  // 0 stands for infinity.
                       {"specular_reflection_scale", in("specular", 1)},
                       {"specular_f0_tint", in("specular_color", grey(1))},
                       {"transmission_weight", in("transmission", 0)},
                       {"transmission_tint", color},
                       {"coat_weight", in("clearcoat", 0)},
                       {"coat_roughness", in("clearcoat_roughness", 0)},
                       {"coat_ior", 1.5F},
                       {"fuzz_weight", fuzz},
                       {"fuzz_color", sheen / fuzz},
                       {"fuzz_roughness", in("sheen_roughness", 0)},
                       {"thin_film_weight", in("iridescence", 0)},
                       {"thin_film_ior", in("iridescence_ior", 1.3F)},
                       {"thin_film_thickness", in("iridescence_thickness", 100) / 1000},
                       {"emission_color", in("emissive", grey(0))},
                       {"emission_luminance", in("emissive_strength", 1)},
                       {"geometry_opacity", gltf_opacity(in)}}};
    const Expression roughness = in("roughness", 1), strength = in("anisotropy_strength", 0);
    const Expression angle = in("anisotropy_rotation", 0);
    if (strength.constant() == 0.F) {
        out.values.emplace("specular_roughness", roughness);
    } else {
        set_alphas("specular", lerp(square(roughness), 1, square(strength)), square(roughness),
                   out);
        out.values.emplace("specular_rotation", angle / (2 * pi));
    }
    set_gltf_volume(in, out);
    set_plain_coat(out);
    pass_direction(in, "normal", "geometry_normal", out);
    pass_direction(in, "clearcoat_normal", "geometry_coat_normal", out);
    pass_direction(in, "tangent", "geometry_tangent", out);
    in.ignore("occlusion");  // Rays find it.
    return out;
}

/// Without a threshold, opacity is coverage, or by default thin glass that keeps its highlight.
void set_usd_opacity(NodeInputs& in, OpenPbrInputs& out) {
    const Expression opacity = in("opacity", 1), threshold = in("opacityThreshold", 0);
    const Expression masks = is_above(threshold, 0);
    const bool is_coverage = in.integer("opacityMode", 0) == 1;
    out.values.emplace("geometry_opacity",
                       choose(masks, is_at_least(opacity, threshold), is_coverage ? opacity : 1));
    const Expression clearness = choose(masks, 0, 1 - opacity);
    if (is_coverage || clearness.constant() == 0.F) return;
    out.values.emplace("transmission_weight", clearness);
    out.flags.insert({{"geometry_thin_walled", true}, {"transmission_blur", false}});
}

OpenPbrInputs usd_preview_surface(NodeInputs& in) {
    const Expression ior = in("ior", 1.5F), is_specular = in("useSpecularWorkflow", 0);
    const Expression tint = in("specularColor", grey(0)) / square((ior - 1) / (ior + 1));
    OpenPbrInputs out{{{"base_color", in("diffuseColor", grey(0.18F))},
                       {"base_metalness", choose(is_specular, 0, in("metallic", 0))},
                       {"specular_f0_tint", choose(is_specular, tint, 1)},
                       {"specular_roughness", in("roughness", 0.5F)},
                       {"specular_ior", ior},
                       {"coat_weight", in("clearcoat", 0)},
                       {"coat_roughness", in("clearcoatRoughness", 0.01F)},
                       {"coat_ior", ior},
                       {"emission_color", in("emissiveColor", grey(0))},
                       {"emission_luminance", 1}}};
    if (const Expression normal = in("normal", {0, 0, 1}); normal.first(2).constant() != 0.F) {
        for (const char* name : {"geometry_normal", "geometry_coat_normal"})
            out.values.emplace(name, world_normal(in.graph(), normal));
    }
    set_usd_opacity(in, out);
    set_plain_coat(out);
    in.ignore_unless("displacement", 0);
    in.ignore("occlusion");
    return out;
}

}  // namespace

std::optional<OpenPbrInputs> translate_surface(NodeInputs& in) {
    const std::string& category = in.node().category;
    if (category == "open_pbr_surface") return open_pbr_surface(in);
    if (category == "standard_surface") return standard_surface(in);
    if (category == "gltf_pbr") return gltf_pbr(in);
    if (category == "UsdPreviewSurface") return usd_preview_surface(in);
    return std::nullopt;
}

}  // namespace scrim::materialx
