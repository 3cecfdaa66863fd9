#include "bsdf/textures/input.h"

namespace scrim {
namespace {

class RawConstant final : public Texture {
public:
    explicit RawConstant(Parameters& in) : value_(read_value(in)) {}

    Rgb color(const Surface& /*at*/) const override { return value_; }
    Float scalar(const Surface& /*at*/) const override { return number_of(value_); }
    Vec2 gradient(const Surface& /*at*/) const override { return {0, 0}; }
    Rgbf average() const override { return value_; }

private:
    static Rgbf read_value(Parameters& in) {
        constexpr std::string_view help = "One number or three, with no limits.";
        if (in.holds<double>("value")) return Rgbf(in.number("value", 0, any_number, help));
        return std::bit_cast<Rgbf>(in.vector("value", {0, 0, 0}, help));
    }

    Rgbf value_;
};

}  // namespace

extern const Plugin raw_constant_plugin{"texture", "rawconstant", "The same value everywhere.",
                                        construct<RawConstant>};

}  // namespace scrim
