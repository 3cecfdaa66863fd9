#pragma once

#include <vector>

#include "lights/light.h"

namespace scrim {

/// A rectangle through which a room sees the environment.
template <class T>
struct BasicPortal {
    Vector3<T> centre;
    Vector3<T> across, up;  // Whole sides, at right angles.
    Vector3<T> outwards;    // Its normal.
    T area;
};

using Portal = BasicPortal<float>;

/// Roughly its solid angle. It is 0 from behind, and from so near its plane that its samples would
/// have no useful density.
Float apparent_size(const Portal& portal, const Vec3& from);

/// Samples the environment by a mixture: by its own sampler, which finds a sun, or by area through
/// one of the portals, which finds the windows.
class Portals {
public:
    static constexpr int most = 7;

    /// Of each way to sample. The environment's own comes first.
    template <class T>
    using BasicShares = std::array<T, most + 1>;
    using Shares = BasicShares<Float>;

    Portals() = default;
    explicit Portals(std::vector<Portal> portals) : portals_(std::move(portals)) {}

    bool empty() const { return portals_.empty(); }

    /// What `learnt` leaves of 1 is divided by how large the portals look from the point.
    Shares shares_at(const Vec3& from, const Shares& learnt) const;

    struct Pick {
        Int way;
        Float probability, remainder;
    };

    Pick pick(const Shares& shares, Float u) const;

    /// For a way other than the first.
    Vec3 sample(Int way, const Vec3& from, const Vec2& u) const;

    /// That of the mixture, given that of the environment's own sampler.
    Float pdf(const Shares& shares, const Vec3& from, const Vec3& direction, Float own_pdf) const;

private:
    std::vector<Portal> portals_;
};

}  // namespace scrim
