#include "integrator/deep/deep_pixel.h"

#include "core/io/archive.h"

namespace scrim {
namespace {

/// The first bins are a thousandth of their distance deep.
constexpr int finest_bits = 10;

void merge_into(DeepPixel::Bin& bin, const DeepPixel::Bin& other) {
    bin = {std::min(bin.front, other.front), std::max(bin.back, other.back),
           bin.coverage + other.coverage, bin.light + other.light};
}

}  // namespace

uint32_t DeepPixel::cell_of(const Bin& bin) const {
    constexpr int mantissa_bits = std::numeric_limits<float>::digits - 1;
    return std::bit_cast<uint32_t>(bin.front) >> std::min(mantissa_bits - finest_bits + level_, 31);
}

void DeepPixel::coarsen_to(int level) {
    if (level <= level_) return;
    level_ = level;
    size_t kept = 0;
    for (const Bin& bin : surfaces_) {
        if (kept > 0 && cell_of(surfaces_[kept - 1]) == cell_of(bin)) {
            merge_into(surfaces_[kept - 1], bin);
        } else {
            surfaces_[kept++] = bin;
        }
    }
    surfaces_.resize(kept);
}

void DeepPixel::add_surface(const Bin& bin) {
    for (;; coarsen_to(level_ + 1)) {
        const auto next = std::ranges::lower_bound(
            surfaces_, cell_of(bin), {}, [&](const Bin& known) { return cell_of(known); });
        if (next != surfaces_.end() && cell_of(*next) == cell_of(bin))
            return merge_into(*next, bin);
        if (surfaces_.size() == most_surface_bins) continue;
        surfaces_.insert(next, bin);
        return;
    }
}

void DeepPixel::add_volume(Bin bin) {
    const float middle = 0.5F * (bin.front + bin.back);
    const auto next = std::ranges::lower_bound(volumes_, middle, {}, &Bin::back);
    const bool is_within = next != volumes_.end() && next->front <= middle;
    const auto beyond = next + int(is_within);
    if (next != volumes_.begin()) bin.front = std::max(bin.front, next[-1].back);
    if (beyond != volumes_.end()) bin.back = std::min(bin.back, beyond->front);
    if (is_within) return merge_into(*next, bin);

    const auto index = next - volumes_.begin();
    volumes_.reserve(most_volume_bins + 1);
    volumes_.insert(volumes_.begin() + index, bin);
    if (volumes_.size() <= most_volume_bins) return;
    const auto blur = [](const Bin& first) {
        const Bin& second = (&first)[1];
        return (std::abs(first.coverage + second.coverage) + 1e-3F) * (second.back - first.front);
    };
    const auto least = std::ranges::min_element(volumes_.begin(), volumes_.end() - 1, {}, blur);
    merge_into(*least, least[1]);
    volumes_.erase(least + 1);
}

void DeepPixel::add(float place, float coverage, const Rgbf& light) {
    const Bin bin{std::abs(place), std::abs(place), coverage, light};
    place < 0 ? add_volume(bin) : add_surface(bin);
}

void DeepPixel::add(const DeepPixel& other, float weight) {
    const auto weighed = [&](const Bin& bin) {
        return Bin{bin.front, bin.back, bin.coverage * weight, bin.light * weight};
    };
    coarsen_to(other.level_);
    for (const Bin& bin : other.surfaces_) add_surface(weighed(bin));
    for (const Bin& bin : other.volumes_) add_volume(weighed(bin));
}

void DeepPixel::archive(Archive& archive) {
    archive.value(level_);
    archive.list(surfaces_);
    archive.list(volumes_);
    Archive::require(level_ >= 0 && surfaces_.size() <= most_surface_bins &&
                     volumes_.size() <= most_volume_bins);
}

}  // namespace scrim
