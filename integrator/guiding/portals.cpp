#include "integrator/guiding/portals.h"

#include "core/lanes/record.h"

namespace scrim {

Float apparent_size(const Portal& portal, const Vec3& from) {
    const Vec3 offset = Vec3(portal.centre) - from;
    const Float inverse = inverse_sqrt(squared_length(offset) + 0.25F * portal.area);
    const Float cosine = dot(offset, Vec3(portal.outwards)) * inverse;
    return where(cosine > 1e-3F, portal.area * cosine * square(inverse));
}

Portals::Shares Portals::shares_at(const Vec3& from, const Shares& learnt) const {
    // Training may have missed a sliver of sun, which only the environment's own sampler finds.
    constexpr float own_guess = 0.3F, least_own = 0.08F;
    Shares sizes{};
    Float total_size = 0, left = 1;
    for (const Float share : learnt) left -= share;
    for (size_t way = 1; way <= portals_.size(); ++way)
        total_size += sizes[way] = apparent_size(portals_[way - 1], from);

    Shares shares{max(learnt[0] + left * own_guess, least_own)};
    Float total = shares[0];
    const Float guess = left * (1 - own_guess) / total_size;
    for (size_t way = 1; way <= portals_.size(); ++way)
        total += shares[way] = where(sizes[way] > 0, learnt[way] + guess * sizes[way]);
    const Float scale = 1 / total;
    for (Float& share : shares) share *= scale;
    return shares;
}

Portals::Pick Portals::pick(const Shares& shares, Float u) const {
    Pick picked{0, shares[0], u};
    Float below = shares[0];
    for (int way = 1; way <= int(portals_.size()); below += shares[way++])
        picked =
            select((u >= below) & (shares[way] > 0), Pick{way, shares[way], u - below}, picked);
    picked.remainder = min(picked.remainder / picked.probability, almost_one);
    return picked;
}

Vec3 Portals::sample(Int way, const Vec3& from, const Vec2& u) const {
    const auto portal = gather_record<BasicPortal<Float>>(portals_.data(), max(way - 1, 0));
    // A little way in, so that rounding cannot carry the ray past the edge.
    const Vec2 spot = (u - Vec2{0.5F, 0.5F}) * 0.9999F;
    return normalize(portal.centre - from + portal.across * spot.x + portal.up * spot.y);
}

Float Portals::pdf(const Shares& shares, const Vec3& from, const Vec3& direction,
                   Float own_pdf) const {
    Float sum = shares[0] * own_pdf;
    for (size_t way = 1; way <= portals_.size(); ++way) {
        const Portal& portal = portals_[way - 1];
        const Vec3 offset = Vec3(portal.centre) - from;
        const Float cosine = dot(direction, Vec3(portal.outwards));
        const Float secant = 1 / cosine;
        const Float distance = dot(offset, Vec3(portal.outwards)) * secant;
        const Vec3 spot = direction * distance - offset;
        const auto is_within = [&](const Vec3f& side) {
            return abs(dot(spot, Vec3(side))) <= 0.5F * squared_length(side);
        };
        sum += where((cosine > 0) & is_within(portal.across) & is_within(portal.up),
                     shares[way] * square(distance) * secant * (1 / portal.area));
    }
    return sum;
}

}  // namespace scrim
