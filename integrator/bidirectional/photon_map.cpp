#include "integrator/bidirectional/photon_map.h"

#include <numeric>

namespace scrim {

void PhotonMap::clear() { size_ = 0; }

void PhotonMap::add(const LaneQueue<Photon>& photons) {
    if (size_ + photons.size() > capacity / 16) photons_.reserve(capacity);  // Growing would copy.
    photons_.make_room(size_ + photons.size());
    for (int first = 0; first < photons.size(); first += lane_count)
        photons_.store(size_ + first, photons.load(first));
    size_ += photons.size();
}

PhotonMap::Cell PhotonMap::cell_of(const Vec3f& position) const {
    const auto whole = [&](float x) {
        return uint32_t(int64_t(std::floor(std::clamp(x * cells_per_unit_, -1e15, 1e15))));
    };
    return {whole(position.x), whole(position.y), whole(position.z)};
}

/// Neighbours never share a slot. A cell's groups lie side by side, as a pixel's samples do.
uint32_t PhotonMap::slot_of(const Cell& cell, int group) const {
    return (cell[0] * 0x9e3779b1U + cell[1] * 0x85ebca77U + cell[2] * 0xc2b2ae3dU + group) &
           slot_mask_;
}

void PhotonMap::build(float radius) {
    radius_ = radius;
    cells_per_unit_ = 1 / (3.0 * radius);
    if (empty()) return;
    slot_mask_ = std::bit_ceil(uint32_t(std::max(size_, 1 << 12))) - 1;
    const auto for_each_entry = [&](auto&& visit) {
        for (int first = 0; first < size_; first += lane_count) {
            const Photon photon = photons_.gather(min(lane_index() + first, size_ - 1));
            const Float flux = abs(mean(photon.flux));
            for_each_lane(first_lanes(size_ - first), [&](int lane) {
                const Entry entry{lane_of(photon.position, lane), flux[lane], photon.group[lane],
                                  first + lane};
                visit(entry, starts_[slot_of(cell_of(entry.position), entry.group)]);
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

void PhotonMap::for_each_near(const Vec3f& position, int group, auto&& visit) const {
    const Vec3f reach(radius_, radius_, radius_);
    const Cell low = cell_of(position - reach), high = cell_of(position + reach);
    const uint32_t spanned = uint32_t(high[0] != low[0]) | uint32_t(high[1] != low[1]) << 1 |
                             uint32_t(high[2] != low[2]) << 2;
    for (uint32_t corner = 0; corner < 8; ++corner) {
        if ((corner & ~spanned) != 0) continue;
        const uint32_t slot = slot_of(
            {low[0] + (corner & 1), low[1] + (corner >> 1 & 1), low[2] + (corner >> 2)}, group);
        for (int index = starts_[slot]; index < starts_[slot + 1]; ++index) {
            const Entry& entry = entries_[index];
            if (entry.group == group && squared_length(entry.position - position) < square(radius_))
                visit(entry);
        }
    }
}

PhotonMap::Pick PhotonMap::pick(const Vec3& position, Int group, Float u, Mask active) const {
    Int index = 0;
    Float gain = 0;
    for_each_lane(active, [&](int lane) {
        double number = u[lane], total = 0, chosen = 0;
        for_each_near(lane_of(position, lane), group[lane], [&](const Entry& entry) {
            if (!(entry.flux > 0)) return;
            const double share = entry.flux / (total += entry.flux);
            const bool takes = number < share;
            number = takes ? number / share : (number - share) / (1 - share);
            if (!takes) return;
            index.set(lane, entry.index);
            chosen = entry.flux;
        });
        if (chosen > 0) gain.set(lane, float(total / chosen));
    });
    return {photons_.gather(index), gain};
}

}  // namespace scrim
