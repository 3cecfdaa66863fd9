#include "integrator/bidirectional/photon_map.h"

#include <numeric>

namespace scrim {
namespace {

int key_of(int group, int level) { return group + level * 0x10101; }

}  // namespace

void PhotonMap::clear() { size_ = 0; }

void PhotonMap::add(const LaneQueue<Photon>& photons) {
    if (size_ + photons.size() > capacity / 16) photons_.reserve(capacity);  // Growing would copy.
    photons_.store_all(size_, photons);
    size_ += photons.size();
}

Int PhotonMap::level_of(Float radius) const {
    return clamp((std::bit_cast<Int>(radius / least_radius_) >> 23) - 127, 0, 30);
}

PhotonMap::Cell PhotonMap::cell_of(const Vec3f& position, int level) const {
    const double cells_per_unit = 1 / (3.0 * radius_of(level));
    const auto whole = [&](float x) {
        return uint32_t(int64_t(std::floor(std::clamp(x * cells_per_unit, -1e15, 1e15))));
    };
    return {whole(position.x), whole(position.y), whole(position.z)};
}

/// Neighbours never share a slot. A cell's groups lie side by side, as a pixel's samples do.
uint32_t PhotonMap::slot_of(const Cell& cell, int key) const {
    return (cell[0] * 0x9e3779b1U + cell[1] * 0x85ebca77U + cell[2] * 0xc2b2ae3dU + key) &
           slot_mask_;
}

void PhotonMap::build(float least_radius) {
    least_radius_ = least_radius;
    levels_ = 0;
    if (empty()) return;
    slot_mask_ = std::bit_ceil(uint32_t(std::max(size_, 1 << 12))) - 1;
    const auto for_each_entry = [&](auto&& visit) {
        for (int first = 0; first < size_; first += lane_count) {
            const Photon photon = photons_.gather(min(lane_index() + first, size_ - 1));
            const Float flux = abs(mean(photon.flux)) / square(photon.radius / least_radius);
            const Int level = level_of(photon.radius);
            for_each_lane(first_lanes(size_ - first), [&](int lane) {
                const Entry entry{lane_of(photon.position, lane), square(photon.radius[lane]),
                                  flux[lane], key_of(photon.group[lane], level[lane]),
                                  first + lane};
                levels_ |= 1U << level[lane];
                visit(entry, starts_[slot_of(cell_of(entry.position, level[lane]), entry.key)]);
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

void PhotonMap::for_each_near(const Vec3f& position, int group, int level, auto&& visit) const {
    if ((levels_ >> level & 1) == 0) return;
    const int key = key_of(group, level);
    const Vec3f reach = Vec3f(1, 1, 1) * radius_of(level);
    const Cell low = cell_of(position - reach, level), high = cell_of(position + reach, level);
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

PhotonMap::Pick PhotonMap::pick(const Vec3& position, Float radius, Int group, Float u,
                                Mask active) const {
    // The widest kernel is 23 times as wide, and a photon lies a little nearer or further.
    const Int finest = level_of(0.8F * radius), coarsest = level_of(32 * radius);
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
        for (int level = finest[lane]; level <= coarsest[lane]; ++level)
            for_each_near(lane_of(position, lane), group[lane], level, consider);
        if (chosen > 0) gain.set(lane, float(total / chosen));
    });
    return {photons_.gather(index), gain};
}

}  // namespace scrim
