#pragma once

#include "core/color/rgb.h"
#include "integrator/deep/deep_pixel.h"
#include "integrator/path/path_column.h"
#include "scene/settings/film_settings.h"

namespace scrim {

struct AovLayout;
class SplatImage;

/// How much of a pixel one shape takes, in samples.
struct Coverage {
    int shape, instance;
    float weight;
};

template <class T>
struct SlotSums {
    Color<T> light{0};
    T transparency = 0;  // How much of them saw nothing at all.
    T samples = 0;
};

inline int slots_for(const PixelFilter& filter) { return filter.negative_weight() > 0 ? 2 : 1; }

/// A shape that is not yet in the list joins it, with a weight of 0.
float& weight_in(std::vector<Coverage>& list, int shape, int instance);

/// The sums of one work unit, before they join the `Film`. Only the `FilmWriter` that owns a tile
/// can change it.
class FilmTile {
public:
    FilmTile(PathColumns& columns, const PixelFilter& filter, const AovLayout& layout);

    void reset(const Window& window);

    /// Counts the paths with the ids from `first_id` on. `pixel` counts along the tile's rows.
    void start_samples(int first_id, Int pixel, Mask is_negative, Mask active);

    /// For a path whose light is read back by its id, and never joins the film.
    void give_own_slot(int id);

    void add_beauty(Int id, const Rgb& light, Mask active);
    void add_transparency(Int id, Float fraction, Mask active);

    /// Gives each sample the value of its pixel, so that it counts however the samples are weighed.
    void add_splats(const SplatImage& splats);

    // For the AOVs. The layout says what each channel is.
    void add(Int id, Int channel, const Rgb& color, Mask active);
    void add(Int id, Int channel, Float value, Mask active);

    void add_to_pixel(int pixel, int channel, const Rgbf& color);
    Rgbf sum_of(int id, int channel) const;

    void cover(int id, const Coverage& coverage);

    /// Lanes whose place is 0 have none yet, and are left out.
    void add_deep(Int id, Float place, Float coverage, const Rgb& light, Mask active);

private:
    friend class Film;
    friend class AovRouter;

    size_t index_of(int slot, int channel) const {
        SCRIM_ASSERT(slot >= 0 && size_t(slot) < slots_.size());
        SCRIM_ASSERT(channel >= 0 && channel < channel_count_);
        return size_t(slot) * channel_count_ + channel;
    }

    double* channels_of(int id, int first_channel) {
        return channels_.data() + index_of(slot_of_path_.at(id), first_channel);
    }

    int slots_per_pixel_, channel_count_;
    bool has_id_mattes_, is_deep_;
    Window window_;
    PathColumn<Int> slot_of_path_;
    std::vector<SlotSums<double>> slots_;
    std::vector<double> channels_;
    std::vector<std::vector<Coverage>> coverages_;  // These two are by slot.
    std::vector<DeepPixel> deep_;
};

}  // namespace scrim
