#include "bsdf/textures/al/blocks.h"
#include "bsdf/textures/noise/noise.h"

namespace scrim {
namespace {

class AlFlowNoise final : public TextureNode {
public:
    explicit AlFlowNoise(Parameters& in)
        : space_(in, PatternSpace::Kind::uv),
          octaves_(in, 4, 2.172F),
          gain_(in, "gain", 0.5F, any_number, "The strength of each layer over that of the last."),
          angle_(in, "angle", 0, any_number,
                 "Turns the noise's gradients, in radians. Animate it for a rolling motion."),
          advection_(in, "advection", 0.25F, any_number,
                     "How far coarse layers carry the fine ones."),
          is_turbulent_(read_turbulent(in)),
          palette_(in) {}

    Rgb color(const Surface& at) const override {
        constexpr float mean_size = 0.32F, slope_variance = 6, drift_variance = 240;
        const PatternSpace::Spot spot = space_(at);
        const SinCos angle = sin_cos(angle_(at));
        const Float gain = gain_(at), advection = advection_(at);
        Float total = 0, amplitude = 1, slopes = 0, lost = 0;
        Vec3 drift{0, 0, 0};
        octaves_.for_each(at, spot.width, [&](const Octaves::Octave& octave) {
            total += amplitude * faded(octave.detail, is_turbulent_ ? mean_size : 0, [&] {
                         const auto [value, gradient] =
                             flow_noise(spot.point * octave.frequency - drift * advection, angle);
                         drift += gradient * amplitude;
                         return is_turbulent_ ? abs(value) : value;
                     });
            // The drift stretches each layer by the slopes of those before it.
            const Float own = square(amplitude) * (square(octave.frequency) +
                                                   drift_variance * square(advection) * slopes);
            slopes += own;
            lost += own * (1 - square(octave.detail));
            amplitude *= gain;
        });
        total += step_in_lost_detail(at, spot.point,
                                     [&] { return slope_variance * lost * square(spot.width); });
        return palette_(total, at);
    }

private:
    PatternSpace space_;
    Octaves octaves_;
    ScalarInput gain_, angle_, advection_;
    bool is_turbulent_;
    Palette palette_;
};

}  // namespace

extern const Plugin al_flow_noise_plugin{"texture", "al_flow_noise", "Noise that swirls.",
                                         construct<AlFlowNoise>};

}  // namespace scrim
