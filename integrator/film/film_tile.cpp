#include "integrator/film/film_tile.h"

#include "integrator/film/splat_image.h"

namespace scrim {

float& weight_in(std::vector<Coverage>& list, int shape, int instance) {
    for (Coverage& known : list) {
        if (known.shape == shape && known.instance == instance) return known.weight;
    }
    return list.emplace_back(Coverage{shape, instance, 0}).weight;
}

FilmTile::FilmTile(PathColumns& columns, const PixelFilter& filter, const AovLayout& layout)
    : slots_per_pixel_(slots_for(filter)),
      channel_count_(layout.channel_count),
      has_id_mattes_(layout.has_id_mattes),
      is_deep_(layout.is_deep),
      slot_of_path_(columns, -1) {}

void FilmTile::reset(const Window& window) {
    window_ = window;
    slots_.assign(window.pixel_count() * slots_per_pixel_, {});
    channels_.assign(slots_.size() * channel_count_, 0);
    coverages_.assign(has_id_mattes_ ? slots_.size() : 0, {});
    deep_.assign(is_deep_ ? slots_.size() : 0, {});
}

void FilmTile::start_samples(int first_id, Int pixel, Mask is_negative, Mask active) {
    SCRIM_ASSERT(none(active & (pixel >= int(window_.pixel_count()))));
    SCRIM_ASSERT(slots_per_pixel_ == 2 || none(active & is_negative));
    const Int slot = pixel * slots_per_pixel_ + where(is_negative, Int(1));
    for_each_lane(active, [&](int lane) { ++slots_[slot[lane]].samples; });
    slot_of_path_.set_from(first_id, slot);
}

void FilmTile::give_own_slot(int id) {
    slot_of_path_.set(id, int(slots_.size()));
    slots_.emplace_back();
    channels_.resize(slots_.size() * channel_count_);
}

void FilmTile::add_beauty(Int id, const Rgb& light, Mask active) {
    SCRIM_ASSERT(all(is_finite(light) | ~active));
    for_each_lane(active, [&](int lane) {
        slots_[slot_of_path_.at(id[lane])].light += Color<double>(lane_of(light, lane));
    });
}

void FilmTile::add_transparency(Int id, Float fraction, Mask active) {
    for_each_lane(active, [&](int lane) {
        slots_[slot_of_path_.at(id[lane])].transparency += fraction[lane];
    });
}

void FilmTile::add_splats(const SplatImage& splats) {
    const AovLayout& layout = splats.layout();
    const int runs_end = layout.runs + layout.run_count * AovLayout::run_width;
    for (size_t slot = 0; slot < slots_.size(); ++slot) {
        const auto [light, channels] = splats.at(window_, int(slot) / slots_per_pixel_);
        slots_[slot].light += Color<double>(light) * slots_[slot].samples;
        if (is_deep_)
            deep_[slot].add(splats.deep_at(window_, int(slot) / slots_per_pixel_),
                            float(slots_[slot].samples));
        double* const sums = channels_.data() + slot * channel_count_;
        for (int channel = 0; channel < channel_count_; ++channel) {
            const bool is_of_run = channel >= layout.runs && channel < runs_end;
            const int count = channel + 3 - (channel - layout.runs) % AovLayout::run_width;
            sums[channel] += channels[channel] * (is_of_run ? sums[count] : slots_[slot].samples);
        }
    }
}

void FilmTile::add(Int id, Int channel, const Rgb& color, Mask active) {
    for_each_lane(active, [&](int lane) {
        double* const sums = channels_of(id[lane], channel[lane]);
        sums[0] += color.r[lane];
        sums[1] += color.g[lane];
        sums[2] += color.b[lane];
    });
}

void FilmTile::add(Int id, Int channel, Float value, Mask active) {
    for_each_lane(active, [&](int lane) { *channels_of(id[lane], channel[lane]) += value[lane]; });
}

void FilmTile::add_to_pixel(int pixel, int channel, const Rgbf& color) {
    double* const sums = &channels_[index_of(pixel * slots_per_pixel_, channel)];
    sums[0] += color.r;
    sums[1] += color.g;
    sums[2] += color.b;
}

Rgbf FilmTile::sum_of(int id, int channel) const {
    const double* sums = &channels_[index_of(slot_of_path_.at(id), channel)];
    return Rgbf(Color<double>(sums[0], sums[1], sums[2]));
}

void FilmTile::cover(int id, const Coverage& coverage) {
    SCRIM_ASSERT(has_id_mattes_);
    weight_in(coverages_[slot_of_path_.at(id)], coverage.shape, coverage.instance) +=
        coverage.weight;
}

void FilmTile::add_deep(Int id, Float place, Float coverage, const Rgb& light, Mask active) {
    for_each_lane(
        active & (place != 0) & is_finite(coverage) & ((coverage != 0) | ~is_black(light)),
        [&](int lane) {
            deep_[slot_of_path_.at(id[lane])].add(place[lane], coverage[lane],
                                                  lane_of(light, lane));
        });
}

}  // namespace scrim
