#include "core/sampling/distribution.h"
#include "lights/shapes/light_shape.h"

namespace scrim {
namespace {

/// The sides of strands. Their round ends and joints are left to the rays that run into them.
/// A segment's chart runs along it in x, and round it in y.
class CurvesLightShape final : public LightShape {
public:
    explicit CurvesLightShape(Curves curves) : curves_(std::move(curves)) {
        const int count = int(curves_.first_points.size());
        std::vector<float> areas;
        for (int first = 0; first < count; first += lane_count) {
            const auto [sphere, slope, bend] =
                curves_.sweep_at(min(lane_index() + first, count - 1), 0.5F);
            const Float way = length(slope.position), round = 2 * pi * sphere.radius;
            for_each_lane(first_lanes(count - first), [&](int lane) {
                extents_.push_back({way[lane], round[lane]});
                areas.push_back(way[lane] * round[lane]);
            });
        }
        segments_ = Distribution(areas);
    }

    Sample sample(const Vec3& from, const Vec3& u) const override {
        const auto [segment, within] = segments_.sample_keeping_strata(u);
        const auto [point, stretch] = point_at({segment.index, within.xy()});
        return {point,
                where(stretch > 0, per_steradian(segment.probability / stretch, from, point)),
                segment.index};
    }

    Float pdf(const Vec3& from, const Surface& point, Int primitive) const override {
        const Float stretch = spot_of(point, primitive).second;
        return where(stretch > 0,
                     per_steradian(segments_.probability(primitive) / stretch, from, point));
    }

    float area() const override { return segments_.row_totals()[0]; }
    bool has_round_patches() const override { return true; }
    std::vector<Vec2f> chart_extents() const override { return extents_; }

    ChartPoint point_at(const ChartSpot& spot) const override {
        const Curves::Sweep sweep = curves_.sweep_at(spot.chart, spot.at.x);
        const Float tilt = tilt_of(sweep);
        const auto [sin, cos] = sin_cos_turns(spot.at.y);
        const Vec3 normal = frame_of(spot.chart, sweep)
                                .to_world({cos * complement(tilt), sin * complement(tilt), tilt});
        return {curves_.surface_at(spot.chart, Curves::local_of(spot.at.x, normal)),
                stretch_at(sweep, normal)};
    }

    std::pair<ChartSpot, Float> spot_of(const Surface& point, Int primitive) const override {
        const Float along = saturate(point.uv.y * segments_.size() - Float(primitive));
        const Curves::Sweep sweep = curves_.sweep_at(primitive, along);
        const Vec3 normal = frame_of(primitive, sweep).to_local(point.normal);
        const Mask is_on_end = (abs(along - 0.5F) > 0.48F) &
                               (abs(normal.z - tilt_of(sweep)) > 0.01F) &
                               (curves_.basis == Curves::Basis::linear);
        return {{primitive, {along, turns_of(normal.x, normal.y)}},
                where(~is_on_end, stretch_at(sweep, point.normal))};
    }

private:
    bool needs_patches() const override { return true; }

    /// The normal's part along a strand that tapers.
    static Float tilt_of(const Curves::Sweep& sweep) {
        return clamp(-sweep.slope.radius / length(sweep.slope.position), -1, 1);
    }

    /// Around the strand. It turns smoothly within a segment.
    Frame frame_of(Int segment, const Curves::Sweep& sweep) const {
        const Frame middle =
            Frame::around(normalize_or(curves_.sweep_at(segment, 0.5F).slope.position, {0, 0, 1}));
        return Frame::around(normalize_or(sweep.slope.position, middle.normal), middle.tangent);
    }

    /// The area element of a canal surface.
    static Float stretch_at(const Curves::Sweep& sweep, const Vec3& normal) {
        const auto& [sphere, slope, bend] = sweep;
        const Float room = squared_length(slope.position) - square(slope.radius);
        return where(room > 0,
                     2 * pi * sphere.radius / length(slope.position) *
                         abs(room - sphere.radius * (dot(normal, bend.position) + bend.radius)));
    }

    Curves curves_;
    std::vector<Vec2f> extents_;
    Distribution segments_;
};

}  // namespace

std::unique_ptr<const LightShape> make_curves_light_shape(const Curves& curves) {
    return std::make_unique<CurvesLightShape>(curves);
}

}  // namespace scrim
