#include "core/geometry/surface.h"

namespace scrim {

Surface transformed(const Surface& surface, const Affine<Float>& to_world,
                    const Affine<Float>& to_local) {
    const Vec3 normal = to_local.transposed(surface.normal);
    const Float stretch = 1 / length(normal);
    const Affine<Float> magnitudes{abs(to_world.x), abs(to_world.y), abs(to_world.z),
                                   abs(to_world.origin)};
    return {
        .position = to_world.point(surface.position),
        .normal = normal * stretch,
        .shading_normal = normalize(to_local.transposed(surface.shading_normal)),
        .uv = surface.uv,
        .dp_du = to_world.vector(surface.dp_du),
        .dp_dv = to_world.vector(surface.dp_dv),
        .error_bound = surface.error_bound * stretch +
                       error_bound_for(normal * stretch, magnitudes.point(abs(surface.position)))};
}

}  // namespace scrim
