#include "bsdf/materials/al/glass.h"

#include "bsdf/lobes/compensated_glass.h"
#include "bsdf/lobes/diffuse.h"
#include "bsdf/materials/al/interior.h"
#include "bsdf/materials/ior.h"

namespace scrim {

AlGlass::AlGlass(Parameters& in, const AlCoats& coats, const SurfaceBump& bump)
    : coats_(coats),
      color_(in, "transmission", 0, 1, "Refraction. Glass also needs a `diffuse_strength` of 0."),
      is_linked_(in.flag("transmission_link_to_specular1", true,
                         "Refract with the first layer's roughness, anisotropy and index.")),
      is_first_coat_(is_linked_ && !coats.first().is_metallic() && !in.has("transmission_normal")),
      roughness_(in, "transmission", 0, "When it is not linked. 0 is sharp."),
      ior_(in, "transmission_ior", 1.4F, positive,
           "When it is not linked. It sets only the bending."),
      normal_(in, "transmission", bump),
      indirect_(in, "", "transmission_clamp"),
      has_caustics_(read_caustic_paths(in, "transmission")),
      has_transparent_shadows_(in.flag("transparent_shadows", false,
                                       "Let light through unbent on its way to other surfaces, so "
                                       "that it casts a clear shadow and no caustic. Biased.")),
      family_(coats.first().family()) {
    const std::optional<BasicCoefficients<float>> medium = read_al_interior(in);
    const int priority = read_priority(in);
    if (is_off()) {
        in.note_idle({"priority", "transparent_shadows", "ss_attenuation_color",
                      "ss_in_scattering_strength"},
                     "nothing is transmitted");
        return;
    }

    if (is_linked_) {
        in.note_idle({"transmission_roughness", "transmission_ior"}, "it is linked to specular 1");
        roughness_ = coats.first().roughness().scaled_like(roughness_);
        ior_ = coats.first().ior();
    } else {
        family_.anisotropy = 0;
    }
    roughness_.follow(is_linked_ && !normal_.is_given() ? coats.first().normal() : normal_);
    family_.roughness = roughness_.constant();
    if (medium || priority > 0) solid_ = {priority, medium};
    if (family_.roughness == 0.F && family_.is_isotropic()) return;

    tables_ = in.context().tables().get<GlassTables>(
        GlassTables::Key{family_, priority > 0 ? std::nullopt : ior_.constant()});
    const bool is_coated = !coats.second().is_off() || (!is_first_coat_ && !coats.first().is_off());
    const bool is_uniform = family_.roughness && family_.is_isotropic() && ior_.constant() &&
                            priority == 0 && !normal_.is_given() && coats.is_uniform();
    is_measured_ = is_coated && is_uniform;
    if (is_measured_) measure_lost_energy();
}

void AlGlass::measure_lost_energy() {
    const auto add_clear_glass = [&](const SurfacePoint& at, LobeStack& lobes) {
        const ShadingPoint flat{at, at, false};
        add_lobes(flat, coats_.grey_at(flat), Rgb(1), 1, lobes);
    };
    albedo_scalings_ = {AlbedoScaling::measure(1, 16384, add_clear_glass),
                        AlbedoScaling::measure(-1, 16384, add_clear_glass)};
}

bool AlGlass::overrides_paths() const {
    return !is_off() && (!indirect_.is_neutral() || !has_caustics_ || has_transparent_shadows_ ||
                         roughness_.depth_scale() > 0);
}

void AlGlass::set_biases(const SurfacePoint& at, ByLabel<LobeOverrides>& biases) const {
    LobeOverrides& bias = biases.at(LobeLabel::transmission) = indirect_(at.surface);
    const Mask is_dropped = ~Mask(has_caustics_) & at.shading.is_after_diffuse;
    bias.direct = where(~is_dropped, bias.direct);
    bias.indirect = where(~is_dropped, bias.indirect);
}

AlGlass::Boundary AlGlass::boundary_at(const ShadingPoint& point,
                                       const std::optional<AlCoat::State>& linked, const Rgb& tint,
                                       float radiance_ior) const {
    const SurfacePoint& at = point.tilted;
    const Mask is_sheet = at.shading.has_transparent_shadows & has_transparent_shadows_;
    const Mask is_inside = (at.to_viewer.z < 0) & ~is_sheet;
    const Float outer = at.shading.outer_ior_or(1);
    const auto across = [&](Float inner) {
        return select(is_inside, outer / inner, inner / outer);
    };
    const Rgb reflection = is_first_coat_ && linked ? linked->color : Rgb(0);
    const Float strength = min(max_channel(reflection), 1);
    const Float eta = across(ior_(at.surface));
    return {.at = at.facing_viewer(),
            .is_inside = is_inside,
            .is_sheet = is_sheet,
            .eta = select(is_sheet, max(eta, 1 / eta), eta),
            .radiance_eta = at.radiance_eta(across(radiance_ior)),
            .roughness = roughness_(point),
            .widening = linked ? linked->widening : 0,
            .strength = strength,
            .reflection_tint = select(strength > 0, reflection / strength, Rgb(1)),
            .transmission_tint = tint};
}

void AlGlass::add_lobes(const ShadingPoint& bumped, const AlCoats::States& coats, const Rgb& tint,
                        float radiance_ior, LobeStack& lobes) const {
    // A first coat that is off still lends its grain.
    const std::optional<AlCoat::State> linked =
        !is_linked_ ? std::nullopt
        : coats[0]  ? coats[0]
                    : std::optional(coats_.first().at(bumped, false));
    const ShadingPoint point = linked && !normal_.is_given() ? linked->point : normal_(bumped);
    const Boundary boundary = boundary_at(point, linked, tint, radiance_ior);

    const AlCoats::States outer{is_first_coat_ ? std::nullopt : coats[0], coats[1]};
    const Cover cover = coats_.cover(outer);

    lobes.add_where(~boundary.is_inside, [&] { coats_.add_lobes(outer, cover, lobes); });

    // Between equal indices no facet can be found for a direction, and none would bend it.
    const Mask is_smooth = ((boundary.roughness == 0) & (boundary.widening == 0)) |
                           (abs(boundary.eta - 1) < 1e-3F) | boundary.is_sheet;
    point.add(lobes, [&] {
        lobes.add_where(is_smooth, [&] { add_smooth(boundary, cover, lobes); });
        lobes.add_where(~is_smooth, [&] { add_rough(boundary, cover, lobes); });
    });
}

void AlGlass::add_smooth(const Boundary& boundary, const Cover& cover, LobeStack& lobes) const {
    const SurfacePoint& at = boundary.at;
    const Refraction refraction = refraction_at(at.to_viewer.z, boundary.eta);
    const Vec3 refracted = refract(at.to_viewer, {0, 0, 1}, boundary.eta, refraction.cosine);
    const Float own = refraction.weakened(boundary.strength);
    const Float passed =
        select(boundary.is_inside, cover(at.frame.to_world(refracted)), cover.to_viewer);
    const Float crossing = (1 - own) * passed;

    // What the coats hold back from within stays within.
    lobes.add_mirror(
        at, boundary.reflection_tint * select(boundary.is_inside, 1 - crossing, own * passed));
    const Rgb transmitted = boundary.transmission_tint * crossing;
    lobes.add_where(~boundary.is_sheet, [&] {
        lobes.add_delta(
            at, refracted, transmitted / square(boundary.radiance_eta),
            {LobeLabel::transmission, mean(transmitted), boundary.radiance_eta, boundary.eta});
    });
    lobes.add_where(boundary.is_sheet, [&] { lobes.add_pass_through(at, transmitted); });
}

void AlGlass::add_rough(const Boundary& boundary, const Cover& cover, LobeStack& lobes) const {
    if (cover.count == 0) return add_microfacets(boundary, boundary.side_in(*tables_), lobes);
    if (!is_measured_) return add_under_varying(boundary, cover, lobes);
    add_under_measured(boundary, cover, lobes);
    add_lost_energy(boundary, lobes);
}

void AlGlass::add_microfacets(const Boundary& boundary, const GlassTables::Side& side,
                              LobeStack& lobes) const {
    const RoughGlassLobe once{boundary.at.to_viewer,
                              family_.microfacets(boundary.roughness, boundary.widening),
                              boundary.eta,
                              boundary.reflection_tint,
                              boundary.transmission_tint,
                              boundary.strength};
    lobes.add(boundary.at, CompensatedGlassLobe(once, side, boundary.radiance_eta),
              {LobeLabel::boundary, 1, boundary.radiance_eta});
}

/// Only the view decides what the coats take, which loses nothing but is not reciprocal. From
/// within, they hold back what they do head-on, and it stays within as diffuse light.
void AlGlass::add_under_varying(Boundary boundary, const Cover& cover, LobeStack& lobes) const {
    const SurfacePoint& at = boundary.at;
    Float escaping = cover(at.frame.normal);
    if (!is_first_coat_) {
        boundary.strength = where(boundary.is_inside, boundary.strength_like(escaping));
        escaping = min(escaping / (1 - boundary.strength * head_on_reflectance(boundary.eta)), 1);
    }
    lobes.add_scaled(select(boundary.is_inside, escaping, cover.to_viewer),
                     [&] { add_microfacets(boundary, boundary.side_in(*tables_), lobes); });
    lobes.add_scaled(boundary.transmission_tint * where(boundary.is_inside, 1 - escaping), [&] {
        lobes.add(at, DiffuseLobe{at.to_viewer, Rgb(1)}, {LobeLabel::specular, 1});
    });
}

/// Light passes the coats by each of its directions that is outside, which is reciprocal.
void AlGlass::add_under_measured(Boundary boundary, const Cover& cover, LobeStack& lobes) const {
    const SurfacePoint& at = boundary.at;
    const bool stands_in = !is_first_coat_;
    if (stands_in) {
        // The coats reflect outside. Inside, the boundary does, as strongly as they do head-on.
        boundary.strength = boundary.strength_like(cover(at.frame.normal));
        boundary.reflection_tint = where(boundary.is_inside, boundary.reflection_tint);
    }
    const GlassTables::Side side = boundary.side_in(*tables_);
    GlassTables::Side outside = side;
    outside.on_eta_axis = select(boundary.is_inside, side.opposite().on_eta_axis, side.on_eta_axis);
    const auto through_coats = [cover, outside, stands_in, frame = at.frame,
                                outwards = select(boundary.is_inside, -1.F, 1.F)](const Vec3& v) {
        const Vec3 local = frame.to_local(v);
        const Float own = stands_in ? outside.reflected(local) : 0;
        return select(local.z * outwards > 0, min(cover(v) / (1 - own), 1), 1);
    };
    lobes.add_scaled(through_coats(at.frame.to_world(at.to_viewer)), [&] {
        lobes.add_attenuated(through_coats, 1, [&] { add_microfacets(boundary, side, lobes); });
    });
}

/// Returns what coats on rough glass would lose, chiefly the light that they hold back from within.
void AlGlass::add_lost_energy(const Boundary& boundary, LobeStack& lobes) const {
    for (size_t index = 0; index < albedo_scalings_.size(); ++index) {
        const AlbedoScaling& left = albedo_scalings_[index];
        const Mask is_seen = index == 0 ? ~boundary.is_inside : boundary.is_inside;
        if (none(is_seen)) continue;
        const CoatedDiffuseLobe lobe(
            boundary.at.to_viewer,
            where(is_seen, boundary.transmission_tint * normaliser(left.mean())),
            [&left](const Vec3& direction) { return left(direction.z); });
        lobes.add(boundary.at, lobe, {LobeLabel::specular, mean(lobe.base.albedo) * left.mean()});
    }
}

}  // namespace scrim
