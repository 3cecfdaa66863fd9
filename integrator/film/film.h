// Where light is collected. A pixel has one slot, or two if the filter has negative lobes. Samples
// on those are averaged apart from the rest, so that an even colour comes out even at any count.
#pragma once

#include <span>

#include "core/color/rgb.h"
#include "scene/settings/film_settings.h"

namespace scrim {

class Archive;
struct AovLayout;
class WorkUnit;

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

/// What one work unit collects, before it joins the film.
class FilmTile {
public:
    void reset(const Window& window, const PixelFilter& filter, int path_count,
               const AovLayout& layout);

    /// Counts the paths with the ids from `first_id` on. `pixel` counts along the tile's rows.
    void start_samples(int first_id, Int pixel, Mask is_negative, Mask active);

    /// New ids, for paths that belong to the same samples. Other lanes keep theirs.
    Int fork(Int id, Mask active);

    /// For a path whose light is read back by its id, and never joins the film.
    void give_own_slot(int id);

    /// Light that is not finite is counted. Returns the other lanes.
    Mask keep_valid(const Rgb& light, Mask active);
    void deposit(Int id, const Rgb& light, Mask active);
    void add_transparency(Int id, Float weight, Mask active);
    void count_invalid(Mask lanes) { invalid_samples_ += count(lanes); }

    // For the AOVs. The layout says what each channel is.
    double* channels_of(int id) {
        return channels_.data() + size_t(slot_of_path_[id]) * channel_count_;
    }
    void add(Int id, Int channel, const Rgb& color, Mask active);
    void add(Int id, Int channel, Float value, Mask active);
    double* channels_of_pixel(int pixel) {
        return channels_.data() + size_t(pixel) * slots_per_pixel_ * channel_count_;
    }

    /// Samples on negative lobes are left out, since an ID matte cannot be negative.
    void cover(int id, const Coverage& coverage);

    int invalid_samples() const { return invalid_samples_; }

private:
    friend class Film;

    Window window_;
    int slots_per_pixel_ = 1;
    std::vector<SlotSums<double>> slots_;
    std::vector<int32_t> slot_of_path_;
    int channel_count_ = 0;
    std::vector<double> channels_;
    std::vector<std::vector<Coverage>> coverages_;
    int invalid_samples_ = 0;
};

class Film {
public:
    Film(FilmSettings settings, std::shared_ptr<const AovLayout> layout);

    /// Threads may add tiles at once if those do not overlap.
    void add(const FilmTile& tile, const WorkUnit& unit);

    /// The picture so far, in linear light with premultiplied alpha.
    Image develop(FilmSettings::Channels channels, bool has_alpha) const;

    Rgbf light_in(size_t pixel) const;

    void archive(Archive& archive);

    struct Slot {
        const float* channels;  // Sums over its samples.
        float samples;
        float weight;  // Of its mean, in the pixel's.
    };

    // For developing the AOVs.
    const FilmSettings& settings() const { return settings_; }
    const AovLayout& layout() const { return *layout_; }
    std::array<Slot, 2> slots_of(size_t pixel) const;
    float mean_of(size_t pixel, int channel) const;
    Rgbf mean_color_of(size_t pixel, int channel) const {
        return {mean_of(pixel, channel), mean_of(pixel, channel + 1), mean_of(pixel, channel + 2)};
    }
    std::span<const Coverage> coverage_of(size_t pixel) const { return coverages_[pixel]; }

private:
    SlotSums<float> beauty_of(size_t pixel) const;

    FilmSettings settings_;
    int slots_per_pixel_;
    std::shared_ptr<const AovLayout> layout_;
    std::vector<SlotSums<float>> slots_;
    std::vector<float> channels_;
    std::vector<std::vector<Coverage>> coverages_;
};

}  // namespace scrim
