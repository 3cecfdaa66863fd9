#include "integrator/guiding/portal_search.h"

#include <tbb/parallel_for.h>

#include <numeric>
#include <optional>

#include "core/math/quantile.h"

namespace scrim {
namespace {

constexpr int bins_across = 48;

// Of all the rays: the least that make a portal, and the least that all portals must have.
constexpr float least_share = 0.02F;
constexpr float least_total_share = 0.5F;

/// In steradians. Portals that fill more of the view, as the sides of a head of hair do, narrow
/// the search too little to pay.
constexpr float largest_apparent_size = 2;

/// Few rays are enough to tell planes apart, or to find a room's size.
template <class T>
std::vector<T> thinned(std::span<const T> all, size_t most) {
    std::vector<T> kept;
    for (size_t index = 0; index < all.size(); index += all.size() / most + 1)
        kept.push_back(all[index]);
    return kept;
}

/// Either sign of each, the commonest first.
std::vector<Vec3f> wall_normals(std::span<const Vec3f> all) {
    const auto are_parallel = [](const Vec3f& a, const Vec3f& b) {
        return std::abs(dot(a, b)) > 0.9995F;
    };
    std::vector<Vec3f> left = thinned(all, 512), found;
    const auto count_of = [&](const Vec3f& normal) {
        return std::ranges::count_if(left, [&](const Vec3f& n) { return are_parallel(n, normal); });
    };
    for (const size_t least = left.size() / 40; found.size() < 4 && !left.empty();) {
        const Vec3f commonest = std::ranges::max(left, {}, count_of);
        if (size_t(count_of(commonest)) <= least) break;
        found.push_back(commonest);
        std::erase_if(left, [&](const Vec3f& n) { return are_parallel(n, commonest); });
    }
    for (const Vec3f axis : {Vec3f(1, 0, 0), Vec3f(0, 1, 0), Vec3f(0, 0, 1)}) {
        if (std::ranges::none_of(found, [&](const Vec3f& n) { return are_parallel(n, axis); }))
            found.push_back(axis);
    }
    return found;
}

/// A little more than the range of the rays' origins along an axis.
struct Extent {
    Extent(const Vec3f& unit, std::span<const Escape> rays) : axis(unit) {
        std::vector<float> places;
        for (const Escape& ray : rays) places.push_back(dot(ray.origin, axis));
        const float low = quantile_of(places, 0.01F), high = quantile_of(places, 0.99F);
        size = 1.5F * (high - low);
        start = 0.5F * (low + high - size);
    }

    float fraction_at(const Vec3f& point) const { return (dot(point, axis) - start) / size; }

    Vec3f axis;
    float start, size;
};

/// One on which portals may lie, divided into bins.
struct CandidatePlane {
    Extent across, up, outwards;
    float offset = 0;

    struct Crossing {
        Vec2f spot;  // From 0 to 1.
        int bin;
    };

    std::optional<Crossing> crossing_of(const Escape& ray) const {
        const float climb = dot(ray.direction, outwards.axis);
        const float height = offset - dot(ray.origin, outwards.axis);
        if (climb <= 0 || height <= 0) return std::nullopt;
        const Vec3f point = ray.origin + ray.direction * (height / climb);
        const Vec2f spot{across.fraction_at(point), up.fraction_at(point)};
        if (!(spot.x >= 0 && spot.x < 0.9999F && spot.y >= 0 && spot.y < 0.9999F))
            return std::nullopt;
        return Crossing{spot, int(spot.y * bins_across) * bins_across + int(spot.x * bins_across)};
    }

    using Histogram = std::array<int, size_t{bins_across} * bins_across>;

    Histogram histogram(std::span<const Escape> rays) const {
        Histogram counts{};
        for (const Escape& ray : rays) {
            if (const auto crossing = crossing_of(ray)) ++counts[crossing->bin];
        }
        return counts;
    }

    /// Rays are most crowded where they pass the frame of a window.
    float crowding(std::span<const Escape> rays) const {
        int pairs = 0;
        for (const int count : histogram(rays)) pairs += count * (count - 1);
        return pairs > 0 ? float(pairs) / (across.size * up.size) : 0;
    }
};

/// With sides that follow the other walls.
CandidatePlane plane_facing(const Vec3f& normal, std::span<const Vec3f> walls,
                            std::span<const Escape> rays) {
    const Vec3f other = *std::ranges::find_if(
        walls, [&](const Vec3f& wall) { return std::abs(dot(wall, normal)) < 0.6F; });
    const Vec3f across = normalize(other - normal * dot(other, normal));
    return {{across, rays}, {cross(normal, across), rays}, {normal, rays}};
}

/// Moves the plane to its best offset, first in wide steps and then in fine ones.
float focus(CandidatePlane& plane, std::span<const Escape> rays) {
    float best = 0, best_offset = plane.outwards.start + 0.5F * plane.outwards.size;
    float step = plane.outwards.size / 32;
    for (const int steps : {16, 4, 4}) {
        const float middle = best_offset;
        for (int index = -steps; index <= steps; ++index) {
            plane.offset = middle + float(index) * step;
            if (const float crowding = plane.crowding(rays); crowding > best)
                std::tie(best, best_offset) = std::pair(crowding, plane.offset);
        }
        step /= 4;
    }
    plane.offset = best_offset;
    return best;
}

CandidatePlane most_crowded(std::vector<CandidatePlane> planes, std::span<const Escape> rays) {
    std::vector<float> crowding(planes.size());
    tbb::parallel_for(size_t{0}, planes.size(),
                      [&](size_t index) { crowding[index] = focus(planes[index], rays); });
    return planes[std::ranges::max_element(crowding) - crowding.begin()];
}

/// Gives neighbouring bins that are well filled the same number, from 1 up. The others get 0.
CandidatePlane::Histogram label_patches(const CandidatePlane::Histogram& counts) {
    std::vector<float> filled;
    std::ranges::copy_if(counts, std::back_inserter(filled), [](int count) { return count > 0; });
    CandidatePlane::Histogram labels{};
    if (filled.empty()) return labels;
    const float least = std::max(0.1F * quantile_of(filled, 0.98F), 2.F);
    int label = 0;
    for (int seed = 0; seed < int(counts.size()); ++seed) {
        if (labels[seed] != 0 || float(counts[seed]) < least) continue;
        ++label;
        for (std::vector open{seed}; !open.empty();) {
            const int bin = open.back();
            open.pop_back();
            if (bin < 0 || bin >= int(counts.size()) || labels[bin] != 0 ||
                float(counts[bin]) < least)
                continue;
            labels[bin] = label;
            open.insert(open.end(), {bin - bins_across, bin + bins_across});
            if (bin % bins_across > 0) open.push_back(bin - 1);
            if (bin % bins_across < bins_across - 1) open.push_back(bin + 1);
        }
    }
    return labels;
}

/// The bounds of the crossings in some bins.
struct Patch {
    Vec2f low{1, 1}, high{0, 0};
    int rays = 0;

    void add(const Vec2f& spot) {
        low = {std::min(low.x, spot.x), std::min(low.y, spot.y)};
        high = {std::max(high.x, spot.x), std::max(high.y, spot.y)};
        ++rays;
    }

    bool contains(const Vec2f& spot) const {
        return spot.x >= low.x && spot.x <= high.x && spot.y >= low.y && spot.y <= high.y;
    }

    Portal on(const CandidatePlane& plane) const {
        const auto middle = [](const Extent& extent, float from, float to) {
            return extent.axis * (extent.start + 0.5F * (from + to) * extent.size);
        };
        const float width = (high.x - low.x) * plane.across.size;
        const float height = (high.y - low.y) * plane.up.size;
        return {middle(plane.across, low.x, high.x) + middle(plane.up, low.y, high.y) +
                    plane.outwards.axis * plane.offset,
                plane.across.axis * width, plane.up.axis * height, plane.outwards.axis,
                width * height};
    }
};

/// The fullest first.
std::vector<Patch> patches_on(const CandidatePlane& plane, std::span<const Escape> rays) {
    const CandidatePlane::Histogram labels = label_patches(plane.histogram(rays));
    std::vector<Patch> patches(std::ranges::max(labels));
    for (const Escape& ray : rays) {
        const auto crossing = plane.crossing_of(ray);
        if (crossing && labels[crossing->bin] > 0)
            patches[labels[crossing->bin] - 1].add(crossing->spot);
    }
    std::ranges::stable_sort(patches, std::greater(), &Patch::rays);
    return patches;
}

float median_apparent_size(std::span<const Portal> portals, std::span<const Escape> rays) {
    std::vector<float> sizes;
    for (const Escape& ray : rays) {
        sizes.push_back(0);
        for (const Portal& portal : portals) sizes.back() += apparent_size(portal, ray.origin)[0];
    }
    return quantile_of(sizes, 0.5F);
}

}  // namespace

std::vector<Portal> find_portals(std::span<const Escape> escapes, std::span<const Vec3f> normals) {
    constexpr size_t few = 2048;
    if (escapes.empty()) return {};
    const std::vector<Vec3f> walls = wall_normals(normals);
    const std::vector<Escape> some = thinned(escapes, few);
    std::vector<CandidatePlane> planes;
    for (const Vec3f& wall : walls) {
        for (const Vec3f& normal : {wall, -wall})
            planes.push_back(plane_facing(normal, walls, some));
    }

    std::vector<Portal> portals;
    std::vector<Escape> left(escapes.begin(), escapes.end());
    const float least_rays = least_share * float(escapes.size());
    for (bool has_found = true; has_found && float(left.size()) >= least_rays;) {
        const CandidatePlane plane = most_crowded(planes, thinned<Escape>(left, few));
        has_found = false;
        for (const Patch& patch : patches_on(plane, left)) {
            const Portal portal = patch.on(plane);
            if (float(patch.rays) < least_rays || portals.size() == Portals::most) break;
            if (!std::isnormal(portal.area)) continue;
            portals.push_back(portal);
            has_found = true;
            std::erase_if(left, [&](const Escape& ray) {
                const auto crossing = plane.crossing_of(ray);
                return crossing && patch.contains(crossing->spot);
            });
        }
    }
    if (float(left.size()) > (1 - least_total_share) * float(escapes.size()) ||
        median_apparent_size(portals, some) > largest_apparent_size)
        return {};
    return portals;
}

}  // namespace scrim
