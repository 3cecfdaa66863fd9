#include "integrator/path/material_sort.h"

#include <algorithm>
#include <numeric>

namespace scrim {

void MaterialSort::sort(int size) {
    std::ranges::fill(ends_, 0);
    for (int entry = 0; entry < size; ++entry) ++ends_[keys_[entry] + 1];
    std::exclusive_scan(ends_.begin(), ends_.end(), ends_.begin(), 0);
    for (int entry = 0; entry < size; ++entry) order_[ends_[keys_[entry] + 1]++] = entry;
}

}  // namespace scrim
