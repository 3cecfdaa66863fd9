#pragma once

#include "core/sampling/distribution.h"
#include "lights/light.h"

namespace scrim {

/// All the lights of a scene, and the choice among them. Densities include that choice.
class LightSet {
public:
    /// At most one light may be an Environment. Distant lights are weighed by the scene's size.
    LightSet(std::vector<LightPtr> lights, float scene_radius);

    int size() const { return int(lights_.size()); }
    bool has_environment() const { return environment_ != nullptr; }

    const std::vector<LightPtr>& all() const { return lights_; }
    const Environment* environment() const { return environment_; }
    int environment_index() const { return environment_index_; }

    struct Choice : LightSample {
        Int index;
    };

    Choice sample(const Vec3& from, const Vec3& u, Mask active) const;

    /// For rays that left the scene. There must be an environment.
    LightValue environment_along(const Vec3& direction) const;

    /// For rays that hit the shapes of the area lights numbered `light`; zero where that is -1.
    LightValue emission_at(const Ray& ray, const Surface& hit, Int light, Int primitive) const;

private:
    std::vector<LightPtr> lights_;
    Distribution choice_;
    const Environment* environment_ = nullptr;
    int environment_index_ = 0;
};

}  // namespace scrim
