#include "bsdf/materials/three_lobe/layer.h"

#include <numbers>

#include "bsdf/lobes/view_grid.h"
#include "bsdf/materials/three_lobe/highlight_fresnel.h"

namespace scrim::three_lobe {
namespace {

constexpr float dielectric_f0 = 0.05F;

/// The light under the surface, by the light's angle and for one view: what passes a Fresnel
/// boundary both ways, and what the microfacets of a rough one scatter.
struct Boundary {
    Float f0, f90, roughness;

    Float passed(Float weight) const { return 1 - mix(f0, f90, weight); }

    /// With all that it reflects back on the way out, which in time gets out too.
    Float regained(Float weight) const {
        return passed(weight) * normaliser(passed(Schlick::mean_weight));
    }

    Schlick beneath(Float entered, Float scattered) const {
        const Float smooth = (1 - roughness) * entered;
        return {Rgb(smooth * (1 - f0) + scattered), Rgb(smooth * (1 - f90) + scattered)};
    }
};

Boundary boundary_of(Float roughness, Float metallic, Float normal_scale, Float grazing_scale) {
    return {mix(min(dielectric_f0 * normal_scale, 1), Float(1), metallic),
            mix(min(grazing_scale, 1), Float(1), metallic), roughness};
}

/// A cone's Gaussian has a slope variance of its squared sine over ln 10.
void widen(Highlight& highlight, Float slope_variance) {
    highlight.cone = sqrt(square(highlight.cone) + std::numbers::ln10_v<float> * slope_variance);
}

}  // namespace

Layer::Overrides::Overrides(Parameters& in, const std::string& prefix, const std::string& side)
    : fresnel_normal(in, prefix + "fresnel_normal_scale", 1, not_negative,
                     "A factor on the head-on Fresnel reflectance, for the " + side + " lobes."),
      fresnel_grazing(in, prefix + "fresnel_grazing_scale", 1, not_negative,
                      "The same at grazing angles."),
      specular_tint(in, prefix + "specular_tint", 1, "A tint on the broad " + side + " lobe."),
      reflection_tint(in, prefix + "reflection_tint", 1, "A tint on the sharp one."),
      diffuse_gain(in, prefix + "diffuse_gain", 1, not_negative,
                   "A factor on the diffuse " + side + " lobe."),
      specular_gain(in, prefix + "specular_gain", 1, not_negative, "On the broad one."),
      reflection_gain(in, prefix + "reflection_gain", 1, not_negative, "On the sharp one."),
      specular_size(in, prefix + "specular_size", 1, not_negative,
                    "A factor on the broad one's cone, which stays below 60°."),
      reflection_size(in, prefix + "reflection_size", 1, not_negative, "On the sharp one's.") {}

std::pair<Highlight, Highlight> Layer::Overrides::highlights(const Schlick& color, Float roughness,
                                                             const Surface& at) const {
    const Float broad = smoothstep(min(2 * roughness, 1));
    return {{color * (specular_tint(at) * (specular_gain(at) * broad)),
             (radians(6) + radians(34) * roughness) * specular_size(at)},
            {color * (reflection_tint(at) * (reflection_gain(at) * (1 - broad))),
             (radians(0.25F) + radians(16) * roughness) * reflection_size(at)}};
}

Layer::Layer(Parameters& in)
    : color_(in, "color", 0.5F,
             "The colour of the diffuse lobe, of a metal's highlights, and of what it transmits."),
      roughness_(in, "roughness", 0.3F, unit_range, "0 is polished, and 1 is Lambert's law."),
      metallic_(in, "metallic", 0, unit_range, "0 is a dielectric, and 1 a metal."),
      transmission_(in, "transmission", 0, unit_range,
                    "The share of the light under the surface that goes on through it."),
      transmission_roughness_(in, "transmission_roughness", roughness_.constant().value_or(0),
                              unit_range, "0 is clear, and 1 diffuse. By default `roughness`."),
      has_transmission_roughness_(in.has("transmission_roughness")),
      is_opacity_(in.flag("transmission_as_opacity", false,
                          "Let that light go straight on, as through holes, and shadow rays too.")),
      subsurface_(in, "subsurface", 0, unit_range,
                  "The share of the diffuse transmission that takes a random walk inside."),
      subsurface_radius_(in, "subsurface_radius", Rgbf(0.1F), ColorUse::reflectance_or_more,
                         "About how far it spreads, by channel, in scene units."),
      anisotropy_(in, "anisotropy", 0, unit_range, "Stretches the highlights."),
      grain_texture_(in.alternative<Texture>("anisotropy_direction", "texture")),
      grain_direction_(in.vector("anisotropy_direction", {0, 0, 0},
                                 "Along this, in world space; by default along u. The stretch "
                                 "fades as it leaves the surface.")),
      bump_(in),
      diffuse_normal_(in, "diffuse", bump_),
      highlight_normal_(in, "highlight", bump_),
      presence_(in, "presence", 1, unit_range,
                "How much of the surface it covers. What no layer covers is a hole."),
      is_coat_(in.choice("mode", "blend", {"blend", "coat"},
                         "In a stack: whether it replaces what is below, or lies over it and "
                         "lights it by its `transmission`.") == 1),
      conserves_energy_(in.flag("conserve_energy", false,
                                "Give back the light that the talk's formula loses, so that white "
                                "reflects and transmits all.")),
      front_(in, "", "reflected"),
      back_(in, "transmission_", "transmitted"),
      is_uniform_(!in.has_objects() && !in.has("anisotropy_direction") && !parts().has_normals) {
    if (in.has("anisotropy_direction") && !grain_texture_ && squared_length(grain_direction_) == 0)
        in.fail("anisotropy_direction", "must not be zero");
    if (!is_anisotropic()) in.note_idle({"anisotropy_direction"}, R"("anisotropy" is 0)");
    if (transmission_.constant() == 0.F) {
        in.note_idle({"transmission_roughness", "transmission_as_opacity", "subsurface_radius"},
                     R"("transmission" is 0)");
        if (subsurface_.constant() != 0.F)
            in.warn("subsurface", R"(is a share of the "transmission", which is 0)");
    } else if (subsurface_.constant() != 0.F && transmission_roughness_.constant() == 0.F &&
               (has_transmission_roughness_ || roughness_.constant())) {
        in.warn("subsurface",
                R"(is a share of the diffuse transmission, and "transmission_roughness" is 0)");
    }
}

Parts Layer::parts() const {
    const bool transmits = transmission_.constant() != 0.F;
    return {is_coat_, transmits, transmits && subsurface_.constant() != 0.F,
            bump_.is_given() || diffuse_normal_.is_given() || highlight_normal_.is_given(),
            conserves_energy_};
}

Vec2 Layer::grain_at(const SurfacePoint& facing) const {
    const Float anisotropy = anisotropy_(facing.surface);
    if (!grain_texture_ && squared_length(grain_direction_) == 0) return {anisotropy, 0};
    const Rgb code = grain_texture_ ? grain_texture_->color(facing.surface) : Rgb(0);
    const Vec3 axis = facing.frame.to_local(
        normalize_or(grain_texture_ ? Vec3(code.r, code.g, code.b) : Vec3(grain_direction_),
                     facing.frame.normal));
    return Vec2{square(axis.x) - square(axis.y), 2 * axis.x * axis.y} * anisotropy;
}

/// Sets the normals, and returns the slope variance of the highlights'.
Float Layer::tilt(Front& front, const SurfacePoint& either_side) const {
    const Frame facing = either_side.facing_viewer().frame;
    const auto normal_of = [&](const ShadingPoint& own) {
        return facing.to_local(own.tilted.frame.normal * sign(either_side.to_viewer.z));
    };
    const ShadingPoint bumped = bump_(either_side), glossy = highlight_normal_(bumped);
    front.diffuse_normal = normal_of(diffuse_normal_(bumped));
    front.highlights.normal = normal_of(glossy);
    return glossy.slope_variance;
}

Layer::Seen Layer::at(const SurfacePoint& either_side) const {
    const Surface& at = either_side.surface;
    const SurfacePoint facing = either_side.facing_viewer();
    Seen seen{LayeredClosure::hole(), {flat(Rgb(0)), 1}};
    Front& front = seen.closure.front;

    const Rgb color = saturate(color_(at));
    const Float roughness = roughness_(at);
    const Float metallic = metallic_(at);
    const Float normal_scale = front_.fresnel_normal(at);
    const Float grazing_scale = front_.fresnel_grazing(at);
    const Schlick fresnel{saturate(mix(Rgb(dielectric_f0), color, metallic) * normal_scale),
                          Rgb(grazing_scale)};
    std::tie(front.highlights.specular, front.highlights.reflection) =
        front_.highlights(fresnel * Rgb(1 - roughness), roughness, at);
    front.highlights.grain = grain_at(facing);
    if (parts().has_normals) {
        const Float slope_variance = tilt(front, either_side);
        widen(front.highlights.specular, slope_variance);
        widen(front.highlights.reflection, slope_variance);
    }
    const Reflected reflected = reflected_by(front.highlights, parts(), facing);
    const Float view = reflected.weight;
    seen.closure.reflected = reflected.albedo;

    const Float transmission = transmission_(at);
    const Boundary boundary = boundary_of(roughness, metallic, normal_scale, grazing_scale);
    const Float scattered = roughness * (1 - metallic);
    const Float entered = conserves_energy_ ? boundary.regained(view) : boundary.passed(view);
    front.diffuse =
        boundary.beneath(entered * (1 - transmission), roughness - scattered * transmission) *
        (color * front_.diffuse_gain(at));
    seen.closure.back.through = Rgb(0);
    if (none(transmission > 0)) return seen;

    const Boundary far = boundary_of(roughness, metallic, normal_scale * back_.fresnel_normal(at),
                                     grazing_scale * back_.fresnel_grazing(at));
    if (conserves_energy_) {
        // All that enters goes on, and all that comes back to a coat gets out.
        const Schlick passed = far.beneath(far.regained(view), scattered);
        const Schlick whole = flat(passed.mean());
        add_back(seen, color * transmission, is_coat_ ? whole : passed, whole, at);
        seen.exit = {flat(color), normaliser(transmission * whole.head_on.r)};
        return seen;
    }
    // Light that is not scattered crosses one boundary, so its head-on loss counts only once.
    const Float once = where(far.f0 < 1, far.passed(view) / (1 - far.f0));
    add_back(seen, color * transmission, far.beneath(far.passed(view), scattered),
             far.beneath(once, scattered), at);
    seen.exit.diffuse = far.beneath(1, scattered) * (color * transmission);
    return seen;
}

void Layer::add_back(Seen& seen, const Rgb& color, const Schlick& passed, const Schlick& narrow,
                     const Surface& at) const {
    Back& back = seen.closure.back;
    const Float roughness =
        has_transmission_roughness_ ? transmission_roughness_(at) : roughness_(at);
    const Float subsurface = subsurface_(at);
    const Schlick diffuse = passed * Rgb(roughness * back_.diffuse_gain(at));
    back.diffuse = diffuse * (color * (1 - subsurface));
    std::tie(back.specular, back.refraction) =
        back_.highlights(narrow * (color * (1 - roughness)), roughness, at);
    back.entering = diffuse.mean().r * subsurface * transmission_(at);
    back.subsurface = diffuse.mean() * color * subsurface;
    back.radius = subsurface_radius_(at);
    if (!is_opacity_) return;
    back.through =
        back.diffuse.mean() + back.specular.color.head_on + back.refraction.color.head_on;
    back.diffuse = {Rgb(0), Rgb(0)};
    back.specular = back.refraction = {back.diffuse, 0};
}

}  // namespace scrim::three_lobe
