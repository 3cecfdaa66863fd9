// Sorts primitives into a tree with a child for each lane, by the surface area heuristic over bins
// (Wald 2007).
#pragma once

#include <tbb/parallel_for_each.h>

#include <span>
#include <vector>

#include "core/math/bounds.h"
#include "scene/accel/ray_turns.h"

namespace scrim {

/// A box whose fourth coordinate is a primitive's size. So a plane can also part the large ones
/// from the small, which they would otherwise wrap in large boxes all the way down.
struct SizedBox {
    using Row [[gnu::vector_size(16)]] = float;

    Row low = Row{} + infinity, high = Row{} - infinity;

    static SizedBox of(const Bounds& box) {
        const Vec3f way = box.high - box.low;
        const float size = way.x + way.y + way.z;
        return {Row{box.low.x, box.low.y, box.low.z, size},
                Row{box.high.x, box.high.y, box.high.z, size}};
    }

    void add(const SizedBox& other) {
        low = low < other.low ? low : other.low;
        high = high > other.high ? high : other.high;
    }

    Row middle() const { return low * 0.5F + high * 0.5F; }
    Bounds bounds() const { return {{low[0], low[1], low[2]}, {high[0], high[1], high[2]}}; }

    double half_area() const {
        const Row way = high - low;
        return double{way[0]} * way[1] + (double{way[0]} + way[1]) * way[2];
    }
};

/// Primitives that lie close together. A `Space` is made from some of them, and says what `box`
/// each has in it.
template <class Primitive, class Space>
class Cluster {
public:
    /// Reorders the primitives. A tree that `is_lean` is built sooner, and its leaves are full. It
    /// is a little slower to trace.
    static Cluster tree_of(std::span<Primitive> members, bool is_lean = false) {
        Cluster root(members);
        root.subdivide(0, is_lean);
        return root;
    }

    std::span<const Primitive> members() const { return members_; }
    const Space& space() const { return space_; }
    Bounds box() const { return box_.bounds(); }

    /// None if its members fit in a leaf.
    const std::vector<Cluster>& children() const { return children_; }

    /// What a root node holds.
    std::span<const Cluster> top_level() const {
        return children_.empty() ? std::span(this, 1) : std::span(children_);
    }

    size_t leaf_count() const {
        size_t count = children_.empty() ? 1 : 0;
        for (const Cluster& child : children_) count += child.leaf_count();
        return count;
    }

private:
    static constexpr int most_bins = 32;

    struct Bin {
        SizedBox box;
        int count = 0;

        void add(const Bin& other) {
            box.add(other.box);
            count += other.count;
        }

        /// A leaf costs the same however full it is.
        double cost() const {
            const int leaves = (count + lane_count - 1) / lane_count;
            return count > 0 ? box.half_area() * leaves : double{infinity};
        }
    };

    explicit Cluster(std::span<Primitive> members) : members_(members), space_(members) {
        SizedBox all, middles;
        for (const Primitive& member : members) {
            const SizedBox box = box_of(member);
            all.add(box);
            middles.add({box.middle(), box.middle()});
        }
        box_ = all;
        middles_ = middles;
    }

    SizedBox box_of(const Primitive& member) const { return SizedBox::of(space_.box(member)); }
    bool fits_a_leaf() const { return members_.size() <= lane_count; }

    /// Parts the members by the cheapest plane, and returns how many lie before it.
    size_t part(bool is_lean) {
        const int bin_count = int(std::clamp<size_t>(members_.size() / 4, 8, most_bins));
        const SizedBox::Row scale =
            0.999F * float(bin_count) / (middles_.high - middles_.low + 1e-30F);
        const auto bins_of = [scale, low = middles_.low](const SizedBox& box) {
            using Places [[gnu::vector_size(16)]] = int32_t;
            const SizedBox::Row place = (box.middle() - low) * scale;
            return __builtin_convertvector(place > 0 && place < most_bins ? place : 0, Places);
        };
        std::array<std::array<Bin, most_bins>, 4> bins;
        // A few members speak for the rest, but each large one speaks for itself.
        const int stride = is_lean ? int(members_.size() / 128) | 1 : 1;
        const SizedBox::Row way = box_.high - box_.low;
        const float large = (way[0] + way[1] + way[2]) / 8;
        for (int turn = 0; const Primitive& member : members_) {
            const SizedBox box = box_of(member);
            const bool is_large = box.low[3] > large;
            if (!is_large && ++turn < stride) continue;
            turn = is_large ? turn : 0;
            const auto places = bins_of(box);
            for (int axis = 0; axis < 4; ++axis)
                bins[axis][places[axis]].add({box, is_large ? 1 : stride});
        }

        double least_cost = infinity;
        int best_axis = 0, best_plane = 0;
        for (int axis = 0; axis < 4; ++axis) {
            std::array<double, most_bins> costs_beyond;
            Bin beyond, before;
            for (int plane = bin_count - 1; plane > 0; --plane) {
                beyond.add(bins[axis][plane]);
                costs_beyond[plane] = beyond.cost();
            }
            for (int plane = 1; plane < bin_count; ++plane) {
                before.add(bins[axis][plane - 1]);
                if (const double cost = before.cost() + costs_beyond[plane]; cost < least_cost) {
                    least_cost = cost;
                    best_axis = axis;
                    best_plane = plane;
                }
            }
        }
        if (is_lean)
            return part_lean(best_axis,
                             middles_.low[best_axis] + float(best_plane) / scale[best_axis]);
        const auto is_before = [&](const Primitive& member) {
            return bins_of(box_of(member))[best_axis] < best_plane;
        };
        return std::partition(members_.begin(), members_.end(), is_before) - members_.begin();
    }

    /// Among few members, the plane then moves to where whole leaves lie before it.
    size_t part_lean(int axis, float plane) {
        const auto by = [&](auto&& place_of) {
            size_t count =
                std::partition(members_.begin(), members_.end(),
                               [&](const Primitive& member) { return place_of(member) < plane; }) -
                members_.begin();
            if (members_.size() > 32 * lane_count) return count;
            const size_t whole =
                lane_count * std::clamp<size_t>((count + lane_count / 2) / lane_count, 1,
                                                (members_.size() - 1) / lane_count);
            const std::span<Primitive> side =
                whole < count ? members_.first(count) : members_.subspan(count);
            if (whole != count)
                std::ranges::nth_element(
                    side, side.begin() + (whole < count ? whole : whole - count), {}, place_of);
            return whole;
        };
        if (axis == 3) return by([&](const Primitive& member) { return box_of(member).low[3]; });
        return by([&, along = std::array{&Vec3f::x, &Vec3f::y, &Vec3f::z}[axis]](
                      const Primitive& member) {
            const Bounds& box = space_.box(member);
            return 0.5F * (box.low.*along + box.high.*along);
        });
    }

    /// Parts the largest child until there is one for each lane.
    void subdivide(int depth, bool is_lean) {
        if (fits_a_leaf()) return;

        // From here on each level at least quarters the count, which bounds the depth.
        const bool goes_by_count = depth >= RayTurns::deepest - 15;
        const auto size_of = [&](const Cluster& child) {
            if (child.fits_a_leaf()) return -1.0;
            return goes_by_count ? double(child.members_.size()) : child.box_.half_area();
        };
        std::vector<Cluster> children{*this};
        while (children.size() < lane_count) {
            Cluster& largest = *std::ranges::max_element(children, {}, size_of);
            if (largest.fits_a_leaf()) break;
            const std::span<Primitive> members = largest.members_;
            size_t count = goes_by_count ? 0 : largest.part(is_lean);
            if (count == 0 || count == members.size()) count = members.size() / 2;
            largest = Cluster(members.first(count));
            children.push_back(Cluster(members.subspan(count)));
        }
        // Shadow rays take them in this order, so large primitives come first.
        std::ranges::stable_sort(children, std::greater(), [](const Cluster& child) {
            return child.box_.half_area() / double(child.members_.size());
        });
        const auto descend = [&](Cluster& child) { child.subdivide(depth + 1, is_lean); };
        if (members_.size() > 4096)
            tbb::parallel_for_each(children, descend);
        else
            std::ranges::for_each(children, descend);
        children_ = std::move(children);
    }

    std::span<Primitive> members_;
    Space space_;
    SizedBox box_, middles_;
    std::vector<Cluster> children_;
};

}  // namespace scrim
