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
    float radius = 0;  // Of merging.

    /// In a medium that scatters more, many vertices lie within the radius of its surface, where
    /// part of the kernel is empty. Merging is then left only the paths that have no rival.
    float most_scattering = infinity;

    float merge_area() const { return pi * square(radius); }
    float merge_volume() const { return 4.F / 3 * radius * merge_area(); }

    VertexDensities at(const Turn& turn) const {
        const Float pdf = where(turn.pdf > 0, max(turn.pdf, 1e-4F));
        const Float inverse = where(pdf > 0, 1 / pdf);
        const Window& frame = sensor->film.frame;
        const Float to_lens = lens * square(sensor->camera.pixel_width_at(
                                         turn.surface.position, frame.width, frame.aspect()));
        const float merging = merges / merging_handicap;
        if (turn.is_in_medium) {
            const Float trust =
                1 / (1 + min(square(square(turn.scattering / most_scattering)), 1e8F));
            return {pdf, to_lens * inverse, 0,
                    merging * merge_volume() * turn.scattering * trust * inverse};
        }
        const Float projected = inverse * cosine_at(turn.surface, turn.to_light);
        const Float seen = projected / cosine_at(turn.surface, turn.to_viewer);
        return {pdf, to_lens * seen, connections * seen, merging * merge_area() * projected};
    }
};

}  // namespace scrim
