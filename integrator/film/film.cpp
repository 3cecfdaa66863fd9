#include "integrator/film/film.h"

#include "core/color/spectrum.h"
#include "core/io/archive.h"
#include "integrator/aov/aov_layout.h"
#include "integrator/frame/work_unit.h"
#include "integrator/prelit/catcher_state.h"
#include "integrator/prelit/composite.h"

namespace scrim {
namespace {

std::vector<std::string> channel_names(FilmSettings::Channels channels) {
    if (channels == FilmSettings::Channels::luminance) return {"Y"};
    if (channels == FilmSettings::Channels::xyz) return {"X", "Y", "Z"};
    return {"R", "G", "B"};
}

/// Adding the same small number to a float again and again rounds the same way each time, so a long
/// sum drifts. Late passes dither their rounding by the golden ratio, which spreads it evenly.
class DitheredAdder {
public:
    DitheredAdder(const Pass& pass, double weight) : weight_(weight) {
        constexpr int samples_without_drift = 4096;
        if (pass.samples.first >= samples_without_drift)
            dither_ =
                int32_t(uint32_t(pass.samples.first / pass.samples.count) * 0x9e3779b9U) * 0x1p-32;
    }

    void operator()(float& sum, double value) const {
        if (dither_ == 0 || value == 0) {
            sum += float(value * weight_);
            return;
        }
        const double exact = sum + value * weight_;
        const double power_of_two =
            std::bit_cast<double>(std::bit_cast<uint64_t>(exact) & (0x7ffULL << 52));
        sum = float(exact + dither_ * power_of_two * std::numeric_limits<float>::epsilon());
    }

private:
    double weight_;
    double dither_ = 0;  // In units of the last place.
};

}  // namespace

Film::Film(FilmSettings settings, std::shared_ptr<const AovLayout> layout)
    : settings_(std::move(settings)),
      slots_per_pixel_(slots_for(*settings_.filter)),
      layout_(std::move(layout)),
      slots_(settings_.crop.pixel_count() * slots_per_pixel_),
      channels_(slots_.size() * layout_->channel_count),
      coverages_(layout_->has_id_mattes ? slots_.size() : 0),
      deep_(layout_->is_deep ? slots_.size() : 0) {}

void Film::add(const FilmTile& tile, const WorkUnit& unit) {
    const Window& window = tile.window_;
    SCRIM_ASSERT(settings_.crop.contains(window));
    SCRIM_ASSERT(tile.channel_count_ == layout_->channel_count &&
                 tile.slots_per_pixel_ == slots_per_pixel_);
    const size_t width = size_t(layout_->channel_count) * slots_per_pixel_;
    for (size_t from = 0; from < window.pixel_count(); ++from) {
        const size_t to = settings_.crop.index_of(window, from);
        const DitheredAdder add_to(unit.pass(), unit.weight_in(int(from)));
        for (int slot = 0; slot < slots_per_pixel_; ++slot) {
            const size_t source = from * slots_per_pixel_ + slot,
                         target = to * slots_per_pixel_ + slot;
            const auto& [light, transparency, samples] = tile.slots_[source];
            SlotSums<float>& sums = slots_[target];
            add_to(sums.light.r, light.r);
            add_to(sums.light.g, light.g);
            add_to(sums.light.b, light.b);
            add_to(sums.transparency, transparency);
            add_to(sums.samples, samples);
            if (layout_->is_deep) deep_[target].add(tile.deep_[source], unit.weight_in(int(from)));
            if (!layout_->has_id_mattes) continue;
            for (const auto& [shape, instance, covered] : tile.coverages_[source])
                add_to(weight_in(coverages_[target], shape, instance), covered);
        }
        for (size_t index = 0; index < width; ++index)
            add_to(channels_[to * width + index], tile.channels_[from * width + index]);
    }
}

void Film::archive(Archive& archive) {
    archive.array(slots_);
    archive.array(channels_);
    for (DeepPixel& pixel : deep_) pixel.archive(archive);
    for (size_t slot = 0; slot < coverages_.size(); slot += slots_per_pixel_)
        archive.list(coverages_[slot]);
}

void Film::archive_negative_coverage(Archive& archive) {
    if (slots_per_pixel_ == 1) return;
    const bool is_missing = !archive.has_list_left();
    for (size_t slot = 1; slot < coverages_.size(); slot += 2) {
        if (!is_missing) {
            archive.list(coverages_[slot]);
            continue;
        }
        // The positive lobe's is the best guess.
        coverages_[slot] = coverages_[slot - 1];
        for (Coverage& coverage : coverages_[slot])
            coverage.weight *= slots_[slot].samples / slots_[slot - 1].samples;
    }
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
    return layout_->is_prelit ? Composite(*this, pixel).relit()
                              : beauty_of(pixel).light + shadow_in(pixel).tint;
}

CaughtShadow Film::shadow_in(size_t pixel) const {
    return layout_->catcher < 0 ? CaughtShadow() : CaughtShadow(*this, pixel);
}

Rgbf Film::composited_light_in(size_t pixel) const {
    if (layout_->catcher < 0) return light_in(pixel);
    return beauty_of(pixel).light +
           mean_color_of(pixel, layout_->catcher + int(CatcherChannel::kept));
}

float Film::alpha_in(size_t pixel) const {
    return std::clamp(1 - beauty_of(pixel).transparency - shadow_in(pixel).transparency, 0.F, 1.F);
}

std::vector<Coverage> Film::coverage_of(size_t pixel) const {
    std::vector<Coverage> fractions;
    for (size_t index = pixel * slots_per_pixel_; const Slot& slot : slots_of(pixel)) {
        if (slot.weight != 0) {
            for (const auto& [shape, instance, samples] : coverages_[index])
                weight_in(fractions, shape, instance) += slot.weight * (samples / slot.samples);
        }
        ++index;
    }
    return fractions;
}

DeepPixel Film::deep_pixel(size_t pixel) const {
    DeepPixel mean;
    for (size_t index = pixel * slots_per_pixel_; const Slot& slot : slots_of(pixel)) {
        if (slot.weight != 0) mean.add(deep_[index], slot.weight / slot.samples);
        ++index;
    }
    return mean;
}

Image Film::develop(FilmSettings::Channels channels, bool has_alpha) const {
    Image image{
        .frame = settings_.frame, .window = settings_.crop, .channels = channel_names(channels)};
    if (has_alpha) image.channels.emplace_back("A");
    if (has_alpha && settings_.adds_light) image.attributes[adds_light_attribute] = 1;
    image.values.reserve(image.window.pixel_count() * image.channels.size());
    for (size_t pixel = 0; pixel < image.window.pixel_count(); ++pixel) {
        const Rgbf light = light_in(pixel) * settings_.gain;
        const Vec3f xyz = settings_.working_space.to_xyz(light);
        if (channels == FilmSettings::Channels::rgb)
            image.values.insert(image.values.end(), {light.r, light.g, light.b});
        if (channels == FilmSettings::Channels::xyz)
            image.values.insert(image.values.end(), {xyz.x, xyz.y, xyz.z});
        if (channels == FilmSettings::Channels::luminance) image.values.push_back(xyz.y);
        if (has_alpha) image.values.push_back(alpha_in(pixel));
    }
    return image;
}

}  // namespace scrim
