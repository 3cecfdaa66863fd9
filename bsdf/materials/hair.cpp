#include "bsdf/lobes/fibre.h"
#include "bsdf/material.h"
#include "bsdf/materials/ior.h"
#include "bsdf/materials/melanin.h"

namespace scrim {
namespace {

class Hair final : public Material {
public:
    explicit Hair(Parameters& in)
        : eumelanin_(in, "eumelanin", 1.3F, not_negative,
                     "The brown pigment: 0.3 is blond, and 8 black."),
          pheomelanin_(in, "pheomelanin", 0.2F, not_negative, "The red pigment."),
          absorption_(in, "sigma_a", Rgbf(0), ColorUse::coefficient,
                      "In place of the pigments: the absorption per radius."),
          scale_(in, "scale", 1, not_negative, "A factor on `sigma_a`."),
          longitudinal_(in, "longitudinal_roughness", 0.3F, unit_range,
                        "Spreads the highlights along the strand."),
          azimuthal_(in, "azimuthal_roughness", 0.3F, unit_range, "Spreads them around it."),
          tilt_(in, "scale_tilt", 2, {-90, 90}, "The angle of the cuticle's scales, in degrees."),
          ior_(in, "amber"),
          has_pigments_(!in.has("sigma_a")) {
        if (!has_pigments_ && (in.has("eumelanin") || in.has("pheomelanin")))
            in.fail("takes \"sigma_a\" or pigments, not both");
        if (has_pigments_ && in.has("scale")) in.warn("scale", "has no effect without \"sigma_a\"");
        traits_ = {.transmits = true, .is_hair = true};
    }

    void add_lobes(const SurfacePoint& at, LobeStack& lobes) const override {
        const Surface& surface = at.surface;
        const Rgb absorption = has_pigments_
                                   ? melanin_absorption(eumelanin_(surface), pheomelanin_(surface))
                                   : absorption_(surface) * scale_(surface);
        const FibreCrossing crossing(at.to_viewer, ior_(surface), absorption);
        const Float variance = fibre_variance(longitudinal_(surface));
        const Float logistic_scale = fibre_logistic_scale(azimuthal_(surface));
        const Float tilt = tilt_(surface) * radians(1);
        const auto add = [&](int order, float shift, float widening, LobeLabel label) {
            const FibreLobe lobe =
                crossing.lobe(order, shift * tilt, widening * variance, logistic_scale);
            lobes.add(at, lobe, {label, mean(lobe.attenuation)});
        };
        add(0, 2, 1, LobeLabel::specular);
        add(1, -1, 0.25F, LobeLabel::transmission);
        add(2, -4, 4, LobeLabel::second_specular);
        add(3, 0, 4, LobeLabel::second_specular);
    }

private:
    ScalarInput eumelanin_, pheomelanin_;
    ColorInput absorption_;
    ScalarInput scale_, longitudinal_, azimuthal_, tilt_;
    RelativeIor ior_;
    bool has_pigments_;
};

}  // namespace

extern const Plugin hair_plugin{
    "bsdf", "hair", "Mitsuba's hair, for curves. The fibre runs along v.", construct<Hair>};

}  // namespace scrim
