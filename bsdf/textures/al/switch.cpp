#include "bsdf/textures/node.h"

namespace scrim {
namespace {

template <bool IsColor>
class AlSwitch final : public TextureNode {
public:
    explicit AlSwitch(Parameters& in)
        : choice_(in, "mix", 1, any_number, "Which input, from 0 for A."),
          threshold_(in, "threshold", 0.5F, unit_range,
                     "The fraction of `mix` from which the next is taken.") {
        constexpr std::array numbers{0.F, 1.F, 0.15F, 0.3F, 0.45F, 0.6F, 0.75F, 0.9F};
        const std::array<Rgbf, 8> colors{{{0, 0, 0},
                                          {1, 1, 1},
                                          {1, 0, 0},
                                          {0, 1, 0},
                                          {0, 0, 1},
                                          {1, 1, 0},
                                          {1, 0, 1},
                                          {0, 1, 1}}};
        for (size_t index = 0; index < numbers.size(); ++index) {
            inputs_.push_back(read_values(in, std::string("input_") + char('a' + index),
                                          IsColor ? colors[index] : Rgbf(numbers[index]),
                                          "Input " + std::to_string(index) + "."));
        }
    }

    Rgb color(const Surface& at) const override {
        const Float choice = choice_(at);
        const Float index = floor(choice) + select(fract(choice) >= threshold_(at), 1.F, 0.F);
        Rgb result(0);
        for_each_distinct(Int(clamp(index, 0, 7)), true, [&](int chosen, Mask lanes) {
            result = select(lanes, IsColor ? inputs_[chosen](at) : Rgb(inputs_[chosen].scalar(at)),
                            result);
        });
        return result;
    }

private:
    ScalarInput choice_, threshold_;
    std::vector<ColorInput> inputs_;
};

}  // namespace

extern const Plugin al_switch_color_plugin{"texture", "al_switch_color", "One of eight colours.",
                                           construct<AlSwitch<true>>};
extern const Plugin al_switch_float_plugin{"texture", "al_switch_float", "One of eight numbers.",
                                           construct<AlSwitch<false>>};

}  // namespace scrim
