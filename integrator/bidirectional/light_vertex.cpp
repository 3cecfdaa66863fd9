#include "integrator/bidirectional/light_vertex.h"

#include "integrator/bidirectional/technique_rates.h"
#include "integrator/path/path_rules.h"
#include "scene/geometry/hit_context.h"

namespace scrim {

ByLabel<Float> first_gains(const Scene& scene, const LightSubpath& subpath, Int shape) {
    ByLabel<Float> gains = scene.visibility().gains(subpath.light, shape);
    for (Float& gain : gains) gain = select(subpath.sums.is(LightSums::at_light), gain, 1);
    return gains;
}

LightScattering scatter_to_viewer(const Shot& shot, const Material& material, const LightHit& at,
                                  const Vec3& to_viewer, LobeStack& lobes) {
    const Ray view{
        .origin = {0, 0, 0}, .direction = -to_viewer, .t_max = infinity, .time = at.hit.time};
    const HitContext context(shot.scene, shot.sensor, view, at.hit);
    const Surface& surface = context.surface();
    ShadingContext shading = shading_for(shot.scene, material.traits());
    shading.choice = at.choice;
    shading.outer_ior = at.outer_ior;
    shading.coincident_ior = at.coincident_ior;
    shading.wavelength = at.wavelength;
    lobes.clear();
    material.add_lobes(SurfacePoint::seen_from(to_viewer, surface, shading), lobes);
    const LobeValue value = lobes.evaluate(at.to_light);
    const Mask is_lost = shot.settings.softens_terminator
                             ? is_barrier(surface, shot.settings)
                             : strays_through(surface, view.direction, at.to_light);
    return {where(~is_lost, value.bsdf_cos * (abs(dot(surface.normal, to_viewer)) /
                                              cosine_at(surface, at.to_light))),
            max(value.pdf, 1e-30F)};
}

}  // namespace scrim
