// What a render has done, and what it has to warn of.
#pragma once

#include <string>
#include <vector>

#include "integrator/film/invalid_samples.h"
#include "scrim/diagnostic.h"

namespace scrim {

class Scene;

/// Samples that were not finite, for one reason.
struct InvalidSource {
    Stage stage;
    std::string material, shape, light;  // The first two, or the third, or none.
    InvalidSamples::Example first;
    uint64_t count;
};

/// The commonest first.
std::vector<InvalidSource> sources_of(const InvalidSamples& invalid, const Scene& scene);

struct RenderCounts {
    uint64_t samples = 0;
    uint64_t rays = 0;
    uint64_t invalid_samples = 0;
    std::vector<InvalidSource> invalid_sources;
    bool is_still_noisy = false;  // The limit on samples came before the wanted noise.
};

/// What the user should know of a render. `scene` is the file that the warnings are about.
std::vector<Diagnostic> diagnose(const RenderCounts& counts, const std::string& scene);

/// The same, as lines of text.
std::string warnings_about(const RenderCounts& counts, const std::string& scene);

}  // namespace scrim
