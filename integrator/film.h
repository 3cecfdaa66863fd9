// Where light is collected. A pixel has one slot, or two if the filter has negative lobes. Samples
// on those are averaged apart from the rest, so that an even colour comes out even at any count.
#pragma once

#include "core/color/rgb.h"
#include "scene/view/film_settings.h"

namespace scrim {

template <class T>
struct SlotSums {
    Color<T> light{0};
    T empty = 0;  // How much of them saw nothing at all.
    T samples = 0;
};

/// What one unit of work collects, before it joins the film.
class FilmTile {
public:
    void reset(const Window& window, const PixelFilter& filter, int path_count);

    /// Counts the paths with the ids from `first_id` on. `pixel` counts along the tile's rows.
    void start_samples(int first_id, Int pixel, Mask is_negative, Mask active);

    /// Light that is not finite is dropped and counted.
    void deposit(Int id, const Rgb& light, Mask active);
    void deposit_emptiness(Int id, Float share, Mask active);
    void count_invalid(Mask lanes) { invalid_samples_ += count(lanes); }

    int invalid_samples() const { return invalid_samples_; }

private:
    friend class Film;

    Window window_;
    int slots_per_pixel_ = 1;
    std::vector<SlotSums<double>> slots_;
    std::vector<int32_t> slot_of_path_;
    int invalid_samples_ = 0;
};

class Film {
public:
    explicit Film(FilmSettings settings);

    /// Threads may add tiles at once if those do not overlap.
    void add(const FilmTile& tile);

    /// The picture so far, in linear light with premultiplied alpha.
    Image develop(FilmSettings::Channels channels, bool has_alpha) const;

private:
    SlotSums<float> mean_of(size_t pixel) const;

    FilmSettings settings_;
    int slots_per_pixel_;
    std::vector<SlotSums<float>> slots_;
};

}  // namespace scrim
