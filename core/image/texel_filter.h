#pragma once

#include "core/image/image_map.h"

namespace scrim {

/// Look-ups in one level of an image. `Source` has the size and the fetches of `Texels`.
template <class Source>
class TexelFilter {
public:
    TexelFilter(const Source& texels, const ImageMap::Style& style)
        : texels_(texels), style_(style) {}

    Rgb color(const Vec2& uv) const {
        if (style_.filter == ImageMap::Filter::nearest)
            return texels_.fetch(column(floor(uv.x * texels_.width())),
                                 row(floor(uv.y * texels_.height())));
        const Cell cell = cell_around(uv);
        return cell.colors.at(cell.within);
    }

    Vec2 gradient(const Vec2& uv) const {
        if (style_.filter == ImageMap::Filter::nearest) return {0, 0};
        const auto [colors, within] = cell_around(uv);
        const Rgb along_x = colors.at({1, within.y}) - colors.at({0, within.y});
        const Rgb along_y = colors.at({within.x, 1}) - colors.at({within.x, 0});
        return {luminance(along_x) * texels_.width(), luminance(along_y) * texels_.height()};
    }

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

    const Source& texels_;
    const ImageMap::Style& style_;
};

}  // namespace scrim
