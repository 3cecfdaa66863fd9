#pragma once

#include "bsdf/coefficients.h"
#include "core/math/vector.h"

namespace scrim {

/// Draws the steps of a random walk under a surface, and weighs the walk as a whole.
///
/// Dwivedi's sampling turns and stretches steps towards a plane, so that no walk need be absorbed
/// and all come out with nearly the same weight (Křivánek and d'Eon 2014; Meng, Hanika and
/// Dachsbacher 2016). Here a walk keeps to one of nine techniques: it follows one channel, and
/// heads for the entry's side, for the far side of a thin part, or nowhere. The balance heuristic
/// weighs it against all nine, so weights are bounded however long it is.
class GuidedWalk {
public:
    /// A plane to head for.
    struct Side {
        Vec3 outwards;
        Float distance;  // From the entry. Infinite if there is none.
    };

    GuidedWalk() = default;

    /// `importance` is how much each channel matters, and `direction` is that of the first flight.
    /// `u` picks the technique. A medium of zeros gives endless flights, and a weight of 1.
    GuidedWalk(const Coefficients& medium, const Rgb& importance, const Vec3& outwards,
               const Side& far_side, const Vec3& direction, Float u);

    /// How far off a far side is still worth heading for.
    static Float reach_in(const Coefficients& medium);

    Float sample_flight(const Vec3& direction, Float u) const;
    Vec3 sample_direction(const Vec2& u) const;

    /// Counts a flight. It returns the lanes that go on.
    Mask fly(const Vec3& direction, Float distance, Mask scatters, Float u);

    /// Counts a change of direction that a surface made.
    void deflect(const Vec3& before, const Vec3& after);

    /// The factor on the throughput, if it ends after a flight in `direction`.
    Rgb weight(const Vec3& direction) const;

private:
    /// The techniques that head for one side, by channel.
    struct Heading {
        Vec3 outwards;
        Rgb shares;  // Their probabilities, times the stretches that have not cancelled.
    };

    Rgb stretch(const Heading& heading, const Vec3& direction) const {
        return 1 - pull_ * dot(direction, heading.outwards);
    }

    Rgb extinction_, albedo_;
    Rgb pull_;  // 1 / ν in the papers.
    std::array<Heading, 2> headings_;
    Rgb plain_shares_;

    // The technique that it follows.
    Side own_side_;
    Float own_extinction_, own_pull_, own_spread_, own_survival_;

    // All that its density depends on.
    Float scatterings_, length_;
    Vec3 travel_;
    Float survival_;  // Of Russian roulette.
};

}  // namespace scrim
