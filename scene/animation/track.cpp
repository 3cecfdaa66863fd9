#include "scene/animation/track.h"

#include <numeric>

namespace scrim {

Track::Track(Parameters& in, const std::string& name, std::string_view help) {
    const Array* keys = in.array<float>(name + "_keys", help);
    const Array* times =
        in.array<float>(name + "_times", "The frame of each, if there are several.");
    interpolation_ = in.choice<Interpolation>(
        name + "_interpolation", {"linear", "step", "cubic"},
        "With `cubic`, each key has a slope before its value and one after it, per frame.");
    if (keys == nullptr) return;
    keys_ = *keys;
    if (times != nullptr) times_ = *times;

    const auto is_finite_number = [](float number) { return std::isfinite(number); };
    if (!std::ranges::all_of(keys->floats(), is_finite_number))
        in.fail(name + "_keys", "has a NaN or an infinity");
    if (times != nullptr && !(std::ranges::all_of(times->floats(), is_finite_number) &&
                              std::ranges::is_sorted(times->floats())))
        in.fail(name + "_times", "must be finite, and in ascending order");
    const size_t parts = (times != nullptr ? times->floats().size() : 1) *
                         (interpolation_ == Interpolation::cubic ? 3 : 1);
    width_ = keys->floats().size() / parts;
    if (width_ * parts != keys->floats().size())
        in.fail(name + "_keys", "must have as many numbers for each time");
}

std::span<const float> Track::times() const {
    return times_ && times_->floats().size() > 1 ? times_->floats() : std::span<const float>();
}

Track::Place Track::place_of(double time) const {
    const std::span<const float> all = times();
    const size_t next = std::ranges::upper_bound(all, float(time)) - all.begin();
    if (next == 0) return {0, 0};
    if (next == all.size() || interpolation_ == Interpolation::step) return {next - 1, 0};
    return {next - 1, std::max(time - all[next - 1], 0.0) / (double(all[next]) - all[next - 1])};
}

std::span<const float> Track::part_of(size_t key, size_t part) const {
    const size_t row = interpolation_ == Interpolation::cubic ? 3 * key + part : key;
    return keys_.value().floats().subspan(row * width_, width_);
}

std::vector<double> Track::at(double time) const {
    const auto [key, t] = place_of(time);
    std::vector<double> values(part_of(key).begin(), part_of(key).end());
    if (t == 0) return values;
    const bool is_cubic = interpolation_ == Interpolation::cubic;
    const double length = double(times()[key + 1]) - times()[key];
    for (size_t index = 0; index < width_; ++index) {
        double& value = values[index];
        value += (part_of(key + 1)[index] - value) * (is_cubic ? t * t * (3 - 2 * t) : t);
        if (is_cubic)  // Hermite's.
            value += length * t * (1 - t) *
                     (part_of(key, 2)[index] * (1 - t) - part_of(key + 1, 0)[index] * t);
    }
    return values;
}

PreciseTransform Track::rotation_at(double time) const {
    std::vector<double> q = at(time);
    if (const auto [key, t] = place_of(time); t > 0 && interpolation_ == Interpolation::linear) {
        const std::span<const float> from = part_of(key), to = part_of(key + 1);
        const double cosine = std::inner_product(from.begin(), from.end(), to.begin(), 0.0);
        const double angle = std::acos(std::min(std::abs(cosine), 1 - 1e-12));
        for (size_t index = 0; index < 4; ++index)
            q[index] = from[index] * std::sin((1 - t) * angle) +
                       to[index] * std::copysign(std::sin(t * angle), cosine);
    }
    return rotation_by(Vec3d(q[0], q[1], q[2]), q[3]);
}

}  // namespace scrim
