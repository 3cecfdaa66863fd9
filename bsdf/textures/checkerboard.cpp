#include "bsdf/textures/input.h"
#include "bsdf/textures/uv_map.h"

namespace scrim {
namespace {

class Checkerboard final : public Texture {
public:
    explicit Checkerboard(Parameters& in)
        : first_(in, "color0", Rgbf(0.4F), ColorUse::reflectance_or_more,
                 "The square at the origin."),
          second_(in, "color1", Rgbf(0.2F), ColorUse::reflectance_or_more, "Its neighbours."),
          map_(in),
          swaps_numbers_(in.flag("swap_numbers", true,
                                 "Swap the two when it is read as a number, as Mitsuba 3 does.")) {}

    Rgb color(const Surface& at) const override {
        return select(is_second(at), second_(at), first_(at));
    }
    Float scalar(const Surface& at) const override {
        return select(is_second(at) ^ swaps_numbers_, second_.scalar(at), first_.scalar(at));
    }
    Vec2 gradient(const Surface& at) const override {
        return select(is_second(at) ^ swaps_numbers_, second_.gradient(at), first_.gradient(at));
    }
    Rgbf average() const override { return (first_.average() + second_.average()) * 0.5F; }

private:
    Mask is_second(const Surface& at) const {
        const Vec2 uv = map_(at.uv);
        return (fract(uv.x) > 0.5F) ^ (fract(uv.y) > 0.5F);
    }

    ColorInput first_, second_;
    UvMap map_;
    bool swaps_numbers_;
};

}  // namespace

extern const Plugin checkerboard_plugin{
    "texture", "checkerboard", "Two by two squares to each unit of uv.", construct<Checkerboard>};

}  // namespace scrim
