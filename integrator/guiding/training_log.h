#pragma once

#include "integrator/frame/work_unit.h"
#include "integrator/guiding/guiding_field.h"
#include "integrator/guiding/portal_search.h"

namespace scrim {

/// What came of one bounce. Light is the mean of the channels, as it reached the film.
struct BounceSample {
    int32_t slot, pixel, bin;
    float light, throughput, work;
    float rate;  // The number of such bounces that were expected at the vertex.
    float bsdf_pdf, guide_pdf, diffuse_fraction, pdf;
};

struct ShadowSample {
    int32_t slot, pixel;
    int16_t cluster, portal;  // As `LightSet` and `Portals` picked them, or else below 0.
    float light, unshadowed, throughput, cluster_probability, portal_probability;
    float rate;  // The number of such rays that were expected at the vertex.
};

struct PixelMoments {
    float light = 0, squared_light = 0, work = 0, samples = 0;
};

/// Training samples are sorted into buckets by their slot, so that many threads can add them up
/// without locks.
struct TrainingSamples {
    static constexpr int bucket_count = 64;

    template <class T>
    struct Buckets {
        std::vector<T> all;
        std::array<int, bucket_count + 1> starts{};

        std::span<const T> of(int bucket) const {
            return std::span(all).subspan(starts[bucket], starts[bucket + 1] - starts[bucket]);
        }
    };

    int paths = 0;  // The camera rays that they come from.
    Buckets<BounceSample> bounces;
    Buckets<ShadowSample> shadows;

    // While portals are sought.
    std::vector<Escape> escapes;
    std::vector<Vec3f> normals;
};

/// Follows the paths of one work unit, to learn what each of their choices brought. An entry's
/// number is a lane of one batch.
class TrainingLog {
public:
    void reset(const WorkUnit& unit);

    struct BounceBatch {
        Int slot, bin;  // The slot is below 0 in lanes that hold nothing.
        Float throughput, rate, bsdf_pdf, guide_pdf, diffuse_fraction, pdf;
    };

    struct ShadowBatch {
        Int slot, cluster, portal;
        Float unshadowed, throughput, cluster_probability, portal_probability, rate;
    };

    // These return the new entries. `parent` is the entry of the bounce that led here; that of a
    // camera ray is the complement of its id.
    Int add(const BounceBatch& bounces, Int parent);
    Int add(const ShadowBatch& shadows, Int parent);

    void add_emission(Int parent, Float light, Mask active);
    void add_direct_light(Int entry, Float light, Mask active);
    void add_work(Int parent, float work, Mask active);
    void add_escapes(const Ray& ray, Mask active);
    void add_normal(const Vec3f& normal) { normals_.push_back(normal); }

    /// Adds to `pixels`, which are those of `crop`, and keeps each path's training samples with
    /// this probability, or with less if they took over `most_work` each.
    TrainingSamples close(const WorkUnit& unit, const Window& crop, std::span<PixelMoments> pixels,
                          float probability, float most_work);

private:
    struct Outcome {
        int32_t parent;
        float light = 0, work = 0;
    };

    static Int append(std::vector<Outcome>& outcomes, Int parent);
    Outcome& outcome_of(int parent) {
        return parent < 0 ? of_paths_[~parent] : of_bounces_[parent];
    }
    void add_up();

    std::vector<BounceBatch> bounces_;
    std::vector<ShadowBatch> shadows_;
    std::vector<Outcome> of_paths_, of_bounces_, of_shadows_;
    std::vector<Escape> escapes_;
    std::vector<Vec3f> normals_;
};

}  // namespace scrim
