#pragma once

#include "integrator/bidirectional/emission_sampler.h"
#include "integrator/bidirectional/thinned_queue.h"

namespace scrim {

/// A whole path that some technique has found, for a pilot to judge all techniques by.
struct PathRecord {
    Int pixel;    // Of the crop.
    Float light;  // What it adds to one sample of that pixel.
    // Its light times its density, without MIS or Russian roulette. Direct light has no rival, and
    // holds minus its light here.
    Float value;
    Densities densities;
    Float emission;     // The density that is a factor of all but the path tracer's.
    Float kernel_gain;  // By which merging is likelier than its density says.
    EmittedRay ray;     // Or, in place of its light, the complement of a light path's number.
};

using PathRecords = ThinnedQueue<PathRecord, &PathRecord::light>;

/// From each end, in one pilot.
inline constexpr int most_path_records = 1 << 19;

}  // namespace scrim
