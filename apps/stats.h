#pragma once

#include <cstdint>
#include <string>

namespace scrim {

struct Stats {
    double load_seconds, render_seconds;
    uint64_t samples, rays, invalid_samples;
    int threads;
};

/// As JSON, with the lane count and this process's peak memory added.
void write_stats(const std::string& path, const Stats& stats);

}  // namespace scrim
