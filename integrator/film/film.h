// Where light is collected. A pixel has one slot, or two if the filter has negative lobes. Samples
// on those are averaged apart from the rest, so that an even colour comes out even at any count.
#pragma once

#include "integrator/film/film_tile.h"
#include "integrator/prelit/caught_shadow.h"
#include "scene/settings/film_settings.h"

namespace scrim {

class Archive;
class WorkUnit;

class Film {
public:
    Film(FilmSettings settings, std::shared_ptr<const AovLayout> layout);

    /// Threads may add tiles at once if those do not overlap.
    void add(const FilmTile& tile, const WorkUnit& unit);

    /// The picture so far, in linear light with premultiplied alpha.
    Image develop(FilmSettings::Channels channels, bool has_alpha) const;

    Rgbf light_in(size_t pixel) const;
    float alpha_in(size_t pixel) const;
    CaughtShadow shadow_in(size_t pixel) const;

    /// As it would look on its shadow catchers, where the noise of their alpha shows too.
    Rgbf composited_light_in(size_t pixel) const;

    void archive(Archive& archive);

    /// This comes last in a checkpoint, and an older one ends before it.
    void archive_negative_coverage(Archive& archive);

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

    /// As fractions of the pixel. Negative lobes can take one below 0 or above 1.
    std::vector<Coverage> coverage_of(size_t pixel) const;
    DeepPixel deep_pixel(size_t pixel) const;

private:
    SlotSums<float> beauty_of(size_t pixel) const;

    FilmSettings settings_;
    int slots_per_pixel_;
    std::shared_ptr<const AovLayout> layout_;
    std::vector<SlotSums<float>> slots_;
    std::vector<float> channels_;
    std::vector<std::vector<Coverage>> coverages_;  // These two are by slot.
    std::vector<DeepPixel> deep_;
};

}  // namespace scrim
