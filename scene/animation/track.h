#pragma once

#include "core/plugin/parameters.h"

namespace scrim {

/// Numbers that change with time, from the parameters NAME_keys, NAME_times and
/// NAME_interpolation. Beyond its keys it stands still. It may be absent.
class Track {
public:
    Track(Parameters& in, const std::string& name, std::string_view help);

    explicit operator bool() const { return keys_.has_value(); }

    /// How many numbers each key has.
    size_t width() const { return width_; }

    /// In frames. Empty if it never changes.
    std::span<const float> times() const;

    std::vector<double> at(double time) const;

    /// For quaternions, which it turns between at an even pace.
    PreciseTransform rotation_at(double time) const;

private:
    enum class Interpolation { linear, step, cubic };

    struct Place {
        size_t key;
        double share;  // Of the way to the next.
    };

    Place place_of(double time) const;

    /// A cubic key has its slope before it (0), its value (1) and its slope after it (2).
    std::span<const float> part_of(size_t key, size_t part = 1) const;

    std::optional<Array> keys_, times_;
    Interpolation interpolation_;
    size_t width_ = 0;
};

}  // namespace scrim
