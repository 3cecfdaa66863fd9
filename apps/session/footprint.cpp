#include "apps/session/footprint.h"

#include "core/io/resources.h"
#include "integrator/aov/aov_layout.h"
#include "integrator/film/film_tile.h"
#include "integrator/frame/schedule.h"

namespace scrim {
namespace {

/// The bytes of one pixel.
struct PixelSizes {
    uint64_t sums, image, exr;
};

PixelSizes pixel_sizes(const Shot& shot, bool is_float) {
    constexpr size_t matte_channels = 12;
    Diagnostics already_reported;
    const AovLayout layout(shot, already_reported);
    const FilmSettings& film = shot.sensor.film;
    uint64_t channels =
        (film.channels == FilmSettings::Channels::luminance ? 1 : 3) + (film.has_alpha ? 1 : 0);
    uint64_t exact = 0;
    for (const AovLayout::Aov& aov : layout.aovs) {
        const size_t width =
            aov.channel < 0 ? matte_channels : std::max<size_t>(aov.suffixes.size(), 1);
        channels += width;
        if (aov.is_exact) exact += width;
    }
    // Most pixels of a deep image fill few of their bins.
    const size_t deep = layout.is_deep ? sizeof(DeepPixel) + 4 * sizeof(DeepPixel::Bin) : 0;
    return {slots_for(*film.filter) *
                    (sizeof(SlotSums<float>) + deep + layout.channel_count * sizeof(float)) +
                (layout.has_id_mattes ? sizeof(std::vector<Coverage>) : 0),
            channels * sizeof(float), 2 * (channels + (is_float ? channels : exact))};
}

}  // namespace

Footprint footprint_of(const Shot& shot, const RenderSettings& settings, int threads) {
    // Rounded up from measurements. The first covers learning, variance and display formats.
    constexpr uint64_t scratch_in_pixel = 160, denoiser_in_pixel = 1000,
                       most_for_denoiser = 1 << 30;
    constexpr uint64_t scratch_in_thread = 24 << 20, noise_in_pixel = 28;

    const FilmSettings& film = shot.sensor.film;
    const PixelSizes pixel =
        pixel_sizes(shot, settings.shard || film.output.precision == Precision::single);
    const uint64_t pixels = film.crop.pixel_count();
    const uint64_t sums = pixels * (pixel.sums + (settings.noise ? noise_in_pixel : 0));
    const uint64_t image = pixels * pixel.image;
    const uint64_t least = sums + image * (settings.shard ? 2 : 1);

    const uint64_t tile = 2 * pixel.sums * FrameShard::block_side * FrameShard::block_side;
    const uint64_t exr_strip = 128 * pixel.exr * film.crop.width;
    uint64_t likely =
        least + pixels * scratch_in_pixel + threads * (scratch_in_thread + tile + exr_strip);
    if (settings.denoise)
        likely += 2 * image + std::min(pixels * denoiser_in_pixel, most_for_denoiser);
    return {least, likely, sums, pixels * pixel.exr};
}

std::optional<Diagnostic> check_memory(const Footprint& footprint, const Location& scene) {
    const MemoryLeft left = memory_left();
    if (footprint.least_memory > left.at_most)
        throw std::runtime_error(scene.prefix() + "out of memory: the picture needs at least " +
                                 format_bytes(footprint.least_memory) + ", and " +
                                 format_bytes(left.at_most) +
                                 " are left; ask for fewer layers or pixels");
    if (footprint.likely_memory <= left.now) return std::nullopt;
    return Diagnostic{.severity = Severity::warning,
                      .where = scene,
                      .text = "memory may run out: the render needs about " +
                              format_bytes(footprint.likely_memory) + ", and " +
                              format_bytes(left.now) + " are free"};
}

}  // namespace scrim
