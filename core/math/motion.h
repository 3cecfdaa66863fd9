#pragma once

#include <span>
#include <vector>

#include "core/math/transform.h"

namespace scrim {

/// Bit for bit.
bool are_identical(std::span<const Transform> a, std::span<const Transform> b);

struct Keyframe {
    double time;  // In frames.
    Transform transform;
};

/// In ascending order of time.
using Keyframes = std::vector<Keyframe>;

/// Between keys it turns the short way at an even pace, and moves and stretches linearly (Shoemake
/// and Duff 1992). Beyond them it stands still.
Transform transform_at(const Keyframes& keys, double time);

/// A transform while the shutter is open, which is from time 0 to time 1. As in Embree, evenly
/// spaced matrices are blended linearly.
class Motion {
public:
    Motion() : Motion(Transform{}) {}
    explicit Motion(const Transform& still) : steps_{still} {}

    /// With enough steps to follow the keys.
    Motion(const Keyframes& keys, double open, double close);

    /// At an even pace.
    Motion(const Transform& open, const Transform& close) : steps_{open, close} {}

    /// `first`, and then this.
    Motion operator*(const Motion& first) const;

    bool moves() const { return steps_.size() > 1; }
    const std::vector<Transform>& steps() const { return steps_; }

    Affine<Float> at(Float time) const { return moves() ? blended(time) : steps_[0].lanes(); }
    Transform middle() const;

    /// Motions that together look like this one, and have an inverse at every instant, which Embree
    /// needs. There are several if it turns inside out: each is too small to be seen outside its
    /// share of the time. There are none if it never spans more than a line.
    std::vector<Motion> invertible_parts() const;

    /// Where to build what moves: the middle, unless it has all but vanished there.
    Transform rest() const;

    /// The motion that is left for what already stands where `start` puts it.
    Motion from(const Transform& start) const;

    /// The farthest that a point gets from where it is in the middle.
    float travel_of(const Vec3f& point) const;

    /// Bit for bit.
    bool operator==(const Motion& other) const;

private:
    Affine<Float> blended(Float time) const;
    Transform step_at(int step, int intervals) const;
    Motion thickened(float extent) const;

    std::vector<Transform> steps_;
};

}  // namespace scrim
