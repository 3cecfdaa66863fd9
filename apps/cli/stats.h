#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace scrim {

struct Stats {
    double load_seconds, render_seconds;
    uint64_t samples, rays, invalid_samples;
    int threads;
    std::optional<double> albedo_above_one;
    uint64_t triangles;
};

/// As JSON, with the lane count and this process's peak memory added.
void write_stats(const std::string& path, const Stats& stats);

}  // namespace scrim
