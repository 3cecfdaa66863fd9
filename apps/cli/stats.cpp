#include "apps/cli/stats.h"

#include <fstream>
#include <nlohmann/json.hpp>

#include "core/io/file.h"
#include "core/lanes/native.h"

namespace scrim {
namespace {

/// Not from getrusage, whose figure includes whatever process started this one.
uint64_t peak_memory_bytes() {
    std::ifstream status("/proc/self/status");
    std::string word;
    while (status >> word && word != "VmHWM:") {
    }
    uint64_t kibibytes = 0;
    status >> kibibytes;
    return kibibytes * 1024;
}

}  // namespace

void write_stats(const std::string& path, const Stats& stats) {
    nlohmann::ordered_json json{
        {"load_seconds", stats.load_seconds},
        {"render_seconds", stats.render_seconds},
        {"samples", stats.samples},
        {"rays", stats.rays},
        {"invalid_samples", stats.invalid_samples},
        {"triangles", stats.triangles},
        {"threads", stats.threads},
        {"simd_lanes", lane_count},
        {"peak_memory_bytes", peak_memory_bytes()},
    };
    if (stats.albedo_above_one) json["albedo_above_one"] = *stats.albedo_above_one;
    write_file(path, json.dump(2) + "\n");
}

}  // namespace scrim
