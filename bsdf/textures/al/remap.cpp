#include "bsdf/textures/al/blocks.h"
#include "core/color/hue.h"

namespace scrim {
namespace {

ScalarInput read_mask(Parameters& in) {
    return {in, "mask", 1, unit_range, "0 leaves the input as it is."};
}

class AlRemapFloat final : public TextureNode {
public:
    explicit AlRemapFloat(Parameters& in)
        : input_(in, "input", 0, any_number, "The signal."), remap_(in), mask_(read_mask(in)) {}

    Rgb color(const Surface& at) const override {
        const Float signal = input_(at);
        return Rgb(mix(signal, remap_(signal, at), mask_(at)));
    }

private:
    ScalarInput input_;
    Remap remap_;
    ScalarInput mask_;
};

class AlRemapColor final : public TextureNode {
public:
    explicit AlRemapColor(Parameters& in)
        : input_(read_values(in, "input", Rgbf(0.18F), "The colour.")),
          gamma_(in, "gamma", 1, positive, "It is raised to the inverse of this."),
          saturation_(in, "saturation", 1, any_number, "Then a factor on its distance from grey."),
          hue_offset_(in, "hue_offset", 0, any_number, "Then turns added to its hue."),
          contrast_(in, "contrast", 1, any_number, "Then a factor on its distance from"),
          pivot_(in, "contrast_pivot", 0.18F, any_number, "this value."),
          gain_(in, "gain", 1, any_number, "Then a factor,"),
          exposure_(in, "exposure", 0, {-100, 100}, "and one in stops."),
          mask_(read_mask(in)) {}

    Rgb color(const Surface& at) const override {
        const Rgb input = input_(at);
        Rgb color = input;
        if (const Float gamma = gamma_(at); any(gamma != 1))
            color = per_channel(
                [&](Float x) {
                    return select(x > 0, exp(min(log(max(x, 1e-30F)) / gamma, 80)), x);
                },
                color);
        color = mix(Rgb(luminance(color)), color, saturation_(at));
        if (const Float turns = hue_offset_(at); any(turns != 0)) {
            const auto [hue, saturation, value] = Hsv::of(color);
            color = Hsv{hue + turns, saturation, value}.rgb();
        }
        color = mix(Rgb(pivot_(at)), color, contrast_(at)) *
                (gain_(at) * exp(std::log(2.F) * exposure_(at)));
        return mix(input, color, mask_(at));
    }

private:
    ColorInput input_;
    ScalarInput gamma_, saturation_, hue_offset_, contrast_, pivot_, gain_, exposure_, mask_;
};

}  // namespace

extern const Plugin al_remap_color_plugin{"texture", "al_remap_color", "Grades a colour.",
                                          construct<AlRemapColor>};
extern const Plugin al_remap_float_plugin{"texture", "al_remap_float", "Shapes a number.",
                                          construct<AlRemapFloat>};

}  // namespace scrim
