#pragma once

#include "integrator/path/path_hooks.h"

namespace scrim {

/// A handler whose paths serve the photographed and the relit world at once.
class TwoWorldsHandler : public HitHandler {
public:
    /// A ray for both worlds becomes one for each. If nothing is removed, what blocked it is in the
    /// relit world.
    Mask split_shadow_rays(ShadowRay shadow, bool passes_surfaces, LaneQueue<ShadowRay>& queue,
                           Mask active) const final {
        const Int whole = shadow.ray_mask;
        active &= worlds_in(whole) == both_worlds;
        shadow.ray_mask = without_world(whole, relit_world);
        queue.push(shadow, active);
        shadow.ray_mask = without_world(whole, photographed_world);
        if (passes_surfaces || has_removed_shapes_) queue.push(shadow, active);
        return active;
    }

protected:
    explicit TwoWorldsHandler(const Scene& scene)
        : has_removed_shapes_(scene.has_removed_shapes()) {
        for (const LightPtr& light : scene.lights().all())
            worlds_of_light_.push_back(int(light->role()));
    }

    Int worlds_of_light(Int light) const { return gather(worlds_of_light_, light); }

private:
    bool has_removed_shapes_;
    std::vector<int32_t> worlds_of_light_;
};

}  // namespace scrim
