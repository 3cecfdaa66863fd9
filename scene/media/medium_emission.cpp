#include "scene/media/medium_emission.h"

#include "core/runtime/parallel.h"
#include "core/sampling/sobol.h"

namespace scrim {
namespace {

VolumePtr domain_of(const MediumEmission::Fields& fields) {
    if (fields.is_per_length && !fields.color->constant()) return fields.color;
    if (fields.is_per_length && fields.temperature && !fields.temperature->constant())
        return fields.temperature;
    return fields.extinction;
}

Vec3f as_corner(int x, int y, int z) { return {float(x), float(y), float(z)}; }

}  // namespace

MediumEmission::MediumEmission(Fields fields, LightControls controls, const WorkingSpace& space)
    : fields_(std::move(fields)),
      controls_(std::move(controls)),
      domain_(domain_of(fields_)),
      to_world_(inverse(domain_->to_local())) {
    if (fields_.temperature) blackbody_.emplace(space);
    choose_cells();
    const Vec3d across(counts_[0], counts_[1], counts_[2]);
    const Transform from_cells = inverted(scaling(across)).as<float>();
    std::vector<float> weights(size_t(counts_[0]) * counts_[1] * counts_[2]);
    for_each_in_parallel(int(weights.size()), [&](int cell) {
        const Vec3f corner = as_corner(cell % counts_[0], cell / counts_[0] % counts_[1],
                                       cell / (counts_[0] * counts_[1]));
        weights[cell] =
            weight_of({from_cells.point(corner), from_cells.point(corner + Vec3f(1, 1, 1))});
    });
    cells_ = Distribution(weights);
    summarise(weights);

    double sum = 0, squares = 0;
    for (const float weight : weights) {
        sum += weight;
        squares += square(double(weight));
    }
    const float usual_rate =
        std::max(0.25F / voxel_size_,
                 4 / std::min({length(to_world_.x), length(to_world_.y), length(to_world_.z)}));
    step_rates_.emplace(domain_->to_local(), across, [&](const Bounds& cell) {
        const float weight = weights[cell_at(cell.centre())[0]];
        if (weight == 0) return Range{0, 0};
        const auto importance = float(std::clamp(4 * std::sqrt(weight * sum / squares), 0.02, 1.0));
        return Range{
            0, importance *
                   std::max(usual_rate, fields_.scale * range_of(*fields_.extinction, cell).high)};
    });
}

/// About four of the finest voxels each way.
void MediumEmission::choose_cells() {
    constexpr double most_cells = 1 << 18;
    for (const VolumePtr& volume : {fields_.extinction, fields_.color, fields_.temperature}) {
        if (!volume || (volume != domain_ && volume->constant())) continue;
        const auto [x, y, z] = volume->sizes();
        voxel_size_ =
            std::min(voxel_size_,
                     float(std::cbrt(std::abs(1 / volume->to_local().as<double>().determinant()) /
                                     (double(x) * y * z))));
    }
    const std::array edges{length(to_world_.x), length(to_world_.y), length(to_world_.z)};
    for (double side = 4.0 * voxel_size_;; side *= 1.25) {
        for (int axis = 0; axis < 3; ++axis)
            counts_[axis] = int(std::clamp(std::round(edges[axis] / side), 1.0, most_cells));
        const double count = double(counts_[0]) * counts_[1] * counts_[2];
        cell_volume_ = float(std::abs(to_world_.as<double>().determinant()) / count);
        if (count <= most_cells) return;
    }
}

void MediumEmission::summarise(std::span<const float> weights) {
    double total = 0, moment = 0;
    Vec3d centre(0, 0, 0);
    const Vec3d middle(to_world_.point({0.5F, 0.5F, 0.5F}));
    for (size_t cell = 0; cell < weights.size(); ++cell) {
        if (weights[cell] == 0) continue;
        const Vec3d offset = Vec3d(lane_of(position_in(int(cell), {0.5F, 0.5F, 0.5F}), 0)) - middle;
        total += weights[cell];
        centre += offset * weights[cell];
        moment += squared_length(offset) * weights[cell];
    }
    integral_ = float(total * cell_volume_);
    if (total > 0) centre = centre / total;
    const double spread = total > 0 ? std::max(moment / total - squared_length(centre), 0.0) : 0;
    bounds_ = {Vec3f(middle + centre),
               float(1.3 * std::sqrt(spread) + 0.6 * std::cbrt(cell_volume_))};
}

/// The empty part of a grid stays dark, whatever the offset.
Rgb MediumEmission::radiance_at(Float temperature) const {
    return where(temperature != 0,
                 (*blackbody_)(temperature * fields_.kelvin_scale + fields_.kelvin_offset));
}

Rgb MediumEmission::at(const Vec3& position) const {
    Rgb light = (*fields_.color)(position)*controls_.gain;
    if (blackbody_) light *= radiance_at(mean((*fields_.temperature)(position)));
    if (!fields_.is_per_length)
        light *=
            (*fields_.extinction)(position) * (1 - (*fields_.albedo)(position)) * fields_.scale;
    if (takes_shape_of_density()) light = where(~is_black((*fields_.extinction)(position)), light);
    return light;
}

Range MediumEmission::range_of(const Volume& volume, const Bounds& cell) const {
    if (volume.constant() || volume.repeats()) return {volume.lowest(), volume.highest()};
    Bounds part;
    part.add(cell, volume.to_local() * to_world_);
    return volume.range_in(part);
}

/// Just below 0 may glow, where 0 does not.
float MediumEmission::hottest_in(const Bounds& cell) const {
    const Range range = range_of(*fields_.temperature, cell);
    return range.high == 0 && range.low < 0 ? -1e-20F : range.high;
}

/// The mean of a few points, but never 0 unless the whole cell is dark.
float MediumEmission::weight_of(const Bounds& cell) const {
    constexpr int points = 16;
    float bound = range_of(*fields_.color, cell).high * mean(controls_.gain);
    if (!fields_.is_per_length)
        bound *= range_of(*fields_.extinction, cell).high * fields_.scale *
                 (1 - fields_.albedo->lowest());
    if (takes_shape_of_density() && range_of(*fields_.extinction, cell).high == 0) return 0;
    if (blackbody_ && bound > 0) bound *= mean(radiance_at(hottest_in(cell)))[0];
    if (!(bound > 0)) return 0;
    float sum = 0;
    const Vec3f size = cell.high - cell.low;
    for (int first = 0; first < points; first += lane_count) {
        const Vec3 u = lattice_point(lane_index() + first, points);
        const Float light = mean(at(to_world_.lanes().point(
            Vec3(cell.low) + Vec3(u.x * size.x, u.y * size.y, u.z * size.z))));
        for_each_lane(true, [&](int lane) { sum += light[lane]; });
    }
    return std::min(std::max(sum / points, 0.01F * bound), 1e30F);
}

Vec3 MediumEmission::position_in(Int cell, const Vec3& within) const {
    const Int row = divide(cell, counts_[0]), layer = divide(row, counts_[1]);
    return to_world_.lanes().point({(Float(cell - row * counts_[0]) + within.x) / counts_[0],
                                    (Float(row - layer * counts_[1]) + within.y) / counts_[1],
                                    (Float(layer) + within.z) / counts_[2]});
}

Int MediumEmission::cell_at(const Vec3& local) const {
    const auto along = [&](Float share, int axis) {
        return Int(clamp(share * counts_[axis], 0, counts_[axis] - 1));
    };
    return (along(local.z, 2) * counts_[1] + along(local.y, 1)) * counts_[0] + along(local.x, 0);
}

MediumEmission::Sample MediumEmission::sample(const Vec3& u, Float u_cell) const {
    const Distribution::Pick cell = cells_.sample(u_cell);
    return {position_in(cell.index, u), cell.probability / cell_volume_};
}

Float MediumEmission::pdf(const Vec3& position) const {
    return cells_.probability(cell_at(domain_->to_local().lanes().point(position))) / cell_volume_;
}

MediumEmission::March::March(const MediumEmission& emission, const Ray& ray, Float u,
                             Float fineness)
    : span_(emission.domain_->span_of(ray)),
      traversal_(*emission.step_rates_, ray.origin + ray.direction * span_.x, ray.direction),
      fineness_(fineness * length(ray.direction)),
      steps_to_go_(u) {
    span_.y = min(span_.y - span_.x, emission.domain_->diagonal() / length(ray.direction));
}

MediumEmission::March::Step MediumEmission::March::next(Mask& active) {
    Float stands_for = 0;
    for (Mask moves = active &= span_.y > 0; any(moves);) {
        const MajorantGrid::Leaf<Float> leaf = traversal_.leaf();
        const Float rate = leaf.majorant * fineness_, exit = traversal_.exit_from(leaf);
        const Float room = max(min(exit, span_.y) - inside_, 0);
        const Mask leaves = moves & (steps_to_go_ >= rate * room), stops = moves & ~leaves;
        inside_ += where(moves, select(leaves, room, steps_to_go_ / rate));
        steps_to_go_ = select(stops, 1, steps_to_go_ - where(leaves, rate * room));
        stands_for = select(stops, 1 / rate, stands_for);
        traversal_.leave(leaf, exit, leaves);
        active &= ~leaves | (exit < span_.y);
        moves = leaves & active;
    }
    return {span_.x + inside_, stands_for};
}

}  // namespace scrim
