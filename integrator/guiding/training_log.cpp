#include "integrator/guiding/training_log.h"

#include <numeric>

namespace scrim {
namespace {

/// In vertices, each of which takes a ray and its shading.
constexpr float shadow_work = 0.35F;

template <class T>
TrainingSamples::Buckets<T> bucketed(const std::vector<T>& samples) {
    TrainingSamples::Buckets<T> sorted{std::vector<T>(samples.size())};
    for (const T& sample : samples)
        ++sorted.starts[sample.slot % TrainingSamples::bucket_count + 1];
    std::partial_sum(sorted.starts.begin(), sorted.starts.end(), sorted.starts.begin());
    auto ends = sorted.starts;
    for (const T& sample : samples)
        sorted.all[ends[sample.slot % TrainingSamples::bucket_count]++] = sample;
    return sorted;
}

}  // namespace

void TrainingLog::reset(const WorkUnit& unit) {
    bounces_.clear();
    shadows_.clear();
    of_bounces_.clear();
    of_shadows_.clear();
    of_paths_.assign(unit.path_count(), {0, 0, 1});
}

Int TrainingLog::append(std::vector<Outcome>& outcomes, Int parent) {
    const int first = int(outcomes.size());
    outcomes.resize(first + lane_count);
    for (int lane = 0; lane < lane_count; ++lane) outcomes[first + lane].parent = parent[lane];
    return lane_index() + first;
}

Int TrainingLog::add(const BounceBatch& bounces, Int parent) {
    bounces_.push_back(bounces);
    return append(of_bounces_, parent);
}

Int TrainingLog::add(const ShadowBatch& shadows, Int parent) {
    shadows_.push_back(shadows);
    return append(of_shadows_, parent);
}

void TrainingLog::add_emission(Int parent, Float light, Mask active) {
    for_each_lane(active & is_finite(light),
                  [&](int lane) { outcome_of(parent[lane]).light += light[lane]; });
}

void TrainingLog::add_direct_light(Int entry, Float light, Mask active) {
    for_each_lane(active & is_finite(light),
                  [&](int lane) { of_shadows_[entry[lane]].light += light[lane]; });
}

void TrainingLog::add_work(Int parent, float work, Mask active) {
    for_each_lane(active, [&](int lane) { outcome_of(parent[lane]).work += work; });
}

void TrainingLog::add_escapes(const Ray& ray, Mask active) {
    for_each_lane(active, [&](int lane) {
        escapes_.push_back({lane_of(ray.origin, lane), lane_of(ray.direction, lane)});
    });
}

/// Passes light and work back towards the camera. An entry comes after its parent.
void TrainingLog::add_up() {
    const auto pass_back = [&](const auto& batches, std::vector<Outcome>& outcomes,
                               float own_work) {
        for (size_t entry = outcomes.size(); entry-- > 0;) {
            if (batches[entry / lane_count].slot[int(entry % lane_count)] < 0) continue;
            Outcome& parent = outcome_of(outcomes[entry].parent);
            parent.light += outcomes[entry].light;
            parent.work += outcomes[entry].work += own_work;
        }
    };
    pass_back(shadows_, of_shadows_, shadow_work);
    pass_back(bounces_, of_bounces_, 1);
}

TrainingSamples TrainingLog::close(const WorkUnit& unit, const Window& crop,
                                   std::span<PixelMoments> pixels, float probability,
                                   float most_work) {
    add_up();
    float work = 0;
    for (const Outcome& path : of_paths_) work += path.work;
    probability = std::min(probability, most_work * float(unit.path_count()) / work);
    // From here on an outcome's parent is its pixel, or -1 if it is not kept.
    for (int id = 0; id < unit.path_count(); ++id) {
        Outcome& path = of_paths_[id];
        const int pixel = unit.pixel_in(crop, id);
        PixelMoments& sums = pixels[pixel];
        sums = {sums.light + path.light, sums.squared_light + square(path.light),
                sums.work + path.work, sums.samples + 1};
        path.parent = float(uint32_t(id) * 0x9e3779b9U) * 0x1p-32F <= probability ? pixel : -1;
    }
    const auto collect = [&]<class T>(const auto& batches, std::vector<Outcome>& outcomes,
                                      T&& make) {
        std::vector<std::invoke_result_t<T, decltype(batches[0]), int, Outcome>> samples;
        samples.reserve(outcomes.size());
        for (size_t batch = 0; batch < batches.size(); ++batch) {
            for_each_lane(batches[batch].slot >= 0, [&](int lane) {
                Outcome& outcome = outcomes[batch * lane_count + lane];
                outcome.parent = outcome_of(outcome.parent).parent;
                if (outcome.parent >= 0) samples.push_back(make(batches[batch], lane, outcome));
            });
        }
        return bucketed(samples);
    };
    return {
        int(std::ranges::count_if(of_paths_, [](const Outcome& path) { return path.parent >= 0; })),
        collect(bounces_, of_bounces_,
                [](const BounceBatch& b, int lane, const Outcome& outcome) {
                    return BounceSample{b.slot[lane],       outcome.parent,
                                        b.bin[lane],        outcome.light,
                                        b.throughput[lane], outcome.work,
                                        b.rate[lane],       b.bsdf_pdf[lane],
                                        b.guide_pdf[lane],  b.diffuse_fraction[lane],
                                        b.pdf[lane]};
                }),
        collect(shadows_, of_shadows_,
                [](const ShadowBatch& s, int lane, const Outcome& outcome) {
                    return ShadowSample{s.slot[lane],
                                        outcome.parent,
                                        int16_t(s.cluster[lane]),
                                        int16_t(s.portal[lane]),
                                        outcome.light,
                                        s.unshadowed[lane],
                                        s.throughput[lane],
                                        s.cluster_probability[lane],
                                        s.portal_probability[lane],
                                        s.rate[lane]};
                }),
        std::exchange(escapes_, {}), std::exchange(normals_, {})};
}

}  // namespace scrim
