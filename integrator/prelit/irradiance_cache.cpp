#include "integrator/prelit/irradiance_cache.h"

namespace scrim {
namespace {

struct Split {
    int axis;
    float threshold;
};

/// Surfaces that face different ways are parted first, since they may touch and share no light.
Split choose_split(std::span<IrradianceSample> samples) {
    std::array<float, 6> low = samples[0].coordinates;
    std::array<float, 6> high = low;
    for (const IrradianceSample& sample : samples) {
        for (int axis = 0; axis < 6; ++axis) {
            low[axis] = std::min(low[axis], sample.coordinates[axis]);
            high[axis] = std::max(high[axis], sample.coordinates[axis]);
        }
    }
    const auto extent = [&](int axis) { return high[axis] - low[axis]; };
    const auto is_shorter = [&](int a, int b) { return extent(a) < extent(b); };
    const int turn = std::max({3, 4, 5}, is_shorter);
    if (extent(turn) > 0.5F) return {turn, 0.5F * (low[turn] + high[turn])};

    const int axis = std::max({0, 1, 2}, is_shorter);
    const auto median = samples.begin() + std::ssize(samples) / 2;
    std::nth_element(samples.begin(), median, samples.end(),
                     [&](const IrradianceSample& a, const IrradianceSample& b) {
                         return a.coordinates[axis] < b.coordinates[axis];
                     });
    const bool is_level = median->coordinates[axis] == low[axis];
    return {axis, is_level ? 0.5F * (low[axis] + high[axis]) : median->coordinates[axis]};
}

IrradianceCache::BasicCell<float> cell_of(std::span<const IrradianceSample> samples) {
    Rgbf photographed(0), relit(0), gloss(0);
    for (const IrradianceSample& sample : samples) {
        photographed += sample.photographed;
        relit += sample.relit;
        gloss += sample.gloss;
    }
    const Rgbf kept = per_channel(
        [](float now, float then) { return then > 0 ? std::clamp(now / then, 0.F, 1.F) : 1; },
        relit, photographed);
    float ratio_error = 0;
    for (const IrradianceSample& sample : samples)
        ratio_error += std::abs(mean(sample.relit - sample.photographed * kept));
    const float count = std::max(float(samples.size()), 1.F);
    return {photographed / count, kept, gloss / count,
            ratio_error > 0 ? ratio_error / std::max(mean(relit), ratio_error / 16) : 0};
}

}  // namespace

IrradianceCache::IrradianceCache(std::vector<IrradianceSample> samples) : nodes_(1) {
    // More irradiance samples make the cells both smaller and surer, so the picture converges.
    build(0, samples, std::max(size_t(std::cbrt(samples.size())), size_t{32}));
}

void IrradianceCache::build(int node, std::span<IrradianceSample> samples, size_t cell_size) {
    if (samples.size() > cell_size) {
        const Split split = choose_split(samples);
        const size_t below =
            std::partition(samples.begin(), samples.end(),
                           [&](const IrradianceSample& sample) {
                               return sample.coordinates[split.axis] < split.threshold;
                           }) -
            samples.begin();
        if (below > 0 && below < samples.size()) {
            const int children = int(nodes_.size());
            nodes_[node] = {split.axis, split.threshold, children};
            nodes_.resize(children + 2);
            build(children, samples.first(below), cell_size);
            build(children + 1, samples.subspan(below), cell_size);
            return;
        }
    }
    nodes_[node] = {-1, 0, int(cells_.size())};
    cells_.push_back(cell_of(samples));
}

IrradianceCache::Cell IrradianceCache::at(const Vec3& position, const Vec3& normal) const {
    for (Int index = 0;;) {
        const auto node = gather_record<Node<Int, Float>>(nodes_.data(), index);
        const Mask is_leaf = node.axis < 0;
        if (all(is_leaf)) return gather_record<Cell>(cells_.data(), node.next);
        const Mask is_turn = node.axis > 2;
        const Vec3 v = select(is_turn, normal, position);
        const Int axis = node.axis - where(is_turn, Int(3));
        const Float coordinate = select(axis == 0, v.x, select(axis == 1, v.y, v.z));
        index = select(is_leaf, index, node.next + where(coordinate >= node.threshold, Int(1)));
    }
}

}  // namespace scrim
