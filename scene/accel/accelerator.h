#pragma once

#include <memory>

#include "scene/accel/brute_force.h"
#include "scene/visibility/ray_mask.h"

namespace scrim {

class TriangleTree;

/// Finds what rays hit, through a BVH or by brute force. All calls into Embree are behind this
/// class.
class Accelerator {
public:
    /// Whether a batch's rays start near each other and run nearly the same way. It only affects
    /// speed.
    enum class Bundle { scattered, coherent };

    /// Shares the geometry's arrays, which must stay where they are.
    Accelerator(const Geometry& geometry, bool is_watertight);
    Accelerator(Accelerator&& other) noexcept;
    ~Accelerator();

    /// A ray meets the shapes that are in any of its `ray_mask`.
    Hit intersect(const Ray& ray, Mask active, Bundle bundle = Bundle::scattered,
                  Int ray_mask = relit_world) const;
    Mask is_occluded(const Ray& ray, Mask active, Int ray_mask = relit_world) const;

    /// Only by the hits that `blocks` accepts. Of a quadric or of straight strands it sees only
    /// one.
    Mask is_occluded(const Ray& ray, Mask active, Int ray_mask, const HitFilter& blocks) const;

    /// Some builds of Embree ignore a ray's mask.
    bool supports_ray_masks() const;

    /// The radius of a sphere around all the geometry.
    float radius() const;

private:
    struct Embree;
    std::unique_ptr<Embree> embree_;
    std::unique_ptr<TriangleTree> triangles_;
    std::optional<BruteForce> brute_force_;
};

}  // namespace scrim
