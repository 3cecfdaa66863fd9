#pragma once

#include "integrator/frame/work_unit.h"
#include "integrator/guiding/knowledge.h"

namespace scrim {

/// What came of one bounce. Light is the mean of the channels, as it reached the film.
struct BounceReport {
    int32_t slot, pixel, bin;
    float light, throughput, work;
    float rate;  // The number of such bounces that were expected at the vertex.
    float lobes_pdf, guide_pdf, matte_share, pdf;
};

struct ShadowReport {
    int32_t slot, pixel, cluster;
    float light, unshadowed, cluster_share, rate;
};

struct PixelReport {
    float light = 0, squared_light = 0, work = 0, samples = 0;
};

/// Reports are sorted into shards by their slot, so that many threads can study them without locks.
struct Reports {
    static constexpr int shard_count = 64;

    template <class T>
    struct Sharded {
        std::vector<T> all;
        std::array<int, shard_count + 1> starts{};

        std::span<const T> of(int shard) const {
            return std::span(all).subspan(starts[shard], starts[shard + 1] - starts[shard]);
        }
    };

    Sharded<BounceReport> bounces;
    Sharded<ShadowReport> shadows;
};

/// Follows the paths of one unit of work, to learn what each of their choices brought. An entry's
/// number is a lane of one batch.
class Logbook {
public:
    void reset(const WorkUnit& unit);

    struct Bounces {
        Int slot, bin;  // The slot is below 0 in lanes that hold nothing.
        Float throughput, rate, lobes_pdf, guide_pdf, matte_share, pdf;
    };

    struct Shadows {
        Int slot, cluster;
        Float unshadowed, cluster_share, rate;
    };

    // These return the new entries. `cause` is the entry of the bounce that led here; that of a
    // camera ray is the complement of its id.
    Int add(const Bounces& bounces, Int cause);
    Int add(const Shadows& shadows, Int cause);

    void credit_bounce(Int cause, Float light, Mask active);
    void credit_shadow(Int entry, Float light, Mask active);

    /// Adds to `pixels`, which are those of `crop`, and reports on this share of the paths.
    Reports close(const WorkUnit& unit, const Window& crop, std::span<PixelReport> pixels,
                  float share);

private:
    struct Outcome {
        int32_t cause;
        float light = 0, work = 0;
    };

    static Int append(std::vector<Outcome>& outcomes, Int cause);
    Outcome& outcome_of(int cause) { return cause < 0 ? of_paths_[~cause] : of_bounces_[cause]; }
    void add_up();

    std::vector<Bounces> bounces_;
    std::vector<Shadows> shadows_;
    std::vector<Outcome> of_paths_, of_bounces_, of_shadows_;
};

}  // namespace scrim
