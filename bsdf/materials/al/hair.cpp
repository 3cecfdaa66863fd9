// alHair's controls on Chiang's fibre. Its dual scattering is replaced by tracing.
#include "bsdf/lobes/fibre.h"
#include "bsdf/materials/al/arnold_only.h"
#include "bsdf/materials/al/ids.h"
#include "bsdf/materials/melanin.h"
#include "core/color/hue.h"
#include "core/geometry/surface_context.h"
#include "core/sampling/sobol.h"

namespace scrim {
namespace {

constexpr float keratin_ior = 1.55F;

/// After all its bounces, hair has the colour exp(-this x the root of its absorption). The fit is
/// Chiang et al.'s (2016), at an azimuthal roughness of 0.3.
constexpr float darkening = 5.89F;

/// The controls that each of the three lobes has.
struct HairLobeControls {
    HairLobeControls(Parameters& in, const std::string& name, const std::string& what)
        : strength(in, name + "_strength", 1, unit_range, "Scales " + what + "."),
          color(in, name + "_color", 1, "Tints it."),
          width_scale(in, name + "_width_scale", 1, not_negative, "A factor on its width."),
          shift(in, name + "_shift", 0, {-45, 45}, "Degrees added to its centre.") {}

    ScalarInput strength;
    ColorInput color;
    ScalarInput width_scale, shift;
};

class AlHair final : public Material {
public:
    explicit AlHair(Parameters& in)
        : melanin_(in, "melanin", 0.15F, unit_range,
                   "0 is white, 0.3 blond, 0.5 light brown, 0.7 brown and 1 black."),
          redness_(in, "melanin_redness", 0, unit_range,
                   "The share of it that is the red pigment, for ginger and auburn."),
          dye_(in, "dye_color", 1, "Multiplies the pigment's colour."),
          width_(in, "specular_width", 3, {0, 45},
                 "The width of the highlights along the strand, in degrees."),
          shift_(in, "specular_shift", 4, {-45, 45},
                 "The tilt of the cuticle, in degrees, which parts the highlights."),
          first_(in, "specular1", "the white highlight (R)"),
          second_(in, "specular2", "the coloured highlight (TRT) and its glints"),
          transmission_(in, "transmission", "the light that goes through (TT)"),
          glint_strength_(in, "glint_strength", 2.5F, not_negative,
                          "Glints take this over itself plus 2 of the coloured highlight."),
          glint_rolloff_(in, "glint_rolloff", 5, {0, 180},
                         "How far glints spread around the strand."),
          transmission_rolloff_(in, "transmission_rolloff", 10, {0, 1000},
                                "How far transmitted light does."),
          diffuse_strength_(in, "diffuse_strength", 1, unit_range,
                            "Scales the light that has met more than one strand."),
          diffuse_color_(in, "diffuse_color", 1, "Tints it."),
          glossy_indirect_(in, "glossy_indirect_strength", 1, not_negative,
                           "Scales light from other surfaces that meets one strand."),
          diffuse_indirect_(in, "diffuse_indirect_strength", 1, not_negative,
                            "Scales that which meets more."),
          random_melanin_(in, "random_melanin", 0.08F, unit_range,
                          "Each strand's melanin is off by up to this."),
          random_hue_(in, "random_hue", 0, unit_range,
                      "Its hue, by up to a tenth of a turn times this."),
          random_saturation_(in, "random_saturation", 0, unit_range,
                             "Its saturation, by up to this."),
          random_tangent_(in, "random_tangent", 0, unit_range,
                          "Its direction, by up to 0.3 times this."),
          opacity_(in, "opacity", 1, "Below 1, light goes straight through."),
          ids_(in) {
        ignore_arnold_hair_controls(in);
        using enum MaterialTraits::SeeThrough;
        traits_ = {.transmits = true,
                   .see_through = opacity_.is_white() ? never : always,
                   .is_hair = true,
                   .overrides_paths =
                       !diffuse_color_.is_white() || diffuse_strength_.constant() != 1.F ||
                       glossy_indirect_.constant() != 1.F || diffuse_indirect_.constant() != 1.F};
    }

    void add_lobes(const SurfacePoint& at, LobeStack& lobes) const override {
        const Rgb opacity = saturate(opacity_(at.surface));
        lobes.add_scaled(opacity, [&] {
            traits_.overrides_paths ? add_with_biases(at, lobes) : add_fibre(at, lobes);
        });
        if (traits_.see_through != MaterialTraits::SeeThrough::never)
            lobes.add_pass_through(at, 1 - opacity);
    }

    Rgb look_up(Quantity which, const SurfacePoint& at) const override {
        if (which == Quantity::diffuse_color)
            return diffuse_color_(at.surface) * diffuse_strength_(at.surface);
        return which == Quantity::emission ? Rgb(0) : ids_(which, at.surface);
    }

private:
    /// Numbers from -1 to 1 that are the same all along a strand.
    struct StrandDice {
        UInt strand;
        Float operator()(uint32_t purpose) const {
            return 2 * to_unit_interval(hash(strand, purpose)) - 1;
        }
    };

    void add_with_biases(const SurfacePoint& at, LobeStack& lobes) const {
        const Surface& surface = at.surface;
        const Mask is_second_strand = at.shading.is_from_hair & ~at.shading.is_from_hair_twice;
        ByLabel<LobeOverrides> biases;
        biases.fill({.indirect = select(at.shading.is_from_hair, diffuse_indirect_(surface),
                                        glossy_indirect_(surface))});
        lobes.add_overridden(biases, [&] {
            lobes.add_scaled(select(is_second_strand,
                                    diffuse_color_(surface) * diffuse_strength_(surface), Rgb(1)),
                             [&] { add_fibre(at, lobes); });
        });
    }

    /// alHair has only the red pigment, and takes its absorption for the logarithm of a colour.
    /// The curve keeps its names for the shades: 0.7 is a concentration of 1.3, and 1 of 8.
    Rgb pigment(const Surface& at, const StrandDice& dice) const {
        const Float squared = square(saturate(melanin_(at) + random_melanin_(at) * dice(0)));
        const Float amount = squared * (1 + 7 * square(squared)), redness = redness_(at);
        return melanin_absorption(amount * (1 - redness), amount * redness);
    }

    /// Dye, hue and saturation act on the colour that a head of hair shows.
    Rgb absorption(const Surface& at, const StrandDice& dice) const {
        Rgb color =
            saturate(dye_(at)) *
            per_channel([](Float x) { return exp(-darkening * sqrt(x)); }, pigment(at, dice));
        if (random_hue_.constant() != 0.F || random_saturation_.constant() != 0.F) {
            const auto [hue, saturation, value] = Hsv::of(color);
            color = Hsv{hue + 0.1F * random_hue_(at) * dice(1),
                        saturate(saturation + random_saturation_(at) * dice(2)), value}
                        .rgb();
        }
        return per_channel([](Float x) { return square(log(max(x, 1e-20F)) / darkening); }, color);
    }

    void add_fibre(const SurfacePoint& straight, LobeStack& lobes) const {
        const Surface& surface = straight.surface;
        const StrandDice dice{UInt(context_of(surface).strand())};
        const Float wander = 0.3F * random_tangent_(surface);
        const Vec3 axis = normalize(Vec3(wander * dice(3), 1, wander * dice(4)));
        const Vec3 normal = normalize(reject({0, 0, 1}, axis));
        const SurfacePoint at = straight.within({cross(axis, normal), axis, normal});

        // alHair's angles are of the half vector, and so count twice.
        const FibreCrossing crossing(at.to_viewer, keratin_ior, absorption(surface, dice));
        const Float width = width_(surface) * radians(2), shift = shift_(surface) * radians(2);
        const Float usual_logistic_scale = fibre_logistic_scale(0.3F);
        const auto lobe_of = [&](int order, const HairLobeControls& controls, float centre,
                                 float widening, Float logistic_scale) {
            FibreLobe lobe = crossing.lobe(
                order, -centre * shift - controls.shift(surface) * radians(2),
                square(width * widening * controls.width_scale(surface)), logistic_scale);
            lobe.attenuation *= controls.color(surface) * controls.strength(surface);
            return lobe;
        };
        const auto add = [&](const FibreLobe& lobe, LobeLabel label) {
            lobes.add(at, lobe, {label, mean(lobe.attenuation)});
        };
        add(lobe_of(0, first_, -1, 1, usual_logistic_scale), LobeLabel::specular);
        add(lobe_of(1, transmission_, 0.5F, 0.5F,
                    usual_logistic_scale * sqrt(0.1F * transmission_rolloff_(surface))),
            LobeLabel::transmission);
        add(lobe_of(3, second_, 0, 2, usual_logistic_scale), LobeLabel::second_specular);

        FibreLobe highlight = lobe_of(2, second_, 1.5F, 2, usual_logistic_scale), glint = highlight;
        highlight.attenuation *= 2 / (2 + glint_strength_(surface));
        glint.attenuation = glint.attenuation - highlight.attenuation;
        glint.azimuth = crossing.viewer_azimuth() + pi * dice(5);
        glint.logistic_scale = max(sqrt(3 * radians(1) * glint_rolloff_(surface)) * inv_pi, 1e-3F);
        add(highlight, LobeLabel::second_specular);
        add(glint, LobeLabel::second_specular);
    }

    ScalarInput melanin_, redness_;
    ColorInput dye_;
    ScalarInput width_, shift_;
    HairLobeControls first_, second_, transmission_;
    ScalarInput glint_strength_, glint_rolloff_, transmission_rolloff_, diffuse_strength_;
    ColorInput diffuse_color_;
    ScalarInput glossy_indirect_, diffuse_indirect_;
    ScalarInput random_melanin_, random_hue_, random_saturation_, random_tangent_;
    ColorInput opacity_;
    AlIds ids_;
};

}  // namespace

extern const Plugin al_hair_plugin{"bsdf", "al_hair", "[alShaders' hair](hair.md), for curves.",
                                   construct<AlHair>};

}  // namespace scrim
