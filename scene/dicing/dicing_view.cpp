#include "scene/dicing/dicing_view.h"

#include <span>

namespace scrim {
namespace {

constexpr size_t most_viewpoints = 6;

/// One picture's width outside it, edges are nine times as long.
constexpr float coarsening = 8;

Transform without_scale(const Transform& m) {
    return {normalize(m.x), normalize(m.y), normalize(m.z), m.origin};
}

}  // namespace

DicingView::DicingView(const Camera& camera, const Window& frame, const Bounds& box, size_t count,
                       const std::function<Motion(size_t)>& placement)
    : columns_(frame.width) {
    const bool is_flat = camera.projection == Camera::Projection::orthographic;
    const Transform& axes = camera.to_world;
    const float half = camera.half_width(frame.aspect()) / (is_flat ? 1 : length(axes.z));
    const Vec2f reach{half * length(axes.x), half * length(axes.y) / frame.aspect()};
    const Vec2f middle{-2 * camera.shift.x * reach.x, -2 * camera.shift.y * reach.y};
    frustum_ = {middle - reach, middle + reach, camera.near_clip, int(is_flat)};

    std::vector<std::pair<float, Transform>> nearest;
    const auto consider = [&](const Transform& eye, const Transform& to_world) {
        const Transform to_camera = inverse(without_scale(eye)) * to_world;
        const float scale = extent_of(to_camera);
        const float span = span_at(to_camera.point(box.centre()), scale * box.radius()) / scale;
        if (!(span < least_other_span_)) return;
        nearest.insert(std::ranges::upper_bound(nearest, span, {},
                                                [](const auto& other) { return other.first; }),
                       {span, to_camera});
        if (nearest.size() <= most_viewpoints) return;
        least_other_span_ = nearest.back().first;
        nearest.pop_back();
    };
    for (size_t index = 0; index < count; ++index) {
        const Motion motion = placement(index);
        consider(camera.to_world, motion.middle());
        if (!motion.moves() && !camera.motion.moves()) continue;
        consider(camera.motion.steps().front(), motion.steps().front());
        consider(camera.motion.steps().back(), motion.steps().back());
    }
    for (const auto& [span, to_camera] : nearest) to_cameras_.push_back(to_camera);
}

float DicingView::span_at(const Vec3f& point, float radius) const {
    const auto [low, high, near, is_flat] = frustum_;
    const auto beyond = [&](float place, float edge) {
        return frustum_.is_orthographic != 0
                   ? place - edge
                   : (place - edge * point.z) / std::sqrt(1 + square(edge));
    };
    const float outside =
        std::max({beyond(point.x, high.x), -beyond(point.x, low.x), beyond(point.y, high.y),
                  -beyond(point.y, low.y), is_flat != 0 ? 0 : -point.z});
    const float distance =
        is_flat != 0 ? 1 : std::max({length(point) - radius, radius, near, 1e-20F});
    return (high.x - low.x) * distance + coarsening * std::max(outside - radius, 0.F);
}

float DicingView::share_of(const Vec3f& from, const Vec3f& to) const {
    const Vec3f way = to - from, middle = (from + to) * 0.5F;
    float share = length(way) / least_other_span_;
    for (const Transform& to_camera : to_cameras_)
        share =
            std::max(share, length(to_camera.vector(way)) / span_at(to_camera.point(middle), 0));
    return share;
}

bool DicingView::operator==(const DicingView& other) const {
    const auto bytes = [](const auto& values) { return std::as_bytes(std::span(values)); };
    return columns_ == other.columns_ && least_other_span_ == other.least_other_span_ &&
           std::ranges::equal(bytes(std::array{frustum_}), bytes(std::array{other.frustum_})) &&
           are_identical(to_cameras_, other.to_cameras_);
}

}  // namespace scrim
