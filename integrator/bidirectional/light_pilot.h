#pragma once

#include "integrator/bidirectional/light_path_plan.h"
#include "integrator/bidirectional/path_record.h"

namespace scrim {

/// The paths of a small, coarse render with all techniques, which the picture does not use.
struct LightPilot {
    struct Size {
        int camera_samples, light_paths;
    };

    /// It merges if the shot allows that, and only reckons the densities of connections. The plan
    /// gets what it has counted for each light path.
    LightPilot(const Shot& shot, LightPathPlan& plan, const Size& size, int round);

    /// The densities are for one light path to each camera sample, and with connections. Light and
    /// values are relative to their pixel's brightness, and the light is a part of the mean over
    /// all samples.
    LaneQueue<PathRecord> records{lane_count};

    double direct_moment = 0;  // The second moment of direct light, which has no records.
    float rays_per_sample = 0, rays_per_light_path = 0, vertices_per_sample = 0;
    LaneQueue<Vec3> delta_points{lane_count};  // Some where paths met a nearly delta lobe.
};

}  // namespace scrim
