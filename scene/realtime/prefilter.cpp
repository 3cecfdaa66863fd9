#include "scene/realtime/prefilter.h"

#include <tbb/parallel_for.h>

#include "scene/realtime/tables.h"

namespace scrim {
namespace {

/// The light of one texel, placed at its centre of brightness so that a sun keeps its direction.
struct Patch {
    Vec3f direction{0, 0, 0};
    Rgbf flux{0};
    float solid_angle = 0;
};

struct PatchLevel {
    int side;
    std::vector<Patch> patches;
};

/// Finest first, down to 8 texels a side.
std::vector<PatchLevel> patch_pyramid(const CubeMap& cube) {
    const auto merged = [](int side, int factor, auto&& patch_at) {
        PatchLevel level{side / factor, std::vector<Patch>(6 * square(size_t(side / factor)))};
        std::vector<Vec3d> moments(level.patches.size(), {0, 0, 0});
        for (size_t texel = 0; texel < 6 * square(size_t(side)); ++texel) {
            const Patch part = patch_at(texel);
            const size_t index = texel / side / factor * level.side + texel % side / factor;
            moments[index] += Vec3d(part.direction) * (mean(part.flux) + 1e-30 * part.solid_angle);
            level.patches[index].flux += part.flux;
            level.patches[index].solid_angle += part.solid_angle;
        }
        for (size_t index = 0; index < moments.size(); ++index)
            level.patches[index].direction = Vec3f(normalize(moments[index]));
        return level;
    };
    std::vector<PatchLevel> levels{
        merged(cube.side(), std::max(cube.side() / 128, 1), [&](size_t texel) {
            const float solid_angle = cube.solid_angle_of(texel);
            return Patch{cube.direction_of(texel), cube.texels()[texel] * solid_angle, solid_angle};
        })};
    while (levels.back().side > 8)
        levels.push_back(merged(levels.back().side, 2,
                                [&](size_t texel) { return levels.back().patches[texel]; }));
    return levels;
}

/// Sums GGX's kernel over patches that are small where it is steep and large where it is flat
/// (Barnes and Hut 1986). Unlike sampling, that leaves no blotches around a sun.
class SpecularGather {
public:
    SpecularGather(const std::vector<PatchLevel>& levels, float alpha, const Vec3& axis)
        : levels_(levels), alpha_(alpha), axis_(axis) {
        for (size_t patch = 0; patch < levels.back().patches.size(); ++patch)
            add(levels.size() - 1, patch);
    }

    Rgb mean() const { return sum_ / weights_; }

private:
    void add(size_t level, size_t index) {
        const Patch& patch = levels_[level].patches[index];
        const size_t side = levels_[level].side;
        const float size = 2 / float(side);
        const Float cosine = dot(axis_, Vec3(patch.direction));
        if (all(cosine < -size)) return;
        // The finest mip has the most texels, and its tails matter least.
        const float distance_to_open = size / (alpha_ < 0.05F ? 0.25F : 0.1F) - 2 * alpha_;
        if (level > 0 && distance_to_open > 0 && any(2 - 2 * cosine < square(distance_to_open))) {
            const size_t first = index / side * 4 * side + index % side * 2;
            for (const size_t child : {first, first + 1, first + 2 * side, first + 2 * side + 1})
                add(level - 1, child);
            return;
        }
        // D(h) G1(l), without its constant factor.
        const float alpha2 = square(alpha_);
        const Float above = max(cosine, 0);
        const Float weight = above / (square(1 - above + alpha2 * (1 + above)) *
                                      (above + sqrt(alpha2 + (1 - alpha2) * square(above))));
        sum_ += Rgb(patch.flux) * weight;
        weights_ += patch.solid_angle * weight;
    }

    const std::vector<PatchLevel>& levels_;
    float alpha_;
    Vec3 axis_;
    Rgb sum_{0};
    Float weights_ = 0;
};

constexpr int rings = 64;

/// Each kernel depends only on the cosine, so the light is first summed in rings around the axis.
std::vector<CubeMap> convolve_in_rings(const std::vector<Patch>& patches,
                                       const std::vector<std::vector<float>>& kernels, int side) {
    const CubeMap layout(side, std::vector<Rgbf>());
    const size_t count = 6 * square(size_t(side));
    std::vector<std::vector<Rgbf>> slices(kernels.size(), std::vector<Rgbf>(count));
    tbb::parallel_for(size_t{0}, count, [&](size_t texel) {
        const Vec3f axis = layout.direction_of(texel);
        std::array<std::array<float, 4>, rings + 1> sums{};
        for (const Patch& patch : patches) {
            const float cosine = dot(axis, patch.direction);
            if (cosine <= 0) continue;
            const float place = std::sqrt(cosine) * (rings - 1);
            const auto ring = size_t(place);
            const float upper = cosine * (place - float(ring));
            const std::array values{patch.flux.r, patch.flux.g, patch.flux.b, patch.solid_angle};
            for (size_t c = 0; c < 4; ++c) sums[ring][c] += values[c] * (cosine - upper);
            for (size_t c = 0; c < 4; ++c) sums[ring + 1][c] += values[c] * upper;
        }
        for (size_t slice = 0; slice < kernels.size(); ++slice) {
            std::array<float, 4> total{};
            for (size_t ring = 0; ring < rings; ++ring) {
                for (size_t c = 0; c < 4; ++c) total[c] += sums[ring][c] * kernels[slice][ring];
            }
            slices[slice][texel] = Rgbf(total[0], total[1], total[2]) / total[3];
        }
    });
    std::vector<CubeMap> cubes;
    cubes.reserve(slices.size());
    for (std::vector<Rgbf>& slice : slices) cubes.emplace_back(side, std::move(slice));
    return cubes;
}

}  // namespace

PrefilteredMaps prefilter(CubeMap environment, int side) {
    const std::vector<PatchLevel> levels = patch_pyramid(environment);
    const int finest_side = environment.side();
    PrefilteredMaps maps;
    maps.specular.push_back(std::move(environment));
    for (int mip = 1; mip < PrefilteredMaps::specular_mips; ++mip) {
        const float alpha = square(node_position(mip, PrefilteredMaps::specular_mips));
        maps.specular.emplace_back(std::max(finest_side >> mip, 8), [&](const Vec3& axis) {
            return SpecularGather(levels, alpha, axis).mean();
        });
    }

    constexpr int steps = PrefilteredMaps::diffuse_steps;
    std::vector<std::vector<float>> kernels;
    kernels.reserve(PrefilteredMaps::multiple_scattering_slices + steps * steps);
    // A mirror loses nothing, so the first slice is for a surface that is almost one.
    for (int slice = 0; slice < PrefilteredMaps::multiple_scattering_slices; ++slice)
        kernels.push_back(lost_by_cosine(
            std::max(node_position(slice, PrefilteredMaps::multiple_scattering_slices), 0.1F),
            rings));
    for (int slice = 0; slice < steps * steps; ++slice)
        kernels.push_back(passed_by_cosine(node_position(slice % steps, steps),
                                           node_position(slice / steps, steps), rings));
    const auto coarse =
        std::ranges::find_if(levels, [](const PatchLevel& level) { return level.side <= 32; });
    maps.multiple_scattering = convolve_in_rings(coarse->patches, kernels, side);
    maps.diffuse.assign(
        maps.multiple_scattering.begin() + PrefilteredMaps::multiple_scattering_slices,
        maps.multiple_scattering.end());
    maps.multiple_scattering.erase(
        maps.multiple_scattering.begin() + PrefilteredMaps::multiple_scattering_slices,
        maps.multiple_scattering.end());
    return maps;
}

}  // namespace scrim
