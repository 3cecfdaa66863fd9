#include "integrator/bidirectional/photon_map.h"

#include <numeric>

namespace scrim {
namespace {

int key_of(int group, int kernel) { return group + kernel * 0x10101; }

}  // namespace

void PhotonMap::clear() { size_ = 0; }

void PhotonMap::add(const LaneQueue<Photon>& photons) {
    if (size_ + photons.size() > capacity / 16) photons_.reserve(capacity);  // Growing would copy.
    photons_.store_all(size_, photons);
    size_ += photons.size();
}

PhotonMap::Cell PhotonMap::cell_of(const Vec3f& position, int kernel) const {
    const auto whole = [&](float x) {
        return uint32_t(int64_t(std::floor(std::clamp(x * cells_per_unit_[kernel], -1e15, 1e15))));
    };
    return {whole(position.x), whole(position.y), whole(position.z)};
}

/// Neighbours never share a slot. A cell's groups lie side by side, as a pixel's samples do.
uint32_t PhotonMap::slot_of(const Cell& cell, int key) const {
    return (cell[0] * 0x9e3779b1U + cell[1] * 0x85ebca77U + cell[2] * 0xc2b2ae3dU + key) &
           slot_mask_;
}

void PhotonMap::build(float radius) {
    const auto radius_of = [&](int kernel) { return radius * std::sqrt(float(1 << (3 * kernel))); };
    radii_ = {};
    for (int kernel = 0; kernel < kernel_sizes; ++kernel)
        cells_per_unit_[kernel] = 1 / (4.0 * radius_of(kernel));
    if (empty()) return;
    slot_mask_ = std::bit_ceil(uint32_t(std::max(size_, 1 << 12))) - 1;
    const auto for_each_entry = [&](auto&& visit) {
        for (int first = 0; first < size_; first += lane_count) {
            const Photon photon = photons_.gather(min(lane_index() + first, size_ - 1));
            const LightSums& sums = photon.subpath.sums;
            const Float gain = sums.kernel_gain(), flux = abs(mean(photon.flux)) / gain;
            const Float squared_radius = square(radius) * select(squared_length(photon.normal) > 0,
                                                                 gain, square(sums.kernel_scale()));
            for_each_lane(first_lanes(size_ - first), [&](int lane) {
                const int kernel = sums.kernel[lane];
                const Entry entry{lane_of(photon.position, lane), squared_radius[lane], flux[lane],
                                  key_of(photon.group[lane], kernel), first + lane};
                radii_[kernel] = radius_of(kernel);
                visit(entry, starts_[slot_of(cell_of(entry.position, kernel), entry.key)]);
            });
        }
    };
    starts_.assign(size_t(slot_mask_) + 2, 0);
    for_each_entry([](const Entry& /*entry*/, int32_t& count) { ++count; });
    std::inclusive_scan(starts_.begin(), starts_.end(), starts_.begin());
    entries_.clear();
    entries_.reserve(size_ > capacity / 16 ? capacity : 0);
    entries_.resize(size_);
    for_each_entry([&](const Entry& entry, int32_t& end) { entries_[--end] = entry; });
}

void PhotonMap::for_each_near(const Vec3f& position, int group, int kernel, auto&& visit) const {
    if (radii_[kernel] == 0) return;
    const int key = key_of(group, kernel);
    const Vec3f reach(radii_[kernel], radii_[kernel], radii_[kernel]);
    const Cell low = cell_of(position - reach, kernel), high = cell_of(position + reach, kernel);
    const uint32_t spanned = uint32_t(high[0] != low[0]) | uint32_t(high[1] != low[1]) << 1 |
                             uint32_t(high[2] != low[2]) << 2;
    for (uint32_t corner = 0; corner < 8; ++corner) {
        if ((corner & ~spanned) != 0) continue;
        const uint32_t slot = slot_of(
            {low[0] + (corner & 1), low[1] + (corner >> 1 & 1), low[2] + (corner >> 2)}, key);
        for (int index = starts_[slot]; index < starts_[slot + 1]; ++index) {
            const Entry& entry = entries_[index];
            if (entry.key == key &&
                squared_length(entry.position - position) < entry.squared_radius)
                visit(entry);
        }
    }
}

PhotonMap::Pick PhotonMap::pick(const Vec3& position, Int group, Float u, Mask active) const {
    Int index = 0;
    Float gain = 0;
    for_each_lane(active, [&](int lane) {
        double number = u[lane], total = 0, chosen = 0;
        const auto consider = [&](const Entry& entry) {
            if (!(entry.flux > 0)) return;
            const double share = entry.flux / (total += entry.flux);
            const bool takes = number < share;
            number = takes ? number / share : (number - share) / (1 - share);
            if (!takes) return;
            index.set(lane, entry.index);
            chosen = entry.flux;
        };
        for (int kernel = 0; kernel < kernel_sizes; ++kernel)
            for_each_near(lane_of(position, lane), group[lane], kernel, consider);
        if (chosen > 0) gain.set(lane, float(total / chosen));
    });
    return {photons_.gather(index), gain};
}

}  // namespace scrim
