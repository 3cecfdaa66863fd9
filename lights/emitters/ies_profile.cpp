#include "lights/emitters/ies_profile.h"

#include "core/sampling/warp.h"

namespace scrim {
namespace {

constexpr float degrees_in_radian = 180 / pi;

/// Where an angle lies among those of a table.
struct AngleSpan {
    Int before, after;
    Float share;
    Mask is_within;
};

AngleSpan span_of(Float angle, const std::vector<float>& angles) {
    const int last = int(angles.size()) - 1;
    if (last == 0) return {0, 0, 0, true};
    Int before = 0;
    for (int step = int(std::bit_floor(unsigned(last))); step > 0; step /= 2) {
        const Int next = min(before + step, last - 1);
        before = select(gather(angles, next) <= angle, next, before);
    }
    const Float low = gather(angles, before), high = gather(angles, before + 1);
    constexpr float rounding = 1e-3F;
    return {before, before + 1, saturate((angle - low) / (high - low)),
            (angle >= angles.front() - rounding) & (angle <= angles.back() + rounding)};
}

/// Type C may go on from its last horizontal angle round to its first.
void close_circle(IesTable& table) {
    const float first = table.horizontal.front(), last = table.horizontal.back();
    if (table.type != IesTable::Type::c || table.symmetry() != IesTable::Symmetry::none ||
        last >= first + 360)
        return;
    table.horizontal.push_back(first + 360);
    const std::vector<float> run(table.candela.begin(),
                                 table.candela.begin() + std::ssize(table.vertical));
    table.candela.insert(table.candela.end(), run.begin(), run.end());
}

}  // namespace

IesProfile::IesProfile(IesTable table, const Options& options) : table_(std::move(table)) {
    close_circle(table_);
    integrate();
    if (options.is_normalized && flux_ > 0) {
        // Over a sphere or a hemisphere, as in USD's Embree delegate.
        const bool is_sphere = table_.type == IesTable::Type::c &&
                               table_.vertical.back() - table_.vertical.front() > 95.7F;
        const float mean = flux_ / (is_sphere ? 4 * pi : 2 * pi);
        for (float& candela : table_.candela) candela /= mean;
        flux_ /= mean;
    }
    angle_scale_ = options.angle_scale;
    if (angle_scale_ != 0) integrate();
}

void IesProfile::integrate() {
    flux_ = 0;
    mean_direction_ = {0, 0, 0};
    // Even steps of the polar angle crowd round the axis, where beams are narrow.
    constexpr int rows = 360, columns = 64;
    for (int row = 0; row < rows; ++row) {
        const float polar = pi * (float(row) + 0.5F) / rows;
        for (int column = 0; column < columns; column += lane_count) {
            const Vec3 direction = spherical_direction(
                std::sin(polar), std::cos(polar), (Float(lane_index() + column) + 0.5F) / columns);
            const Float part =
                (*this)(direction) * (std::sin(polar) * 2 * square(pi) / (rows * columns));
            for_each_lane(true, [&](int lane) {
                flux_ += part[lane];
                mean_direction_ += lane_of(direction, lane) * part[lane];
            });
        }
    }
    flux_ = std::max(flux_, 1e-6F * peak());
    if (flux_ > 0) mean_direction_ = mean_direction_ / flux_;
}

std::pair<Float, Float> IesProfile::vertical_and_horizontal(const Vec3& direction) const {
    const auto& [x, y, z] = direction;
    const auto angle = [](Float opposite, Float adjacent) {
        return atan2(opposite, adjacent) * degrees_in_radian;
    };
    const auto length_of = [](Float a, Float b) { return sqrt(square(a) + square(b)); };
    using enum IesTable::Symmetry;
    const IesTable::Symmetry symmetry = table_.symmetry();
    if (table_.type != IesTable::Type::c) {
        const Float right = symmetry == none ? -x : abs(x);
        if (table_.type == IesTable::Type::b) return {angle(y, z), angle(right, length_of(y, z))};
        return {angle(y, length_of(x, z)), angle(right, z)};
    }
    // From above, which is -z, the angles run anticlockwise.
    const Float along = symmetry == quadrants ? abs(x) : symmetry == about_90 ? -abs(x) : x;
    const Float aside = symmetry == quadrants || symmetry == about_0 ? abs(y) : -y;
    const Float around = angle(aside, along);
    const float first = table_.horizontal.front();
    return {angle(length_of(x, y), z),
            select(around < (symmetry == none ? first : 0.F), around + 360, around)};
}

Float IesProfile::operator()(const Vec3& direction) const {
    const auto [unscaled, horizontal] = vertical_and_horizontal(direction);
    const Float vertical = angle_scale_ == 0  ? unscaled
                           : angle_scale_ > 0 ? unscaled / angle_scale_
                                              : 180 + (180 - unscaled) / angle_scale_;
    const AngleSpan down = span_of(vertical, table_.vertical);
    const AngleSpan around = span_of(horizontal, table_.horizontal);
    const auto in_run = [&](Int run) {
        const Int first = run * int(table_.vertical.size());
        return mix(gather(table_.candela, first + down.before),
                   gather(table_.candela, first + down.after), down.share);
    };
    return where(down.is_within & (around.is_within | (table_.type == IesTable::Type::c)),
                 mix(in_run(around.before), in_run(around.after), around.share));
}

}  // namespace scrim
