#include "bsdf/textures/node.h"

namespace scrim {
namespace {

class Scale final : public Texture {
public:
    explicit Scale(Parameters& in)
        : value_(read_values(in, "value", Rgbf(0.5F), "What is scaled.")),
          factor_(in.color("scale", Rgbf(1), ColorUse::any_values, "The factor.")) {
        if (TexturePtr nested = in.child<Texture>("texture", "In place of `value`."))
            value_ = ColorInput(std::move(nested), ColorUse::any_values);
    }

    Rgb color(const Surface& at) const override { return value_(at) * factor_; }
    Vec2 gradient(const Surface& at) const override {
        return value_.gradient(at) * luminance(factor_);
    }
    Relief relief(const Surface& at) const override {
        if (!fades()) return {gradient(at), 0};
        const auto [slope, lost_variance] = value_.texture()->relief(at);
        return {slope * luminance(factor_), lost_variance * square(luminance(factor_))};
    }
    bool fades() const override { return value_.texture() && value_.texture()->fades(); }
    Rgbf average() const override { return value_.average() * factor_; }
    bool is_decoded() const override { return value_.is_decoded(); }

private:
    ColorInput value_;
    Rgbf factor_;
};

}  // namespace

extern const Plugin scale_plugin{
    "texture", "scale", "Mitsuba 0.x's product of a texture and a constant.", construct<Scale>};

}  // namespace scrim
