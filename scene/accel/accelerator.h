#pragma once

#include <memory>

#include "lights/role.h"
#include "scene/accel/brute_force.h"

namespace scrim {

/// Finds what rays hit. All calls into Embree are behind this class.
class Tracer {
public:
    /// Whether a batch's rays start near each other and run nearly the same way. It only affects
    /// speed.
    enum class Bundle { scattered, coherent };

    /// Shares the geometry's arrays, which must stay where they are.
    Tracer(const Geometry& geometry, bool is_watertight);
    Tracer(Tracer&& other) noexcept;
    ~Tracer();

    /// A ray meets the shapes that are in any of its `worlds`.
    Hit intersect(const Ray& ray, Mask active, Bundle bundle = Bundle::scattered,
                  Int worlds = relit_world) const;
    Mask is_blocked(const Ray& ray, Mask active, Int worlds = relit_world) const;

    /// Some builds of Embree ignore a ray's worlds.
    bool tells_worlds_apart() const;

    /// The radius of a sphere around all the geometry.
    float radius() const;

private:
    struct Embree;
    std::unique_ptr<Embree> embree_;
    std::optional<FewShapes> few_;
};

}  // namespace scrim
