#include "bsdf/textures/al/blocks.h"
#include "bsdf/textures/noise/noise.h"

namespace scrim {
namespace {

class AlFractal final : public TextureNode {
public:
    explicit AlFractal(Parameters& in)
        : is_vector_(in.choice("mode", "scalar", {"scalar", "vector"},
                               "`vector` gives three channels of noise, and no colours.") == 1),
          space_(in),
          scale_(read_values(in, "scale", Rgbf(1), "A factor on each axis.")),
          time_(in, "time", 0, any_number, "A fourth axis, to animate along."),
          octaves_(in, 8, 2.121F),
          gain_(in, "gain", 0.5F, any_number, "The strength of each layer over that of the last."),
          distortion_(in, "distortion", 0, any_number,
                      "How far other noise moves each layer's point."),
          is_turbulent_(read_turbulent(in)),
          palette_(in) {
        if (is_vector_) in.note_idle({"color1", "color2"}, "its mode is \"vector\"");
    }

    Rgb color(const Surface& at) const override {
        if (!is_vector_) return palette_(sum(at, 0), at);
        const Remap& remap = palette_.remap();
        return {remap(sum(at, 0), at), remap(sum(at, 1), at), remap(sum(at, 2), at)};
    }

private:
    Float sum(const Surface& at, uint32_t channel) const {
        constexpr float mean_size = 0.217F, slope_variance = 0.99F;
        const PatternSpace::Spot spot = space_(at);
        const Vec3 scale = as_vector(scale_(at));
        const Vec3 base{spot.point.x * scale.x, spot.point.y * scale.y, spot.point.z * scale.z};
        const Float time = time_(at), gain = gain_(at), distortion = distortion_(at);
        Float total = 0, amplitude = 1, lost = 0;
        octaves_.for_each(
            at, spot.width * max_component(abs(scale)), [&](const Octaves::Octave& octave) {
                total += amplitude * faded(octave.detail, is_turbulent_ ? mean_size : 0, [&] {
                             Vec3 point = base * octave.frequency;
                             if (any(distortion != 0))
                                 point += Vec3(perlin_noise(point, 0, 3), perlin_noise(point, 0, 4),
                                               perlin_noise(point, 0, 5)) *
                                          distortion;
                             const Float noise =
                                 perlin_noise(point, time, channel + 8 * octave.index);
                             return is_turbulent_ ? abs(noise) : noise;
                         });
                lost += square(amplitude) * octave.lost_variance();
                amplitude *= gain;
            });
        return total + step_in_lost_detail(at, base, [&] {
                   const Float stretch = 1 + 1.5F * slope_variance * square(distortion);
                   return slope_variance * lost * stretch * squared_length(scale * spot.width) / 3;
               });
    }

    bool is_vector_;
    PatternSpace space_;
    ColorInput scale_;
    ScalarInput time_;
    Octaves octaves_;
    ScalarInput gain_, distortion_;
    bool is_turbulent_;
    Palette palette_;
};

}  // namespace

extern const Plugin al_fractal_plugin{"texture", "al_fractal", "Layers of Perlin's noise.",
                                      construct<AlFractal>};

}  // namespace scrim
