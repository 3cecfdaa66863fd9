#pragma once

#include <functional>
#include <optional>

#include "scene/geometry/geometry.h"

namespace scrim {

/// Is shown hits in any order, in the lanes that are set, and returns those that count.
using HitFilter = std::function<Mask(const Hit& hit, Mask lanes)>;

/// Tests every ray against every triangle and quadric. With all lanes at work and no BVH to
/// descend, that is several times faster than Embree while there are only a few dozen.
class BruteForce {
public:
    static bool suits(const Geometry& geometry);

    explicit BruteForce(const Geometry& geometry);

    Hit intersect(Ray ray, Mask active, Int ray_mask) const;
    Mask is_occluded(const Ray& ray, Mask active, Int ray_mask) const;
    Mask is_occluded(const Ray& ray, Mask active, Int ray_mask, const HitFilter& blocks) const;

private:
    /// The duals give the weights of a point's second and third corner.
    template <class Real, class Whole>
    struct BasicFacet {
        Vector3<Real> corner, first_dual, second_dual;
        Whole shape, primitive;
    };

    /// A triangle, or two that make a parallelogram and so need only one test.
    struct Patch {
        Vec3f corner, normal, first_dual, second_dual;
        int ray_mask, facet;
        bool is_pair;
    };

    struct Round {
        Quadric quadric;
        int shape, ray_mask;
        Vec3f centre = (quadric.lower_bound() + quadric.upper_bound()) * 0.5F;
        float squared_radius = squared_length(quadric.upper_bound() - centre);

        /// Lights are small, so most often every lane passes by.
        bool is_missed_by(const Ray& ray) const;
    };

    using TriangleCorners = std::array<Vec3d, 3>;

    static Patch patch_of(const TriangleCorners& corners, int ray_mask, int facet);
    static std::optional<Patch> pair_of(TriangleCorners first, const TriangleCorners& second,
                                        int ray_mask, int facet);

    /// Calls `visit(facet, distance, lanes)`, which may shorten the ray.
    void for_each_crossing(const Ray& ray, Int ray_mask, auto&& visit) const;
    Hit hit_on(Int facet_index, const Ray& ray, Float distance) const;

    std::vector<BasicFacet<float, int32_t>> facets_;
    std::vector<Patch> patches_;
    std::vector<Round> rounds_;
};

}  // namespace scrim
