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

    /// The texture as a height.
    struct Relief {
        Vec2 gradient;
        Float
            lost_variance;  // Of the slopes that the footprint hides, per scene unit, in x plus y.
    };
    virtual Relief relief(const Surface& at) const { return {gradient(at), 0}; }

    /// Whether it may lose detail as the footprint grows.
    virtual bool fades() const { return false; }

    /// How far its colour is a mean of texels from a MIP map, from 0 to 1.
    virtual Float minification(const Surface& /*at*/) const { return 0; }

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
