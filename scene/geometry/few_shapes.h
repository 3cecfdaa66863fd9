#pragma once

#include "scene/geometry/geometry.h"

namespace scrim {

/// Tests every ray against every triangle and quadric. With all lanes at work and no tree to
/// descend, that is several times faster than Embree while there are only a few dozen.
class FewShapes {
public:
    static bool suits(const Geometry& geometry);

    explicit FewShapes(const Geometry& geometry);

    Hit intersect(Ray ray, Mask active, Int worlds) const;
    Mask is_blocked(const Ray& ray, Mask active, Int worlds) const;

private:
    /// The duals give the weights of a point's second and third corner.
    template <class Real, class Whole>
    struct BasicFacet {
        Vector3<Real> corner, first_dual, second_dual;
        Whole shape, primitive;
    };

    /// Triangles in one plane share the work of finding where a ray meets it.
    struct Plane {
        Vec3f corner, normal;
        int worlds, first, end;
    };

    struct Round {
        Quadric quadric;
        int shape, worlds;
    };

    /// Calls `visit(facet, distance, lanes)`, which may shorten the ray.
    void for_each_crossing(const Ray& ray, Int worlds, auto&& visit) const;

    std::vector<BasicFacet<float, int32_t>> facets_;
    std::vector<Plane> planes_;
    std::vector<Round> rounds_;
};

}  // namespace scrim
