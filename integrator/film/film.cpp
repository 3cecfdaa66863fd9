#include "integrator/film/film.h"

#include "core/color/spectrum.h"
#include "core/io/archive.h"
#include "integrator/aov/aov_layout.h"
#include "integrator/frame/work_unit.h"
#include "integrator/prelit/composite.h"

namespace scrim {
namespace {

std::vector<std::string> channel_names(FilmSettings::Channels channels) {
    if (channels == FilmSettings::Channels::luminance) return {"Y"};
    if (channels == FilmSettings::Channels::xyz) return {"X", "Y", "Z"};
    return {"R", "G", "B"};
}

}  // namespace

Film::Film(FilmSettings settings, std::shared_ptr<const AovLayout> layout)
    : settings_(std::move(settings)),
      slots_per_pixel_(slots_for(*settings_.filter)),
      layout_(std::move(layout)),
      slots_(settings_.crop.pixel_count() * slots_per_pixel_),
      channels_(slots_.size() * layout_->channel_count),
      coverages_(layout_->has_id_mattes ? settings_.crop.pixel_count() : 0) {}

void Film::add(const FilmTile& tile, const WorkUnit& unit) {
    const Window& window = tile.window_;
    SCRIM_ASSERT(settings_.crop.contains(window));
    SCRIM_ASSERT(tile.channel_count_ == layout_->channel_count &&
                 tile.slots_per_pixel_ == slots_per_pixel_);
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
        const Vec3f xyz = settings_.working_space.to_xyz(mean.light);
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
