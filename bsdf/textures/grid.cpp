#include "bsdf/textures/input.h"
#include "bsdf/textures/uv_map.h"

namespace scrim {
namespace {

class GridLines final : public Texture {
public:
    explicit GridLines(Parameters& in)
        : ground_(in, "color0", Rgbf(0.2F), ColorUse::reflectance_or_more, "Between the lines."),
          lines_(in, "color1", Rgbf(0.4F), ColorUse::reflectance_or_more, "The lines."),
          reach_(in.number("line_width", 0.01F, not_negative,
                           "How far a line reaches to each side, in uv.")),
          map_(in) {}

    Rgb color(const Surface& at) const override {
        return select(is_on_line(at), lines_(at), ground_(at));
    }
    Vec2 gradient(const Surface& at) const override {
        return select(is_on_line(at), lines_.gradient(at), ground_.gradient(at));
    }
    Rgbf average() const override {
        return mix(lines_.average(), ground_.average(), square(std::max(1 - 2 * reach_, 0.F)));
    }

private:
    Mask is_on_line(const Surface& at) const {
        const Vec2 uv = map_(at.uv);
        return max(abs(fract(uv.x) - 0.5F), abs(fract(uv.y) - 0.5F)) > 0.5F - reach_;
    }

    ColorInput ground_, lines_;
    float reach_;
    UvMap map_;
};

}  // namespace

extern const Plugin grid_texture_plugin{
    "texture", "gridtexture", "Mitsuba 0.x's lines at whole u and v.", construct<GridLines>};

}  // namespace scrim
