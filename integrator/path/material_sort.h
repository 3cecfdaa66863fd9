#pragma once

#include <vector>

#include "core/lanes/lanes.h"
#include "core/runtime/assert.h"

namespace scrim {

/// Sorts the entries of a pool by a key, keeping their order, and hands them back lanes at a time.
class MaterialSort {
public:
    static constexpr int left_out = -1;

    explicit MaterialSort(int key_count) : ends_(key_count + 1) {}

    void make_room(int count) {
        keys_.resize(std::max(keys_.size(), std::size_t(count) + lane_count));
        order_.resize(keys_.size());
    }

    /// Sets the keys of the entries from `first` on.
    void set_keys(int first, Int keys) {
        SCRIM_ASSERT(size_t(first) + lane_count <= keys_.size());
        keys.store(&keys_[first]);
    }

    /// Calls `visit(key, entries, active)` for the first `size` entries. Spare lanes repeat a real
    /// entry, so they can be computed on without care.
    void for_each(int size, auto&& visit) {
        sort(size);
        int first = ends_[0];
        for (std::size_t bin = 1; bin < ends_.size(); first = ends_[bin++]) {
            for (; first < ends_[bin]; first += lane_count) {
                const Mask active = first_lanes(ends_[bin] - first);
                visit(int(bin) - 1, select(active, Int::load(&order_[first]), order_[first]),
                      active);
            }
        }
    }

private:
    void sort(int size);

    std::vector<int32_t> keys_, order_;
    std::vector<int> ends_;  // By key, after those left out.
};

}  // namespace scrim
