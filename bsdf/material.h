#pragma once

#include "bsdf/lobe_stack.h"
#include "core/plugin/plugin.h"

namespace scrim {

/// Turns parameters and textures into lobes, for a batch of hits at a time.
class Material : public Object {
public:
    virtual void add_lobes(const SurfacePoint& at, LobeStack& lobes) const = 0;

    /// Whether light can cross the surface.
    virtual bool transmits() const { return false; }

    /// Whether some of it may do so without being scattered, so that a shadow ray can follow.
    virtual bool is_see_through() const { return false; }
};

using MaterialPtr = std::shared_ptr<const Material>;

/// For shapes that name no material.
MaterialPtr make_matte(float reflectance);
MaterialPtr make_null();

PluginList material_plugins();

}  // namespace scrim
