#include "bsdf/textures/al/blocks.h"

namespace scrim {
namespace {

class AlPattern final : public TextureNode {
public:
    explicit AlPattern(Parameters& in)
        : space_(in, PatternSpace::Kind::world, 5),
          axis_(in.choice("axis", "X", {"X", "Y", "Z"}, "The way that the wave runs.")),
          form_(in.choice<Form>("shape", {"sine", "square", "saw"},
                                "The first two repeat every 2 pi, and the saw every 4.")),
          offset_(in, "offset", 0, any_number, "Added to the point along the axis."),
          palette_(in) {}

    Rgb color(const Surface& at) const override {
        const auto [point, width] = space_(at);
        const Float x = std::array{point.x, point.y, point.z}[axis_] + offset_(at);
        const Float sine = sin_cos(x).sin;
        const Float wave = form_ == Form::sine     ? sine
                           : form_ == Form::square ? select(sine > 0, 1.F, 0.F)
                                                   : fract(0.25F * x);
        const Float detail = detail_left(width * (form_ == Form::saw ? 0.5F : inv_pi));
        if (form_ != Form::sine) return palette_(mix(Float(0.5F), wave, detail), at);
        const Float lost_rise = 0.5F * (1 - square(detail)) * square(width);
        return palette_(wave * detail + step_in_lost_detail(at, point, [&] { return lost_rise; }),
                        at);
    }

private:
    enum class Form { sine, square, saw };

    PatternSpace space_;
    int axis_;
    Form form_;
    ScalarInput offset_;
    Palette palette_;
};

}  // namespace

extern const Plugin al_pattern_plugin{"texture", "al_pattern", "Plain waves.",
                                      construct<AlPattern>};

}  // namespace scrim
