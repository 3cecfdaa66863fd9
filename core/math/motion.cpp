#include "core/math/motion.h"

#include <numbers>
#include <span>

namespace scrim {
namespace {

/// Embree's limit.
constexpr int most_intervals = 128;

PreciseTransform transposed(const PreciseTransform& m) {
    return {m.transposed({1, 0, 0}), m.transposed({0, 1, 0}), m.transposed({0, 0, 1})};
}

/// The nearest rotation, by Higham's (1986) iteration.
PreciseTransform rotation_in(PreciseTransform m) {
    m = PreciseTransform{m.x, m.y, m.z} * scaling(Vec3d(1, 1, 1) / std::cbrt(m.determinant()));
    for (int step = 0; step < 40; ++step) m = blend(m, transposed(inverted(m)), 0.5);
    return m;
}

/// The rotations at the two ends of an interval. One that is flat has none, and borrows the
/// other's.
std::pair<PreciseTransform, PreciseTransform> rotations_in(const Transform& from,
                                                           const Transform& to) {
    if (rank_of(from) < 3 || rank_of(to) < 3) {
        const auto solid = [](const Transform& m) {
            return thickened(m, std::max(extent_of(m), 1e-9F)).as<double>();
        };
        const bool starts_flatter = rank_of(from) < rank_of(to),
                   ends_flatter = rank_of(to) < rank_of(from);
        return {rotation_in(solid(starts_flatter ? to : from)),
                rotation_in(solid(ends_flatter ? from : to))};
    }
    std::pair ends(rotation_in(from.as<double>()), rotation_in(to.as<double>()));
    const bool starts_mirrored = from.as<double>().determinant() < 0;
    if (starts_mirrored == (to.as<double>().determinant() < 0)) return ends;

    // A scale passes through zero. It is that of whichever axis leaves the least to turn.
    PreciseTransform& mirrored = starts_mirrored ? ends.first : ends.second;
    const PreciseTransform& other = starts_mirrored ? ends.second : ends.first;
    const std::array choices{mirrored, mirrored * scaling({1, -1, -1}),
                             mirrored * scaling({-1, 1, -1}), mirrored * scaling({-1, -1, 1})};
    mirrored = *std::ranges::max_element(choices, {}, [&](const PreciseTransform& m) {
        return dot(m.x, other.x) + dot(m.y, other.y) + dot(m.z, other.z);
    });
    return ends;
}

/// Embree inverts in single precision, where such an axis is as good as none.
Transform without_short_axes(Transform m, float extent) {
    for (Vec3f* axis : {&m.x, &m.y, &m.z}) {
        if (length(Vec3d(*axis)) < std::max(1e-7 * extent, 1e-12)) *axis = {0, 0, 0};
    }
    return m;
}

/// Whether some blend of two invertible maps has no inverse.
bool is_flat_between(const Transform& from, const Transform& to) {
    // The determinant of 1 + u m is a cubic in u, which must stay above 0 for all u above 0.
    const PreciseTransform m = inverted(from.as<double>()) * to.as<double>();
    const double linear = m.x.x + m.y.y + m.z.z, cubic = m.determinant();
    const double quadratic = cross(m.y, m.z).x + cross(m.z, m.x).y + cross(m.x, m.y).z;
    if (cubic <= 0) return true;
    const double u =
        (std::sqrt(quadratic * quadratic - 3 * cubic * linear) - quadratic) / (3 * cubic);
    return u > 0 && 1 + u * (linear + u * (quadratic + u * cubic)) < 1e-6 * (1 + u * u * u * cubic);
}

PreciseTransform share_of_turn(const PreciseTransform& turn, double share) {
    const Vec3d sines = Vec3d(turn.y.z - turn.z.y, turn.z.x - turn.x.z, turn.x.y - turn.y.x) / 2;
    const double cosine = (turn.x.x + turn.y.y + turn.z.z - 1) / 2;
    Vec3d axis = sines;
    if (cosine < -0.9) {
        // The sines vanish near a half turn, where each column of the symmetric part is along the
        // axis.
        const PreciseTransform both = blend(turn, transposed(turn), 0.5);
        for (const Vec3d& column : {both.x - Vec3d(cosine, 0, 0), both.y - Vec3d(0, cosine, 0),
                                    both.z - Vec3d(0, 0, cosine)}) {
            if (length(column) > length(axis)) axis = dot(column, sines) < 0 ? -column : column;
        }
    }
    if (length(axis) == 0) return {};
    return rotation(normalize(axis),
                    share * std::atan2(length(sines), cosine) * 180 / std::numbers::pi);
}

}  // namespace

Transform transform_at(const Keyframes& keys, double time) {
    const auto next = std::ranges::upper_bound(keys, time, {}, &Keyframe::time);
    if (next == keys.begin()) return next->transform;
    if (next == keys.end() || next[-1].time == time) return next[-1].transform;
    const double share = (time - next[-1].time) / (next->time - next[-1].time);
    const PreciseTransform from = next[-1].transform.as<double>(),
                           to = next->transform.as<double>();
    const auto [first, last] = rotations_in(next[-1].transform, next->transform);
    PreciseTransform between = share_of_turn(last * transposed(first), share) * first *
                               blend(transposed(first) * from, transposed(last) * to, share);
    between.origin = mix(from.origin, to.origin, share);
    return between.as<float>();
}

Motion::Motion(const Keyframes& keys, double open, double close)
    : Motion(transform_at(keys, open)) {
    if (close == open) return;
    std::vector<Transform> truth;
    float travel = 0;
    for (int step = 0; step <= most_intervals; ++step) {
        truth.push_back(transform_at(keys, mix(open, close, double(step) / most_intervals)));
        travel = std::max(travel, length(truth.back().origin - truth[0].origin));
    }
    const auto is_near = [&](const Transform& a, const Transform& b, float tolerance) {
        return length(a.x - b.x) <= tolerance * length(b.x) &&
               length(a.y - b.y) <= tolerance * length(b.y) &&
               length(a.z - b.z) <= tolerance * length(b.z) &&
               length(a.origin - b.origin) <= tolerance * travel;
    };
    if (std::ranges::all_of(truth,
                            [&](const Transform& step) { return is_near(step, truth[0], 1e-6F); }))
        return;

    for (int stride = most_intervals;; stride /= 2) {
        bool follows = true;
        for (int step = 0; step < most_intervals; ++step) {
            const int start = step / stride * stride;
            follows &= is_near(
                blend(truth[start], truth[start + stride], float(step - start) / float(stride)),
                truth[step], 1e-3F);
        }
        if (!follows && stride > 1) continue;
        for (int step = stride; step <= most_intervals; step += stride)
            steps_.push_back(truth[step]);
        return;
    }
}

Affine<Float> Motion::blended(Float time) const {
    const int intervals = int(steps_.size()) - 1;
    const Int step = clamp(Int(time * intervals), 0, intervals - 1);
    return blend(gather_record<Affine<Float>>(steps_.data(), step),
                 gather_record<Affine<Float>>(steps_.data(), step + 1),
                 time * intervals - Float(step));
}

Transform Motion::step_at(int step, int intervals) const {
    if (!moves()) return steps_[0];
    const int stride = intervals / (int(steps_.size()) - 1);
    return blend(steps_[step / stride], steps_[(step + stride - 1) / stride],
                 float(step % stride) / float(stride));
}

Motion Motion::operator*(const Motion& first) const {
    int intervals = int(std::max(steps_.size(), first.steps_.size())) - 1;
    if (moves() && first.moves()) intervals = std::min(2 * intervals, most_intervals);
    Motion both;
    both.steps_.resize(intervals + 1);
    for (int step = 0; step <= intervals; ++step)
        both.steps_[step] =
            (step_at(step, intervals).as<double>() * first.step_at(step, intervals).as<double>())
                .as<float>();
    return both;
}

bool are_identical(std::span<const Transform> a, std::span<const Transform> b) {
    return std::ranges::equal(std::as_bytes(a), std::as_bytes(b));
}

bool Motion::operator==(const Motion& other) const { return are_identical(steps_, other.steps_); }

Transform Motion::middle() const {
    return blend(steps_[(steps_.size() - 1) / 2], steps_[steps_.size() / 2], 0.5F);
}

Motion Motion::thickened(float extent) const {
    Motion solid = *this;
    for (Transform& step : solid.steps_)
        step = scrim::thickened(without_short_axes(step, extent), extent);
    return solid;
}

std::vector<Motion> Motion::invertible_parts() const {
    const float extent = extent_of(std::ranges::max(steps_, {}, extent_of));
    const auto has_area = [&](const Transform& step) {
        return rank_of(without_short_axes(step, extent)) >= 2;
    };
    if (std::ranges::none_of(steps_, has_area)) return {};
    Motion solid = thickened(extent);
    if (std::ranges::adjacent_find(solid.steps_, is_flat_between) == solid.steps_.end())
        return {solid};

    solid.steps_.resize(most_intervals + 1);
    for (int step = 0; step <= most_intervals; ++step)
        solid.steps_[step] = step_at(step, most_intervals);
    const std::vector<Transform> steps = solid.thickened(extent).steps_;

    std::vector<Motion> parts;
    for (size_t first = 0, last = 0; first < steps.size(); first = ++last) {
        while (last + 1 < steps.size() && !is_flat_between(steps[last], steps[last + 1])) ++last;
        Motion& part = parts.emplace_back();
        part.steps_ = steps;
        for (size_t step = 0; step < steps.size(); ++step) {
            if (step >= first && step <= last) continue;
            const Transform& nearest = steps[std::clamp(step, first, last)];
            const float factor = 1e-4F * extent / extent_of(nearest);
            part.steps_[step] = {nearest.x * factor, nearest.y * factor, nearest.z * factor,
                                 steps[step].origin};
        }
    }
    return parts;
}

Transform Motion::rest() const {
    const auto volume = [](const Transform& m) { return std::abs(m.as<double>().determinant()); };
    const float extent = extent_of(std::ranges::max(steps_, {}, extent_of));
    const Transform largest = std::ranges::max(thickened(extent).steps_, {}, volume);
    const Transform halfway = Motion(middle()).thickened(extent).steps_[0];
    return volume(halfway) < 1e-3 * volume(largest) ? largest : halfway;
}

Motion Motion::from(const Transform& start) const {
    if (!moves()) return Motion();
    const PreciseTransform back = inverted(start.as<double>());
    Motion left = *this;
    for (Transform& step : left.steps_) step = (step.as<double>() * back).as<float>();
    return left;
}

float Motion::travel_of(const Vec3f& point) const {
    float travel = 0;
    for (const Transform& step : steps_)
        travel = std::max(travel, length(step.point(point) - middle().point(point)));
    return travel;
}

}  // namespace scrim
