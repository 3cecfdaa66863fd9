#include "integrator/path/material_sort.h"

#include <algorithm>
#include <numeric>

namespace scrim {

void MaterialSort::sort(int size) {
    SCRIM_ASSERT(std::all_of(keys_.begin(), keys_.begin() + size, [&](int key) {
        return key >= left_out && key + 1 < int(ends_.size());
    }));
    std::ranges::fill(ends_, 0);
    for (int entry = 0; entry < size; ++entry) ++ends_[keys_[entry] + 1];
    std::exclusive_scan(ends_.begin(), ends_.end(), ends_.begin(), 0);
    for (int entry = 0; entry < size; ++entry) order_[ends_[keys_[entry] + 1]++] = entry;
}

}  // namespace scrim
