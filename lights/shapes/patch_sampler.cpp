#include "lights/shapes/patch_sampler.h"

namespace scrim {
namespace {

/// For a shape that glows on both sides. If it is closed, it hides its inside from what is outside.
PatchTree::Sides sides_of(std::span<const PatchTree::Member> by_area) {
    Vec3d facing(0, 0, 0);
    double volume = 0;
    for (const auto& [bounds, weight] : by_area) {
        facing += Vec3d(bounds.facing) * weight;
        volume += weight * dot(bounds.facing, bounds.centre - by_area[0].bounds.centre);
    }
    if (length(facing) > 0.1) return {1, 1};
    return volume > 0 ? PatchTree::Sides{1, 0.25F} : PatchTree::Sides{0.25F, 1};
}

}  // namespace

PatchSampler::PatchSampler(const LightShape& shape, Patches patches, const EmissionSurvey* survey)
    : patches_(std::move(patches)), tree_(describe_patches(shape, survey)) {}

std::vector<PatchTree::Member> PatchSampler::describe_patches(const LightShape& shape,
                                                              const EmissionSurvey* survey) {
    std::vector<PatchTree::Member> members;
    members.reserve(patches_.size());
    for (int first = 0; first < patches_.size(); first += lane_count) {
        const Patch patch = patches_[min(lane_index() + first, patches_.size() - 1)];
        const auto point_at = [&](float x, float y) {
            return shape.point_at({patch.chart, patch.spot_at({x, y})});
        };
        const LightShape::ChartPoint middle = point_at(0.5F, 0.5F);
        const Vec3& centre = middle.surface.position;
        const Float radius = length(point_at(0.8F, 0.8F).surface.position - centre);
        const Float share = middle.stretch * patch.size.x * patch.size.y / shape.area();
        const Vec3 facing =
            where((share > 0) & !shape.has_round_patches(), middle.surface.shading_normal);
        for_each_lane(first_lanes(patches_.size() - first), [&](int lane) {
            members.push_back(
                {{lane_of(centre, lane), radius[lane], lane_of(facing, lane)}, share[lane]});
        });
    }
    both_sides_ = sides_of(members);
    if (survey != nullptr) {
        const std::vector<float> brightness = tabulate(*survey);
        for (size_t patch = 0; patch < members.size(); ++patch)
            members[patch].weight *= brightness[patch];
    }
    return members;
}

/// Gives the uneven patches their tables, and returns each patch's brightness beside the mean.
std::vector<float> PatchSampler::tabulate(const EmissionSurvey& survey) {
    // The survey may have missed a small spot, so no cell goes without samples.
    constexpr float least = 0.03F;
    const auto weight_of = [&](float cell) { return std::max(cell / survey.mean, least); };
    const int cell_count = square(survey.side);
    std::vector<float> brightness, tables(cell_count, 1);
    for (int patch = 0; patch < patches_.size(); ++patch) {
        double sum = 0, squares = 0;
        for (const float cell : survey.cells_of(patch)) {
            sum += weight_of(cell);
            squares += square(double(weight_of(cell)));
        }
        const double if_even = std::sqrt(squares * cell_count);
        const bool is_even = if_even - sum < 0.02 * cell_count;
        brightness.push_back(float((is_even ? if_even : sum) / cell_count));
        tables_.push_back(is_even ? 0 : int(tables.size() / cell_count));
        if (!is_even)
            std::ranges::transform(survey.cells_of(patch), std::back_inserter(tables), weight_of);
    }
    if (int(tables.size()) > cell_count) {
        side_ = survey.side;
        cells_ = {tables, side_, int(tables.size() / cell_count)};
    }
    return brightness;
}

PatchTree::Sides PatchSampler::sides(bool is_two_sided) const {
    return is_two_sided ? both_sides_ : PatchTree::Sides{};
}

LightShape::Sample PatchSampler::sample(const LightShape& shape, bool is_two_sided,
                                        const Vec3& from, const Vec3& u) const {
    auto [index, probability, within] = tree_.pick(from, sides(is_two_sided), u);
    if (side_ > 1) {
        const Distribution2D::Pick cell = cells_.sample(within, gather(tables_, index));
        within = (Vec2{Float(cell.column), Float(cell.row)} + cell.remainder) * (1 / float(side_));
        probability *= cell.pdf;
    }
    const Patch patch = patches_[index];
    const auto [point, stretch] = shape.point_at({patch.chart, patch.spot_at(within)});
    return {point,
            per_steradian(probability / (stretch * patch.size.x * patch.size.y), from, point),
            patch.chart};
}

Float PatchSampler::pdf(const LightShape& shape, bool is_two_sided, const Vec3& from,
                        const Surface& point, Int primitive) const {
    const auto [spot, stretch] = shape.spot_of(point, primitive);
    const auto [index, within, share] = patches_.find(spot);
    Float probability = tree_.probability(index, from, sides(is_two_sided));
    if (side_ > 1)
        probability *=
            cells_.pdf(Int(within.x * side_), Int(within.y * side_), gather(tables_, index));
    return where(stretch > 0, per_steradian(probability / (stretch * share), from, point));
}

}  // namespace scrim
