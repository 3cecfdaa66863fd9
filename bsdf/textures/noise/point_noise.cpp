// Noise from points scattered over a lattice.
#include <span>
#include <utility>

#include "bsdf/textures/noise/lattice.h"
#include "bsdf/textures/noise/noise.h"
#include "core/sampling/warp.h"

namespace scrim {
namespace {

using Step = std::array<int, 3>;

/// The 5 x 5 x 5 cells around one, the nearest first. The first 27 are its own neighbours.
constexpr std::array<Step, 125> steps_by_distance = [] {
    std::array<Step, 125> steps{};
    for (int index = 0; index < 125; ++index)
        steps[index] = {index % 5 - 2, index / 5 % 5 - 2, index / 25 - 2};
    std::ranges::sort(steps, {}, [](const Step& step) {
        return square(step[0]) + square(step[1]) + square(step[2]);
    });
    return steps;
}();

/// If it is flat, only the middle of one layer of cells has points.
template <bool is_flat>
std::array<CellPoint, 3> search_cells(const Vec3& point, Float jitter, int exact) {
    const LatticeCell cell = LatticeCell::around(point);
    const Vec3 within = point - cell.corner;
    std::array<CellPoint, 3> nearest;
    nearest.fill({100, within, 0});
    for (size_t index = 0; index < steps_by_distance.size(); ++index) {
        const Float farthest = nearest[exact - 1].distance;
        if (index == 27 && none(farthest > 1)) break;
        const auto [x, y, z] = steps_by_distance[index];
        if ((is_flat && z != 0) || none(squared_gap(within, x, y, z) < farthest)) continue;
        const UInt bits = cell.bits_at(x, y, z);
        Vec3 position = Vec3(x, y, z) + mix(Vec3(0.5F, 0.5F, 0.5F), point_from(bits), jitter);
        if (is_flat) position.z = within.z;
        CellPoint other{squared_length(position - within), position, bits};
        for (int rank = 0; rank < exact; ++rank) {
            const Mask is_nearer = other.distance < nearest[rank].distance;
            other = select(is_nearer,
                           std::exchange(nearest[rank], select(is_nearer, other, nearest[rank])),
                           other);
        }
    }
    for (CellPoint& found : nearest)
        found = {sqrt(found.distance), found.position + cell.corner, hash(found.bits)};
    return nearest;
}

}  // namespace

std::array<CellPoint, 3> nearest_cell_points(const Vec3& point, Float jitter, int exact) {
    return search_cells<false>(point, jitter, exact);
}

std::array<CellPoint, 3> nearest_cell_points(const Vec2& point, Float jitter, int exact) {
    return search_cells<true>({point.x, point.y, 0.5F}, jitter, exact);
}

Float GaborNoise::envelope_rate() const {
    const Float ratio = exp(std::log(2.F) * min(bandwidth, 30));
    return 2 * std::sqrt(pi / std::log(2.F)) * (ratio - 1) / (ratio + 1);
}

Float GaborNoise::operator()(const Vec3& point) const {
    // A cell is as wide as the kernel's radius, where its envelope is down to 2%.
    const float cut = -std::log(0.02F);
    const Float radius = std::sqrt(cut * inv_pi) / envelope_rate();
    const Float per_cell = impulses * (0.75F * inv_pi);
    const Float none_at_all = exp(-per_cell);
    const LatticeCell cell = LatticeCell::around(point / radius);
    const Vec3 within = point / radius - cell.corner;

    Float sum = 0;
    for (const auto& [x, y, z] : std::span(steps_by_distance).first(27)) {
        const Mask is_near = squared_gap(within, x, y, z) < 1;
        UInt bits = cell.bits_at(x, y, z);
        // Poisson's count, by its inverse.
        Float chance = none_at_all, left = to_unit_interval(bits) - chance;
        for (int count = 1; count < 40 && any(is_near & (left > 0)); ++count) {
            bits = hash(bits + 1U);
            const Vec3 offset = within - Vec3(x, y, z) - point_from(bits);
            if (const Mask counts = (left > 0) & (squared_length(offset) < 1); any(counts)) {
                const Vec3 u = point_from(hash(bits ^ 0x5bd1e995U));
                const Vec3 own_wave = kind == Kind::isotropic ? square_to_sphere(u.xy())
                                      : kind == Kind::hybrid
                                          ? spherical_direction(1, 0, u.x) * length(wave)
                                          : wave;
                sum += where(counts, exp(-cut * squared_length(offset)) *
                                         sin_cos_turns(dot(own_wave, offset) * radius + u.z).cos);
            }
            chance *= per_cell / count;
            left -= chance;
        }
    }
    const Float variance = per_cell * (std::pow(pi / cut, 1.5F) / (4 * std::sqrt(2.F)));
    return sum / (6 * sqrt(variance));
}

}  // namespace scrim
