#pragma once

#include <cstdint>
#include <map>
#include <tuple>

namespace scrim {

/// The work that gave a NaN or an infinity.
enum class Stage {
    emission,
    light_sampling,
    next_event_estimation,
    bsdf_sampling,
    volume,  // A medium or a subsurface walk, on the way to the vertex.
    shadow_ray,
    plate_lookup,
    real_time_shading,
    data_aov,
};

/// Counts the samples that were not finite, and keeps the first of each source. Which is first
/// does not depend on the order in which they are added.
class InvalidSamples {
public:
    /// A material, or else a light, or neither. -1 stands for none.
    struct Source {
        Stage stage;
        int material, light;

        bool operator<(const Source& other) const {
            return std::tie(stage, material, light) <
                   std::tie(other.stage, other.material, other.light);
        }
    };

    struct Example {
        static constexpr int pixel_centre = -1;

        int sample, y, x;  // The pixel is in the full frame.
        int shape;

        bool operator<(const Example& other) const {
            return std::tie(sample, y, x, shape) <
                   std::tie(other.sample, other.y, other.x, other.shape);
        }
    };

    struct Group {
        Example first;
        uint64_t count;
    };

    void add(const Source& source, const Group& added) {
        Group& group = groups_.try_emplace(source, Group{added.first, 0}).first->second;
        if (added.first < group.first) group.first = added.first;
        group.count += added.count;
    }

    void add(const InvalidSamples& other) {
        for (const auto& [source, group] : other.groups_) add(source, group);
    }

    const std::map<Source, Group>& groups() const { return groups_; }

private:
    std::map<Source, Group> groups_;
};

}  // namespace scrim
