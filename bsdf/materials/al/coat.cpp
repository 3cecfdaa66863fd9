#include "bsdf/materials/al/coat.h"

#include "bsdf/materials/microfacet_lobes.h"
#include "core/geometry/surface_context.h"

namespace scrim {
namespace {

/// The index whose reflectance head-on is `highest_f0`, where the tables' axis ends.
constexpr float highest_textured_ior = 398;

/// alSurface's anisotropy leaves one axis as it is, and widens the other towards 1.
template <Microfacets::Shape Kind>
Microfacets widened_microfacets(Float roughness, Float widening) {
    // A mirror has no microfacets, but its tables take the smoothest that there are.
    const Float alpha = where((roughness > 0) | (widening > 0), max(square(roughness), 1e-3F));
    const Float wide = mix(max(alpha, 0.0025F), Float(1), square(widening));
    return {Kind, select(widening > 0, wide, alpha), alpha,
            Microfacets::Masking::height_correlated};
}

std::optional<Rgbf> saturated(const std::optional<Rgbf>& color) {
    if (!color) return std::nullopt;
    return per_channel([](float c) { return std::min(c, 1.F); }, *color);
}

}  // namespace

AlCoat::AlCoat(Parameters& in, int number, const SurfaceBump& bump)
    : name_("specular" + std::to_string(number)),
      label_(number == 1 ? LobeLabel::specular : LobeLabel::second_specular),
      color_(in, name_, number == 1 ? 1 : 0, 1,
             number == 1 ? "The upper reflecting layer. What it reflects is taken from all below."
                         : "The lower reflecting layer."),
      roughness_(in, name_, number == 1 ? 0.3F : 0.5F,
                 "0 is a mirror, and alpha is its square. A texture counts up to 1."),
      anisotropy_(in, name_ + "_anisotropy", 0.5F, unit_range,
                  "0.5 is isotropic. Less widens highlights along u, and more along v."),
      rotation_(in, name_ + "_rotation", 0, any_number,
                "Turns those axes from u towards -v. 1 is half a turn."),
      is_metallic_(in.choice(name_ + "_fresnel_mode", "dielectric", {"dielectric", "metallic"},
                             "Which of the next three apply.") == 1),
      ior_(in, name_ + "_ior", 1.4F, positive,
           "Dielectric: the index of refraction. A texture counts from 1 to 398."),
      reflectivity_(in, name_ + "_reflectivity", {0.548F, 0.549F, 0.570F}, ColorUse::reflectance,
                    "Metallic: the colour head-on. Above 0.99 it counts as 0.99."),
      edge_tint_(in, name_ + "_edge_tint", {0.579F, 0.598F, 0.620F}, ColorUse::reflectance,
                 "Metallic: how the colour leans towards grazing angles."),
      is_ggx_(in.choice(name_ + "_distribution", "beckmann", {"beckmann", "ggx"},
                        "GGX has the longer tails.") == 1),
      normal_(in, name_, bump),
      indirect_(in, name_ + "_indirect_strength", name_ + "_indirect_clamp"),
      has_caustics_(read_caustic_paths(in, name_)),
      lights_back_faces_(in.flag(name_ + "_internal_direct", true,
                                 "`false` drops its direct highlights on back faces. Biased.")) {
    roughness_.follow(normal_);
    if (is_off()) return;
    if (!is_metallic_)
        in.note_idle({name_ + "_reflectivity", name_ + "_edge_tint"},
                     R"(the Fresnel mode is not "metallic")");
    if (is_metallic_ && !in.has("transmission_strength"))
        in.note_idle({name_ + "_ior"}, "the layer is a metal");
    EnergyTables::Controls controls{.family = family(), .edge_tint = Rgbf(0)};
    if (is_metallic_) {
        controls.f0 = saturated(reflectivity_.constant());
        controls.edge_tint = saturated(edge_tint_.constant());
    } else if (ior_.constant()) {
        controls.f0 = Rgbf(0);
        controls.ior = ior_.constant();
    }
    tables_.emplace(controls, in.context().tables());
}

MicrofacetFamily AlCoat::family() const {
    const std::optional<float> anisotropy = anisotropy_.constant();
    return {is_ggx_ ? widened_microfacets<Microfacets::Shape::ggx>
                    : widened_microfacets<Microfacets::Shape::beckmann>,
            roughness_.constant(),
            anisotropy ? std::optional(std::abs(2 * *anisotropy - 1)) : std::nullopt};
}

bool AlCoat::overrides_paths() const {
    return !indirect_.is_neutral() || !has_caustics_ || !lights_back_faces_ ||
           roughness_.depth_scale() > 0;
}

bool AlCoat::is_plain() const {
    return family().is_isotropic() && !normal_.is_given() &&
           (!is_metallic_ || (reflectivity_.constant() && edge_tint_.constant()));
}

bool AlCoat::is_uniform() const {
    return is_off() || (is_plain() && color_.is_constant() && roughness_.constant() &&
                        !has_varying_ior() && has_caustics_);
}

AlCoat::State AlCoat::at(const ShadingPoint& bumped, Mask is_wanted) const {
    const Surface& surface = bumped.smooth.surface;
    const Float anisotropy = anisotropy_(surface);
    const ShadingPoint own = normal_(bumped);
    const auto turned = [&] {
        return own.turned_by(select(anisotropy > 0.5F, 0.25F, 0.F) -
                             0.5F * rotation_(surface) * context_of(surface).handedness());
    };
    const Mask is_kept = is_wanted & (has_caustics_ | ~bumped.smooth.shading.is_after_diffuse);
    return {.point = anisotropy_.constant() == 0.5F ? own : turned(),
            .roughness = roughness_(own),
            .widening = abs(2 * anisotropy - 1),
            .ior = ior_.constant() ? ior_(surface) : clamp(ior_(surface), 1, highest_textured_ior),
            .color = where(is_kept, color_(surface)),
            .reflectivity = is_metallic_ ? saturate(reflectivity_(surface)) : Rgb(0),
            .edge_tint = is_metallic_ ? saturate(edge_tint_(surface)) : Rgb(0)};
}

AlCoat::State AlCoat::white_at(const ShadingPoint& point, const Vec2f& place) const {
    return {.point = point,
            .roughness = roughness_.constant().value_or(place.x),
            .widening = 0,
            .ior = ior_.constant().value_or(std::pow(highest_textured_ior, square(place.y))),
            .color = Rgb(1),
            .reflectivity = is_metallic_ ? saturate(Rgb(reflectivity_.average())) : Rgb(0),
            .edge_tint = is_metallic_ ? saturate(Rgb(edge_tint_.average())) : Rgb(0)};
}

CoatCover AlCoat::cover(const State& state) const {
    const Rgb f0 = is_metallic_ ? state.reflectivity : Rgb(head_on_reflectance(state.ior));
    return {state.point.tilted.frame,
            tables_->at(state.roughness, state.widening, f0, state.edge_tint),
            min(max_channel(state.color), 1)};
}

AlCoat::Reflector AlCoat::reflector(const State& state, const CoatCover& cover) const {
    ConductorFresnel fresnel =
        is_metallic_ ? ConductorFresnel::from_edge_tint(state.reflectivity, state.edge_tint)
                     : ConductorFresnel{Rgb(state.ior)};
    fresnel.tint = state.color;
    const Mask is_mirror = (state.roughness == 0) & (state.widening == 0);
    // A glossy dielectric loses under 0.1% without the multiple-scattering lobe, and is much
    // cheaper.
    const Rgb tint = cover.passed.multiple_scattering_tint();
    const Mask matters = max_channel(tint) * max(cover.passed.surface.mean(), 0.1F) > 1e-3F;
    return {.microfacets = family().microfacets(state.roughness, state.widening),
            .is_mirror = is_mirror & ~is_black(state.color),
            .is_rough = ~is_mirror & ~is_black(state.color),
            .fresnel = fresnel,
            .lost = cover.passed.surface,
            .multiple_scattering_tint = where(matters, tint * state.color)};
}

void AlCoat::add_lobes(const Reflector& reflector, const SurfacePoint& facing,
                       Float passed_to_viewer, LobeStack& lobes) const {
    const auto add_with = [&](const auto& fresnel) {
        if (any(reflector.is_mirror))
            lobes.add_mirror(facing, where(reflector.is_mirror, fresnel(facing.to_viewer.z)),
                             label_);
        lobes.add_where(reflector.is_rough, [&] {
            add_compensated_reflection(facing, reflector.microfacets, fresnel, reflector.lost,
                                       reflector.multiple_scattering_tint, 1 - passed_to_viewer,
                                       label_, lobes);
        });
    };
    if (is_metallic_) return add_with(reflector.fresnel);
    add_with(DielectricFresnel{reflector.fresnel.eta.r, reflector.fresnel.tint});
}

LobeOverrides AlCoat::bias(const SurfacePoint& at) const {
    LobeOverrides bias = indirect_(at.surface);
    bias.direct = where(lights_back_faces_ | (at.to_viewer.z > 0), bias.direct);
    return bias;
}

}  // namespace scrim
