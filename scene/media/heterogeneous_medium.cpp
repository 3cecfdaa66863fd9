#include "scene/media/heterogeneous_medium.h"

#include "core/sampling/sobol.h"

namespace scrim {
namespace {

Float next_uniform(UInt& seed) { return to_unit_interval(seed = hash(seed + 0x9e3779b9U)); }

/// Calls `collide(position, distance, lanes)`, which returns the lanes that go on.
void for_each_collision(const HeterogeneousMedium& heterogeneous, const Ray& ray, Float u,
                        UInt& seed, Mask active, auto&& collide) {
    const float majorant = heterogeneous.extinction->highest() * heterogeneous.scale;
    if (majorant == 0) return;
    const Vec2 span = heterogeneous.extinction->span_of(ray);
    // Counted from the box, where steps are not lost to rounding.
    const Float length = min(span.y - span.x, heterogeneous.extinction->diagonal());
    for (Float inside = -log(1 - u) / majorant; any(active &= inside < length);
         inside -= log(1 - next_uniform(seed)) / majorant)
        active = collide(ray.origin + ray.direction * (span.x + inside), span.x + inside, active);
}

}  // namespace

HeterogeneousMedium::Flight HeterogeneousMedium::fly(const Ray& ray, const Rgb& throughput, Float u,
                                                     UInt seed, Mask active) const {
    Flight flight{Rgb(1), ray.t_max, false};
    for_each_collision(
        *this, ray, u, seed, active, [&](const Vec3& position, Float distance, Mask lanes) {
            // In shares of the majorant. Absorption only dims the path.
            const Rgb real = (*extinction)(position) * (1 / extinction->highest());
            const Rgb scattered = real * (*albedo)(position), passed = saturate(1 - real);
            const Rgb stake =
                per_channel([](Float x) { return abs(x); }, throughput * flight.weight);
            const Float total = mean(stake * (scattered + passed)),
                        chance = mean(stake * scattered) / total;
            const Mask scatters = lanes & (next_uniform(seed) < chance);
            flight.weight *= select(
                lanes,
                where(total > 0, select(scatters, scattered / chance, passed / (1 - chance))),
                Rgb(1));
            flight.distance = select(scatters, distance, flight.distance);
            flight.scatters |= scatters;
            return lanes & ~scatters & (total > 0);
        });
    return flight;
}

Rgb HeterogeneousMedium::transmittance(const Ray& ray, UInt seed, Mask active) const {
    for (const Float part :
         {ray.origin.x, ray.origin.y, ray.origin.z, ray.direction.x, ray.direction.y})
        seed = hash(std::bit_cast<UInt>(part), seed);
    Rgb left(1);
    for_each_collision(
        *this, ray, next_uniform(seed), seed, active,
        [&](const Vec3& position, Float /*distance*/, Mask lanes) {
            const Rgb dimmed =
                left * saturate(1 - (*extinction)(position) * (1 / extinction->highest()));
            const Float chance = min(10 * max_channel(dimmed), 1);
            left = select(lanes, where(next_uniform(seed) < chance, dimmed / chance), left);
            return lanes & ~is_black(left);
        });
    return left;
}

}  // namespace scrim
