#include "bsdf/textures/node.h"

namespace scrim {
namespace {

enum class Operation { multiply, add, divide, subtract, lerp, dot, distance, cross };

/// alShaders' own spellings, or their first words.
Operation read_operation(Parameters& in, size_t count) {
    std::vector<std::string> names{"multiply 1*2",  "add 1+2",   "divide 1/2",       "subtract 1-2",
                                   "lerp(1, 2, 3)", "dot(1, 2)", "distance(1 -> 2)", "cross(1, 2)"};
    names.resize(count);
    for (size_t index = 0; index < count; ++index)
        names.push_back(names[index].substr(0, names[index].find_first_of(" (")));
    return Operation(
        in.choice("combine_op", "multiply", names, "What is done. Dividing by 0 gives 0.") % count);
}

template <bool IsColor>
class AlCombine final : public TextureNode {
public:
    explicit AlCombine(Parameters& in)
        : first_(read_values(in, "input1", Rgbf(IsColor ? 1 : 0), "The first operand.")),
          second_(read_values(in, "input2", Rgbf(IsColor ? 1 : 0), "The second.")),
          weight_(in, "input3", 0, any_number,
                  "The weight of `lerp`, which is held between 0 and 1."),
          operation_(read_operation(in, IsColor ? 8 : 5)) {
        if (operation_ != Operation::lerp) in.note_idle({"input3"}, "it does not lerp");
    }

    Rgb color(const Surface& at) const override {
        const Rgb a = IsColor ? first_(at) : Rgb(first_.scalar(at)),
                  b = IsColor ? second_(at) : Rgb(second_.scalar(at));
        switch (operation_) {
            case Operation::multiply:
                return a * b;
            case Operation::add:
                return a + b;
            case Operation::divide:
                return per_channel([](Float x, Float y) { return where(y != 0, x / y); }, a, b);
            case Operation::subtract:
                return a - b;
            case Operation::lerp:
                return mix(a, b, saturate(weight_(at)));
            case Operation::dot:
                return Rgb(dot(as_vector(a), as_vector(b)));
            case Operation::distance:
                return Rgb(length(as_vector(a - b)));
            default:
                return as_rgb(cross(as_vector(a), as_vector(b)));
        }
    }

private:
    ColorInput first_, second_;
    ScalarInput weight_;
    Operation operation_;
};

}  // namespace

extern const Plugin al_combine_color_plugin{"texture", "al_combine_color",
                                            "Arithmetic on two colours or vectors.",
                                            construct<AlCombine<true>>};
extern const Plugin al_combine_float_plugin{
    "texture", "al_combine_float", "Arithmetic on two numbers.", construct<AlCombine<false>>};

}  // namespace scrim
