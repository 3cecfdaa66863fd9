#pragma once

#include <memory>

#include "core/image/texels.h"
#include "core/image/wrap.h"

namespace scrim {

/// An image over uv, with its top row at v = 0.
class ImageMap {
public:
    /// `by_file` is trilinear where the size of the files calls for it, and else bilinear.
    enum class Filter { bilinear, nearest, trilinear, by_file };

    struct Style {
        Wrap wrap_u = Wrap::repeat, wrap_v = Wrap::repeat;
        Filter filter = Filter::by_file;
    };

    virtual ~ImageMap() = default;

    /// `width` is that of the footprint in uv. It is read only if `filters`.
    virtual Rgb color(const Vec2& uv, Float width) const = 0;

    /// The change of luminance per unit of u and of v.
    virtual Vec2 gradient(const Vec2& uv, Float width) const = 0;

    /// The variance of that, in u plus v, among the texels that a MIP map has averaged.
    virtual Float lost_variance(const Vec2& /*uv*/, Float /*width*/) const { return 0; }

    virtual Rgbf average() const = 0;
    virtual bool filters() const = 0;
    virtual const ImageHeader& header() const = 0;
};

/// Tiled and very large files go through the cache, unless `is_cached` says otherwise; the rest are
/// held whole. A trilinear filter always needs the cache. All of these throw InputError.
std::unique_ptr<const ImageMap> open_image_map(const Context& context, const std::string& path,
                                               const Encoding& encoding, ImageMap::Style style,
                                               std::optional<bool> is_cached = std::nullopt);

std::unique_ptr<const ImageMap> make_memory_map(std::shared_ptr<const Texels> texels,
                                                const ImageMap::Style& style);

/// Black where `paths` lacks a tile.
std::unique_ptr<const ImageMap> open_udim_map(const Context& context,
                                              const std::map<int, std::string>& paths,
                                              const Encoding& encoding, ImageMap::Filter filter);

/// Rows count away from 0 either way, since OBJ's v is flipped as it is read. 0 if it is on none.
int udim_tile_at(const Vec2f& uv);

}  // namespace scrim
