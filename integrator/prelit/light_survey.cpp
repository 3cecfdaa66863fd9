#include "integrator/prelit/light_survey.h"

namespace scrim {
namespace {

struct Cut {
    int axis;
    float threshold;
};

/// Surfaces that face different ways are parted first, since they may touch and share no light.
Cut choose_cut(std::span<Gauge> gauges) {
    std::array<float, 6> low = gauges[0].place;
    std::array<float, 6> high = low;
    for (const Gauge& gauge : gauges) {
        for (int axis = 0; axis < 6; ++axis) {
            low[axis] = std::min(low[axis], gauge.place[axis]);
            high[axis] = std::max(high[axis], gauge.place[axis]);
        }
    }
    const auto extent = [&](int axis) { return high[axis] - low[axis]; };
    const auto is_shorter = [&](int a, int b) { return extent(a) < extent(b); };
    const int turn = std::max({3, 4, 5}, is_shorter);
    if (extent(turn) > 0.5F) return {turn, 0.5F * (low[turn] + high[turn])};

    const int axis = std::max({0, 1, 2}, is_shorter);
    const auto median = gauges.begin() + std::ssize(gauges) / 2;
    std::nth_element(gauges.begin(), median, gauges.end(),
                     [&](const Gauge& a, const Gauge& b) { return a.place[axis] < b.place[axis]; });
    const bool is_level = median->place[axis] == low[axis];
    return {axis, is_level ? 0.5F * (low[axis] + high[axis]) : median->place[axis]};
}

LightSurvey::BasicCell<float> cell_of(std::span<const Gauge> gauges) {
    Rgbf photographed(0), relit(0), gloss(0);
    for (const Gauge& gauge : gauges) {
        photographed += gauge.photographed;
        relit += gauge.relit;
        gloss += gauge.gloss;
    }
    const Rgbf kept = per_channel(
        [](float now, float then) { return then > 0 ? std::clamp(now / then, 0.F, 1.F) : 1; },
        relit, photographed);
    float surprise = 0;
    for (const Gauge& gauge : gauges)
        surprise += std::abs(mean(gauge.relit - gauge.photographed * kept));
    const float count = std::max(float(gauges.size()), 1.F);
    return {photographed / count, kept, gloss / count,
            surprise > 0 ? surprise / std::max(mean(relit), surprise / 16) : 0};
}

}  // namespace

LightSurvey::LightSurvey(std::vector<Gauge> gauges) : nodes_(1) {
    // More gauges make the cells both smaller and surer, so the picture converges.
    build(0, gauges, std::max(size_t(std::cbrt(gauges.size())), size_t{32}));
}

void LightSurvey::build(int node, std::span<Gauge> gauges, size_t cell_size) {
    if (gauges.size() > cell_size) {
        const Cut cut = choose_cut(gauges);
        const size_t below = std::partition(gauges.begin(), gauges.end(),
                                            [&](const Gauge& gauge) {
                                                return gauge.place[cut.axis] < cut.threshold;
                                            }) -
                             gauges.begin();
        if (below > 0 && below < gauges.size()) {
            const int children = int(nodes_.size());
            nodes_[node] = {cut.axis, cut.threshold, children};
            nodes_.resize(children + 2);
            build(children, gauges.first(below), cell_size);
            build(children + 1, gauges.subspan(below), cell_size);
            return;
        }
    }
    nodes_[node] = {-1, 0, int(cells_.size())};
    cells_.push_back(cell_of(gauges));
}

LightSurvey::Cell LightSurvey::at(const Vec3& position, const Vec3& normal) const {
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
