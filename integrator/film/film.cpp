#include "integrator/film/film.h"

#include "core/color/spectrum.h"
#include "core/io/archive.h"
#include "integrator/aov/aov_layout.h"
#include "integrator/frame/work_unit.h"
#include "integrator/prelit/composite.h"

namespace scrim {
namespace {

/// Far above any real light, and far enough below the largest float that sums cannot overflow.
constexpr float brightest_valid = 1e28F;

int slots_for(const PixelFilter& filter) { return filter.negative_weight() > 0 ? 2 : 1; }

void add_coverage(std::vector<Coverage>& pixel, const Coverage& added) {
    for (Coverage& known : pixel) {
        if (known.shape != added.shape || known.instance != added.instance) continue;
        known.weight += added.weight;
        return;
    }
    pixel.push_back(added);
}

std::vector<std::string> channel_names(FilmSettings::Channels channels) {
    if (channels == FilmSettings::Channels::luminance) return {"Y"};
    if (channels == FilmSettings::Channels::xyz) return {"X", "Y", "Z"};
    return {"R", "G", "B"};
}

}  // namespace

void FilmTile::reset(const Window& window, const PixelFilter& filter, int path_count,
                     const AovLayout& layout) {
    window_ = window;
    slot_of_path_.resize(path_count + lane_count);
    slots_per_pixel_ = slots_for(filter);
    slots_.assign(window.pixel_count() * slots_per_pixel_, {});
    channel_count_ = layout.channel_count;
    channels_.assign(slots_.size() * channel_count_, 0);
    coverages_.assign(layout.has_id_mattes ? window.pixel_count() : 0, {});
    invalid_samples_ = 0;
}

void FilmTile::start_samples(int first_id, Int pixel, Mask is_negative, Mask active) {
    const Int slot = pixel * slots_per_pixel_ + where(is_negative, Int(1));
    for_each_lane(active, [&](int lane) { ++slots_[slot[lane]].samples; });
    slot.store(&slot_of_path_[first_id]);
}

Int FilmTile::fork(Int id, Mask active) {
    for_each_lane(active, [&](int lane) {
        const int slot = slot_of_path_[id[lane]];
        id.set(lane, int(slot_of_path_.size()));
        slot_of_path_.push_back(slot);
    });
    return id;
}

void FilmTile::give_own_slot(int id) {
    slot_of_path_[id] = int(slots_.size());
    slots_.emplace_back();
    channels_.resize(slots_.size() * channel_count_);
}

Mask FilmTile::keep_valid(const Rgb& light, Mask active) {
    const Mask is_valid = abs(light.r) + abs(light.g) + abs(light.b) < brightest_valid;
    count_invalid(active & ~is_valid);
    return active & is_valid;
}

void FilmTile::deposit(Int id, const Rgb& light, Mask active) {
    for_each_lane(active, [&](int lane) {
        slots_[slot_of_path_[id[lane]]].light += Color<double>(lane_of(light, lane));
    });
}

void FilmTile::add(Int id, Int channel, const Rgb& color, Mask active) {
    for_each_lane(active, [&](int lane) {
        double* const sums = channels_of(id[lane]) + channel[lane];
        sums[0] += color.r[lane];
        sums[1] += color.g[lane];
        sums[2] += color.b[lane];
    });
}

void FilmTile::add(Int id, Int channel, Float value, Mask active) {
    for_each_lane(active, [&](int lane) { channels_of(id[lane])[channel[lane]] += value[lane]; });
}

void FilmTile::cover(int id, const Coverage& coverage) {
    const int slot = slot_of_path_[id];
    if (slot % slots_per_pixel_ == 0) add_coverage(coverages_[slot / slots_per_pixel_], coverage);
}

void FilmTile::add_transparency(Int id, Float weight, Mask active) {
    for_each_lane(active,
                  [&](int lane) { slots_[slot_of_path_[id[lane]]].transparency += weight[lane]; });
}

Film::Film(FilmSettings settings, std::shared_ptr<const AovLayout> layout)
    : settings_(std::move(settings)),
      slots_per_pixel_(slots_for(*settings_.filter)),
      layout_(std::move(layout)),
      slots_(settings_.crop.pixel_count() * slots_per_pixel_),
      channels_(slots_.size() * layout_->channel_count),
      coverages_(layout_->has_id_mattes ? settings_.crop.pixel_count() : 0) {}

void Film::add(const FilmTile& tile, const WorkUnit& unit) {
    const Window& window = tile.window_;
    const size_t width = size_t(layout_->channel_count) * slots_per_pixel_;
    for (size_t from = 0; from < window.pixel_count(); ++from) {
        const size_t to = settings_.crop.index_of(window, from);
        const double weight = unit.weight_in(int(from));
        for (int slot = 0; slot < slots_per_pixel_; ++slot) {
            const SlotSums<double>& source = tile.slots_[from * slots_per_pixel_ + slot];
            SlotSums<float>& target = slots_[to * slots_per_pixel_ + slot];
            target.light += Rgbf(source.light * weight);
            target.transparency += float(source.transparency * weight);
            target.samples += float(source.samples * weight);
        }
        for (size_t index = 0; index < width; ++index)
            channels_[to * width + index] += float(tile.channels_[from * width + index] * weight);
        if (!layout_->has_id_mattes) continue;
        for (const auto& [shape, instance, covered] : tile.coverages_[from])
            add_coverage(coverages_[to], {shape, instance, float(covered * weight)});
    }
}

void Film::archive(Archive& archive) {
    archive.array(slots_);
    archive.array(channels_);
    for (std::vector<Coverage>& pixel : coverages_) archive.list(pixel);
}

std::array<Film::Slot, 2> Film::slots_of(size_t pixel) const {
    std::array<Slot, 2> slots{};
    for (int index = 0; index < slots_per_pixel_; ++index) {
        const size_t slot = pixel * slots_per_pixel_ + index;
        slots[index] = {channels_.data() + slot * layout_->channel_count, slots_[slot].samples,
                        slots_[slot].samples > 0 ? 1.F : 0.F};
    }
    if (slots[0].samples > 0 && slots[1].samples > 0) {
        slots[1].weight = -settings_.filter->negative_weight();
        slots[0].weight = 1 - slots[1].weight;
    }
    return slots;
}

float Film::mean_of(size_t pixel, int channel) const {
    float mean = 0;
    for (const Slot& slot : slots_of(pixel)) {
        if (slot.weight != 0) mean += slot.weight * (slot.channels[channel] / slot.samples);
    }
    return mean;
}

SlotSums<float> Film::beauty_of(size_t pixel) const {
    const std::array<Slot, 2> weighed = slots_of(pixel);
    SlotSums<float> mean{Rgbf(0), 0, 0};
    for (int index = 0; index < slots_per_pixel_; ++index) {
        const float weight = weighed[index].weight;
        if (weight == 0) continue;
        const SlotSums<float>& slot = slots_[pixel * slots_per_pixel_ + index];
        mean.light += slot.light / Rgbf(slot.samples) * weight;
        mean.transparency += slot.transparency / slot.samples * weight;
        mean.samples += slot.samples;
    }
    return mean;
}

Rgbf Film::light_in(size_t pixel) const {
    return layout_->is_prelit ? Composite(*this, pixel).relit() : beauty_of(pixel).light;
}

Image Film::develop(FilmSettings::Channels channels, bool has_alpha) const {
    Image image{
        .frame = settings_.frame, .window = settings_.crop, .channels = channel_names(channels)};
    if (has_alpha) image.channels.emplace_back("A");
    image.values.reserve(image.window.pixel_count() * image.channels.size());
    for (size_t pixel = 0; pixel < image.window.pixel_count(); ++pixel) {
        SlotSums<float> mean = beauty_of(pixel);
        if (layout_->is_prelit) mean.light = light_in(pixel);
        const Vec3f xyz = rgb_to_xyz(mean.light);
        if (channels == FilmSettings::Channels::rgb)
            image.values.insert(image.values.end(), {mean.light.r, mean.light.g, mean.light.b});
        if (channels == FilmSettings::Channels::xyz)
            image.values.insert(image.values.end(), {xyz.x, xyz.y, xyz.z});
        if (channels == FilmSettings::Channels::luminance) image.values.push_back(xyz.y);
        if (has_alpha) image.values.push_back(std::clamp(1 - mean.transparency, 0.F, 1.F));
    }
    return image;
}

}  // namespace scrim
