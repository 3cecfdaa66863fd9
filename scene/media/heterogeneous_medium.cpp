#include "scene/media/heterogeneous_medium.h"

#include "core/sampling/sobol.h"
#include "scene/media/majorant_grid.h"

namespace scrim {
namespace {

struct TentativeCollision {
    Vec3 position;
    Float distance;
    Rgb real;             // The extinction, over the rate of collisions.
    Rgb null;             // What it lacks of the majorant, likewise.
    Float control_depth;  // The optical depth of the control so far.
};

}  // namespace

HeterogeneousMedium::HeterogeneousMedium(VolumePtr extinction, VolumePtr albedo, float scale)
    : extinction_(std::move(extinction)),
      albedo_(std::move(albedo)),
      scale_(scale),
      majorants_(std::make_shared<MajorantGrid>(*extinction_, scale)) {}

Ray HeterogeneousMedium::at_rest(const Ray& ray) const {
    if (!motion_) return ray;
    const Affine<Float> back = inverted(motion_->at(ray.time));
    return {back.point(ray.origin), back.vector(ray.direction), ray.t_max, ray.time};
}

/// A share of the minorant is the control, which is integrated exactly, and whose optical depth is
/// returned. The rest of the majorant makes collisions. `collide(collision, lanes)` returns the
/// lanes that go on.
Float HeterogeneousMedium::track(const Ray& ray, float control_share, Float u, UInt& seed,
                                 Mask active, auto&& collide) const {
    const Vec2 span = extinction_->span_of(ray);
    // Counted from the box, where steps are not lost to rounding.
    const Float length =
        min(span.y - span.x, extinction_->diagonal() *
                                 (motion_ ? 1 / scrim::sqrt(squared_length(ray.direction)) : 1));
    if (none(active &= span.x < span.y)) return 0;
    const Vec3 entry = ray.origin + ray.direction * span.x;
    MajorantGrid::Traversal traversal(*majorants_, entry, ray.direction);

    Float inside = 0, control_depth = 0, depth_to_go = -log(1 - u);
    Mask collides = false;
    while (any(active)) {
        const MajorantGrid::Leaf<Float> leaf = traversal.leaf();
        const Float control = leaf.minorant * control_share, rate = leaf.majorant - control;
        const Float exit = traversal.exit_from(leaf);
        const Float room = max(min(exit, length) - inside, 0);

        const Mask moves = active & ~collides;
        const Mask leaves = moves & (depth_to_go >= rate * room);
        const Float step = where(moves, select(leaves, room, depth_to_go / rate));
        inside += step;
        control_depth += control * step;
        depth_to_go = max(depth_to_go - rate * step, 0);
        traversal.leave(leaf, exit, leaves);
        collides |= moves & ~leaves;
        active &= ~leaves | (exit < length);

        // A look-up costs several steps, so lanes wait for others to share it.
        if (none(collides) || 2 * count(collides) < count(active)) continue;
        const Vec3 position = entry + ray.direction * inside;
        const Rgb extinction = (*extinction_)(position)*scale_;
        const TentativeCollision collision{position, span.x + inside, extinction / rate,
                                           saturate((leaf.majorant - extinction) / rate),
                                           control_depth};
        active &= ~collides | collide(collision, collides);
        depth_to_go = select(collides, -log(1 - next_uniform(seed, collides)), depth_to_go);
        collides = false;
    }
    return control_depth;
}

HeterogeneousMedium::Flight HeterogeneousMedium::fly(const Ray& ray, const Rgb& throughput, Float u,
                                                     UInt seed, Mask active) const {
    Flight flight{Rgb(1), ray.t_max, false};
    const auto collide = [&](const TentativeCollision& at, Mask lanes) {
        const Rgb scattered = at.real * (*albedo_)(at.position);
        const Rgb stake = per_channel([](Float x) { return abs(x); }, throughput * flight.weight);
        const Float total = mean(stake * (scattered + at.null)),
                    chance = mean(stake * scattered) / total;
        const Mask scatters = lanes & (next_uniform(seed, lanes) < chance);
        flight.weight *= select(
            lanes, where(total > 0, select(scatters, scattered / chance, at.null / (1 - chance))),
            Rgb(1));
        flight.distance = select(scatters, at.distance, flight.distance);
        flight.scatters |= scatters;
        return lanes & ~scatters & (total > 0);
    };
    // Absorption only dims the path, so as much of it as is certain is the control.
    const Float control_depth =
        track(at_rest(ray), 1 - albedo_->highest(), u, seed, active, collide);
    flight.weight *= exp(-control_depth);
    return flight;
}

Rgb HeterogeneousMedium::transmittance(const Ray& ray, UInt seed, Mask active) const {
    for (const Float part :
         {ray.origin.x, ray.origin.y, ray.origin.z, ray.direction.x, ray.direction.y})
        seed = hash(std::bit_cast<UInt>(part), seed);
    Rgb residual(1);
    const auto collide = [&](const TentativeCollision& at, Mask lanes) {
        const Rgb dimmed = residual * at.null;
        // Russian roulette, once less than a tenth of the light is left.
        const Float chance = min(10 * max_channel(dimmed) * exp(-at.control_depth), 1);
        residual =
            select(lanes, where(next_uniform(seed, lanes) < chance, dimmed / chance), residual);
        return lanes & ~is_black(residual);
    };
    const Float u = next_uniform(seed, active);
    const Float control_depth = track(at_rest(ray), 1, u, seed, active, collide);
    return residual * exp(-control_depth);
}

}  // namespace scrim
