#include "core/image/image_map.h"

namespace scrim {
namespace {

class MemoryMap final : public ImageMap {
public:
    MemoryMap(Texels texels, const Style& style) : texels_(std::move(texels)), style_(style) {}

    Rgb color(const Vec2& uv, Float /*width*/) const override {
        if (style_.is_nearest)
            return texels_.fetch(column(floor(uv.x * texels_.width())),
                                 row(floor(uv.y * texels_.height())));
        const Cell cell = cell_around(uv);
        return cell.colors.at(cell.within);
    }

    Vec2 gradient(const Vec2& uv, Float /*width*/) const override {
        if (style_.is_nearest) return {0, 0};
        const auto [colors, within] = cell_around(uv);
        const Rgb along_x = colors.at({1, within.y}) - colors.at({0, within.y});
        const Rgb along_y = colors.at({within.x, 1}) - colors.at({within.x, 0});
        return {luminance(along_x) * texels_.width(), luminance(along_y) * texels_.height()};
    }

    Rgbf average() const override { return texels_.average(); }
    float aspect() const override { return float(texels_.width()) / float(texels_.height()); }
    bool filters() const override { return false; }
    bool has_alpha() const override { return texels_.has_alpha(); }

private:
    /// The four texel centres around a point, and where it lies between them.
    struct Cell {
        Corners<Rgb> colors;
        Vec2 within;
    };

    Int column(Float x) const { return wrapped(x, texels_.width(), style_.wrap_u); }
    Int row(Float y) const { return wrapped(y, texels_.height(), style_.wrap_v); }

    Cell cell_around(const Vec2& uv) const {
        const Vec2 from_centre{uv.x * texels_.width() - 0.5F, uv.y * texels_.height() - 0.5F};
        const Float x = floor(from_centre.x);
        const Float y = floor(from_centre.y);
        return {texels_.fetch_corners(column(x), column(x + 1), row(y), row(y + 1)),
                from_centre - Vec2{x, y}};
    }

    Texels texels_;
    Style style_;
};

}  // namespace

std::unique_ptr<const ImageMap> make_memory_map(Texels texels, const ImageMap::Style& style) {
    return std::make_unique<MemoryMap>(std::move(texels), style);
}

}  // namespace scrim
