#include "bsdf/lobes/ggx_quadrature.h"

#include <numeric>
#include <utility>

#include "core/math/table.h"
#include "core/runtime/parallel.h"
#include "core/sampling/sobol.h"

namespace scrim {
namespace {

// The root of the view's cosine, and that of alpha.
constexpr std::array isotropic_sizes{48, 48};

// The albedo follows the slopes along the view closely, and the others loosely. So the axes are the
// root of the view's cosine, alpha along the view, alpha across it, and the part of that last alpha
// which is correlated with the other.
constexpr std::array anisotropic_sizes{24, 28, 20, 6};

constexpr float widest_alpha = 1.41421356F;

/// Alpha along the view counts from about the view's own slope on, so its axis is linear up to this
/// and logarithmic beyond.
Float alpha_knee(Float cosine) { return 0.3F * cosine + 1e-3F; }

struct RoughView {
    Microfacets microfacets;
    Vec3 to_viewer;
};

/// From the covariance of the slopes in the view's frame, by its eigenvectors.
RoughView view_of(float cosine, float along, float across, float correlation) {
    const float covariance = correlation * along * across;
    const float half_gap = 0.5F * (square(along) - square(across));
    const float middle = 0.5F * (square(along) + square(across));
    const float radius = std::hypot(half_gap, covariance);
    const auto [sin, cos] = sin_cos(0.5F * std::atan2(covariance, half_gap));
    const Float height = std::max(cosine, 2 * least_cosine);
    return {{Microfacets::Shape::ggx, std::sqrt(middle + radius), safe_sqrt(middle - radius),
             Microfacets::Masking::height_correlated},
            {complement(height) * cos, complement(height) * sin, height}};
}

RoughView view_at_node(int node, bool is_anisotropic) {
    const auto next = [&](int size) {
        return node_position(std::exchange(node, node / size) % size, size);
    };
    if (!is_anisotropic) {
        const float cosine = square(next(isotropic_sizes[0]));
        const float alpha = square(next(isotropic_sizes[1]));
        return view_of(cosine, alpha, alpha, 0);
    }
    const float cosine = square(next(anisotropic_sizes[0]));
    const float knee = alpha_knee(cosine)[0];
    const float along = knee * (std::pow(1 + widest_alpha / knee, next(anisotropic_sizes[1])) - 1);
    const float across = widest_alpha * next(anisotropic_sizes[2]);
    return view_of(cosine, along, across, std::sqrt(1 - square(1 - next(anisotropic_sizes[3]))));
}

/// A stratum's cosine keeps the mean of 1 / (cosine + this), which is shaped like a Fresnel term.
constexpr float fresnel_knee = 0.15F;

constexpr float packed_one = 0xffff;

uint16_t packed(float fraction) {
    return uint16_t(std::lround(std::min(fraction, 1.F) * packed_one));
}

}  // namespace

GgxQuadratureTable::GgxQuadratureTable(const Key& key) : is_anisotropic_(key.is_anisotropic) {
    const auto product = [](const auto& sizes) {
        return std::accumulate(sizes.begin(), sizes.end(), 1, std::multiplies());
    };
    rows_.resize(is_anisotropic_ ? product(anisotropic_sizes) : product(isotropic_sizes));
    for_each_in_parallel(int(rows_.size()), [&](int node) {
        const auto [microfacets, to_viewer] = view_at_node(node, is_anisotropic_);
        rows_[node] = integrate(microfacets, to_viewer);
    });
}

GgxQuadratureTable::Row GgxQuadratureTable::integrate(const Microfacets& microfacets,
                                                      const Vec3& to_viewer) {
    struct Bin {
        float light, moment;
    };
    constexpr int samples = 1600;  // Of a golden-ratio lattice, so near a Fibonacci number.
    constexpr int bin_count = 128;
    std::array<Bin, bin_count> bins{};
    const Float hidden_from_viewer = microfacets.hidden_ratio(to_viewer);
    for (int first = 0; first < samples; first += lane_count) {
        const Int sample = lane_index() + first;
        const Vec3 normal = microfacets.sample_visible_normal(
            to_viewer, {(Float(sample) + 0.5F) / samples,
                        to_unit_interval(UInt(sample) * 0x9e3779b9U + 0x80000000U)});
        const Vec3 to_light = reflect(to_viewer, normal);
        // Never quite 0, so that every node has its cosines.
        const Float light =
            where(to_light.z > 0, microfacets.also_visible_from(to_light, hidden_from_viewer)) +
            1e-9F;
        const Float cosine = saturate(dot(to_viewer, normal));
        const Float moment = light / (cosine + fresnel_knee);
        const Int bin = min(Int(sqrt(cosine) * bin_count), bin_count - 1);
        for (int lane = 0; lane < lane_count; ++lane) {
            bins[bin[lane]].light += light[lane];
            bins[bin[lane]].moment += moment[lane];
        }
    }

    float total = 0;
    for (const Bin& bin : bins) total += bin.light;
    Row row{packed(total / float(samples))};
    auto* bin = bins.begin();
    for (size_t stratum = 0; stratum < GgxQuadrature::shares.size(); ++stratum) {
        const float wanted = total * GgxQuadrature::shares[stratum];
        Bin taken{};
        for (; bin != bins.end() && taken.light + bin->light <= wanted; ++bin)
            taken = {taken.light + bin->light, taken.moment + bin->moment};
        if (bin != bins.end()) {
            const float part = (wanted - taken.light) / bin->light;
            taken = {wanted, taken.moment + part * bin->moment};
            *bin = {(1 - part) * bin->light, (1 - part) * bin->moment};
        }
        row[1 + stratum] =
            packed(std::sqrt(std::max(taken.light / taken.moment - fresnel_knee, 0.F)));
    }
    return row;
}

/// Within a simplex, which has one corner more than it has axes, where a cell has a power of two.
template <size_t Axes>
[[gnu::flatten]] GgxQuadrature GgxQuadratureTable::interpolate(
    const std::array<int, Axes>& sizes, const std::array<Float, Axes>& position) const {
    struct Step {
        Float fraction;
        Int stride;
    };
    std::array<Step, Axes> steps;  // The largest fraction first.
    Int node = 0;
    int stride = 1;
    for (size_t axis = 0; axis < Axes; stride *= sizes[axis++]) {
        const Float scaled = saturate(position[axis]) * (sizes[axis] - 1);
        const Int cell = min(Int(scaled), sizes[axis] - 2);
        node += cell * stride;
        Step step{scaled - Float(cell), stride};
        for (size_t place = 0; place < axis; ++place) {
            const Mask is_larger = step.fraction > steps[place].fraction;
            step = select(is_larger,
                          std::exchange(steps[place], select(is_larger, step, steps[place])), step);
        }
        steps[axis] = step;
    }

    GgxQuadrature sum{};
    Float left = 1;
    for (size_t corner = 0; corner <= Axes; ++corner) {
        const Step step = corner < Axes ? steps[corner] : Step{0, 0};
        const Float weight = (left - step.fraction) * (1 / packed_one);
        const auto pairs =
            gather_record<std::array<UInt, word_count<GgxQuadrature> / 2>>(rows_.data(), node);
        sum = make_record<GgxQuadrature>([&](int word) {
            const UInt pair = pairs[word / 2];
            return get_word(sum, word) +
                   Float(Int(word % 2 == 0 ? pair & 0xffff : pair >> 16)) * weight;
        });
        left = step.fraction;
        node += step.stride;
    }
    return sum;
}

GgxQuadrature GgxQuadratureTable::operator()(const Microfacets& microfacets,
                                             const Vec3& to_viewer) const {
    const Float root_cosine = safe_sqrt(to_viewer.z);
    if (!is_anisotropic_)
        return interpolate(isotropic_sizes, {root_cosine, sqrt(microfacets.alpha_x)});

    const Vec3 azimuth = normalize_or({to_viewer.x, to_viewer.y, 0}, {1, 0, 0});
    const Float x2 = square(microfacets.alpha_x), y2 = square(microfacets.alpha_y);
    const Float along = mix(y2, x2, square(azimuth.x)), across = mix(y2, x2, square(azimuth.y));
    const Float knee = alpha_knee(max(to_viewer.z, 0));
    return interpolate(anisotropic_sizes,
                       {root_cosine, log(1 + sqrt(along) / knee) / log(1 + widest_alpha / knee),
                        sqrt(across) / widest_alpha, 1 - sqrt(x2 * y2 / (along * across))});
}

}  // namespace scrim
