#pragma once

#include "integrator/bidirectional/densities.h"
#include "integrator/path/medium_stacks.h"
#include "scene/shot.h"

namespace scrim {

/// Later vertices take one.
inline constexpr int first_vertex_connections = 4;

/// A vertex and its two directions.
struct Turn {
    const Surface& surface;
    Vec3 to_viewer, to_light;
    Float pdf;  // Of the second, for the lobes seen from the first. 0 for a delta lobe.
    bool is_in_medium = false;
    Float scattering = 0;  // The mean coefficient, in a medium where photons merge.
};

/// Clouds vary within the radius, so no photon merges in one.
inline Rgb scattering_for_merges(const MediumStacks& stacks, Int stack, Mask active) {
    return where(~stacks.has_cloud(stack, active), stacks.medium_at(stack).scattering);
}

/// With `smooth_terminator`, rays leave a coarse mesh from beside the point that they hit. Light
/// cannot retrace that step.
inline Mask is_barrier(const Surface& surface, const IntegratorSettings& settings) {
    if (!settings.softens_terminator) return false;
    return abs(dot(surface.normal, surface.shading_normal)) < 0.99999F;
}

/// Not below a floor that keeps quotients finite.
inline Float cosine_at(const Surface& surface, const Vec3& direction) {
    return max(abs(dot(surface.normal, direction)), 1e-4F);
}

/// How many light paths each technique has, for each sample that the camera takes of a pixel.
struct TechniqueRates {
    const Sensor* sensor = nullptr;
    float lens = 0, connections = 0, merges = 0;
    float radius_in_pixels = 0;  // Of merging.
    float least_pixel_width = 0;

    /// The most free paths in the radius. In a denser medium many vertices lie so near its surface
    /// that part of the kernel is empty. Merging is then left only the paths that have no rival.
    float most_free_paths = 1;

    Float pixel_width_at(const Vec3& position) const {
        const Window& frame = sensor->film.frame;
        return sensor->camera.pixel_width_at(position, frame.width, frame.aspect());
    }
    Float radius_for(Float pixel_width) const {
        return radius_in_pixels * max(pixel_width, least_pixel_width);
    }
    Float radius_at(const Vec3& position) const { return radius_for(pixel_width_at(position)); }

    VertexDensities at(const Turn& turn) const {
        const Float pdf = where(turn.pdf > 0, max(turn.pdf, 1e-4F));
        const Float inverse = where(pdf > 0, 1 / pdf);
        const Float pixel_width = pixel_width_at(turn.surface.position),
                    radius = radius_for(pixel_width);
        const Float to_lens = lens * square(pixel_width),
                    merging = merges / merging_handicap * pi * square(radius);
        if (turn.is_in_medium) {
            const Float free_paths = turn.scattering * radius;
            const Float trust = 1 / (1 + min(square(square(free_paths / most_free_paths)), 1e8F));
            return {pdf, to_lens * inverse, 0, merging * (4.F / 3) * free_paths * trust * inverse};
        }
        const Float projected = inverse * cosine_at(turn.surface, turn.to_light);
        const Float seen = projected / cosine_at(turn.surface, turn.to_viewer);
        return {pdf, to_lens * seen, connections * seen, merging * projected};
    }
};

}  // namespace scrim
