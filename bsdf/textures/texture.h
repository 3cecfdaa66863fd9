#pragma once

#include "core/color/rgb.h"
#include "core/geometry/surface.h"
#include "core/plugin/plugin.h"

namespace scrim {

/// A colour or number that varies over a surface.
class Texture : public Object {
public:
    virtual Rgb color(const Surface& at) const = 0;
    virtual Float scalar(const Surface& at) const { return luminance(color(at)); }

    /// The change of `scalar` per unit of u and of v.
    virtual Vec2 gradient(const Surface& at) const = 0;

    /// A fair guess at the mean colour, which lights are weighed by.
    virtual Rgbf average() const = 0;

    /// Its width over its height, if it is an image.
    virtual float aspect() const { return 1; }

    /// Whether it is an image whose numbers are decoded as colours, as sRGB's are.
    virtual bool is_decoded() const { return false; }
};

using TexturePtr = std::shared_ptr<const Texture>;

PluginList texture_plugins();

}  // namespace scrim
