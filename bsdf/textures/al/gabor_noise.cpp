#include "bsdf/textures/al/blocks.h"
#include "bsdf/textures/noise/noise.h"

namespace scrim {
namespace {

class AlGaborNoise final : public TextureNode {
public:
    explicit AlGaborNoise(Parameters& in)
        : space_(in),
          kind_(
              in.choice<GaborNoise::Kind>("anisotropy", {"isotropic", "anisotropic", "hybrid"},
                                          "Its waves run every way, one way, or every way in xy.")),
          wave_(read_values(in, "anisotropy_direction", {0, 1, 0},
                            "That one way. Its length is the waves' frequency.")),
          bandwidth_(in, "bandwidth", 1, {0.01F, 100},
                     "In octaves. Less gives longer runs of waves."),
          impulses_(in, "impulses", 8, {1, 32},
                    "Kernels over each point. More is smoother and slower."),
          is_turbulent_(read_turbulent(in)),
          palette_(in) {
        in.ignore("filter", "Detail that is too fine to see always fades.");
        if (kind_ == GaborNoise::Kind::isotropic)
            in.note_idle({"anisotropy_direction"}, "it is isotropic");
    }

    Rgb color(const Surface& at) const override {
        const float mean_size = std::sqrt(2 * inv_pi) / 6;
        const PatternSpace::Spot spot = space_(at);
        const GaborNoise noise{kind_, as_vector(wave_(at)), bandwidth_(at), impulses_(at)};
        const Float cycles = kind_ == GaborNoise::Kind::isotropic ? 1 : length(noise.wave);
        const Float detail = detail_left(2 * cycles * spot.width);
        const Float signal = faded(detail, is_turbulent_ ? mean_size : 0, [&] {
            return is_turbulent_ ? abs(noise(spot.point)) : noise(spot.point);
        });
        const auto lost_rise = [&] {
            // The waves' slopes and their envelopes', for a deviation of a sixth, in two axes of
            // three.
            const Float slope_variance =
                (square(2 * pi * cycles) + 3 * pi * square(noise.envelope_rate())) / 54;
            return slope_variance * (1 - square(detail)) * square(spot.width);
        };
        return palette_(signal + step_in_lost_detail(at, spot.point, lost_rise), at);
    }

private:
    PatternSpace space_;
    GaborNoise::Kind kind_;
    ColorInput wave_;
    ScalarInput bandwidth_, impulses_;
    bool is_turbulent_;
    Palette palette_;
};

}  // namespace

extern const Plugin al_gabor_noise_plugin{
    "texture", "al_gabor_noise", "Noise with one band of frequencies.", construct<AlGaborNoise>};

}  // namespace scrim
