#include "integrator/film.h"

#include "core/color/spectrum.h"

namespace scrim {
namespace {

/// Far above any real light, and far enough below the largest float that sums cannot overflow.
constexpr float brightest_valid = 1e28F;

int slots_for(const PixelFilter& filter) { return filter.negative_weight() > 0 ? 2 : 1; }

std::vector<std::string> channel_names(FilmSettings::Channels channels) {
    if (channels == FilmSettings::Channels::luminance) return {"Y"};
    if (channels == FilmSettings::Channels::xyz) return {"X", "Y", "Z"};
    return {"R", "G", "B"};
}

}  // namespace

void FilmTile::reset(const Window& window, const PixelFilter& filter, int path_count) {
    window_ = window;
    slot_of_path_.resize(path_count + lane_count);
    slots_per_pixel_ = slots_for(filter);
    slots_.assign(window.pixel_count() * slots_per_pixel_, {});
    invalid_samples_ = 0;
}

void FilmTile::start_samples(int first_id, Int pixel, Mask is_negative, Mask active) {
    const Int slot = pixel * slots_per_pixel_ + where(is_negative, Int(1));
    for_each_lane(active, [&](int lane) { ++slots_[slot[lane]].samples; });
    slot.store(&slot_of_path_[first_id]);
}

void FilmTile::deposit(Int id, const Rgb& light, Mask active) {
    const Mask is_valid = abs(light.r) + abs(light.g) + abs(light.b) < brightest_valid;
    count_invalid(active & ~is_valid);
    for_each_lane(active & is_valid, [&](int lane) {
        slots_[slot_of_path_[id[lane]]].light += Color<double>(lane_of(light, lane));
    });
}

void FilmTile::deposit_emptiness(Int id, Float share, Mask active) {
    for_each_lane(active, [&](int lane) { slots_[slot_of_path_[id[lane]]].empty += share[lane]; });
}

Film::Film(FilmSettings settings)
    : settings_(std::move(settings)),
      slots_per_pixel_(slots_for(*settings_.filter)),
      slots_(settings_.crop.pixel_count() * slots_per_pixel_) {}

void Film::add(const FilmTile& tile) {
    const Window& crop = settings_.crop;
    const Window& window = tile.window_;
    const SlotSums<double>* source = tile.slots_.data();
    for (int y = window.y; y < window.y + window.height; ++y) {
        SlotSums<float>* target =
            &slots_[(size_t(y - crop.y) * crop.width + (window.x - crop.x)) * slots_per_pixel_];
        for (int slot = 0; slot < window.width * slots_per_pixel_; ++slot, ++source, ++target) {
            target->light += Rgbf(source->light);
            target->empty += float(source->empty);
            target->samples += float(source->samples);
        }
    }
}

SlotSums<float> Film::mean_of(size_t pixel) const {
    const auto mean_in = [](const SlotSums<float>& slot) {
        const float samples = std::max(slot.samples, 1.F);
        return SlotSums<float>{slot.light / Rgbf(samples), slot.empty / samples, slot.samples};
    };
    const SlotSums<float> plus = mean_in(slots_[pixel * slots_per_pixel_]);
    if (slots_per_pixel_ == 1) return plus;
    const SlotSums<float> minus = mean_in(slots_[pixel * slots_per_pixel_ + 1]);
    if (minus.samples == 0) return plus;
    if (plus.samples == 0) return minus;
    const float weight = -settings_.filter->negative_weight();
    return {mix(plus.light, minus.light, weight), mix(plus.empty, minus.empty, weight),
            plus.samples + minus.samples};
}

Image Film::develop(FilmSettings::Channels channels, bool has_alpha) const {
    Image image{
        .frame = settings_.frame, .window = settings_.crop, .channels = channel_names(channels)};
    if (has_alpha) image.channels.emplace_back("A");
    image.values.reserve(image.window.pixel_count() * image.channels.size());
    for (size_t pixel = 0; pixel < image.window.pixel_count(); ++pixel) {
        const SlotSums<float> mean = mean_of(pixel);
        const Vec3f xyz = rgb_to_xyz(mean.light);
        if (channels == FilmSettings::Channels::rgb)
            image.values.insert(image.values.end(), {mean.light.r, mean.light.g, mean.light.b});
        if (channels == FilmSettings::Channels::xyz)
            image.values.insert(image.values.end(), {xyz.x, xyz.y, xyz.z});
        if (channels == FilmSettings::Channels::luminance) image.values.push_back(xyz.y);
        if (has_alpha) image.values.push_back(std::clamp(1 - mean.empty, 0.F, 1.F));
    }
    return image;
}

}  // namespace scrim
