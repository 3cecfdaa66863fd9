#include "core/image/display.h"

#include <optional>

#include "core/color/rgb.h"

namespace scrim {
namespace {

float luminance_of(const float* pixel, size_t colors) {
    return std::max(colors == 1 ? pixel[0] : luminance(Rgbf(pixel[0], pixel[1], pixel[2])), 0.F);
}

/// The global operator of Reinhard et al. 2002, with Mitsuba 0.x's `burn` control.
class Reinhard {
public:
    Reinhard(const Image& image, size_t colors, const Display& display) {
        double log_sum = 0;
        float brightest = 1e-6F;
        for (size_t index = 0; index < image.window.pixel_count(); ++index) {
            const float value = luminance_of(image.pixel(index), colors);
            log_sum += std::log(1e-3F + value);
            brightest = std::max(brightest, value);
        }
        scale_ = display.key / float(std::exp(log_sum / double(image.window.pixel_count())));
        white_ = brightest * scale_ * square(std::max(1 - display.burn, 1e-4F));
    }

    float gain_at(float luminance) const {
        const float scaled = luminance * scale_;
        return scale_ * (1 + scaled / square(white_)) / (1 + scaled);
    }

private:
    float scale_, white_;
};

}  // namespace

Image to_display(Image image, const Display& display) {
    const bool has_alpha = image.channels.back() == "A";
    const size_t colors = image.channels.size() - (has_alpha ? 1 : 0);
    std::optional<Reinhard> reinhard;
    if (display.tone_map == Display::ToneMap::reinhard) reinhard.emplace(image, colors, display);
    const float exposure_gain = std::exp2(display.exposure);
    for (size_t index = 0; index < image.window.pixel_count(); ++index) {
        float* pixel = image.pixel(index);
        float gain = reinhard ? reinhard->gain_at(luminance_of(pixel, colors)) : exposure_gain;
        if (has_alpha && pixel[colors] > 0) gain /= pixel[colors];
        for (size_t channel = 0; channel < colors; ++channel) {
            const float value = std::clamp(pixel[channel] * gain, 0.F, 1.F);
            pixel[channel] =
                display.gamma < 0 ? encode_srgb(value) : std::pow(value, 1 / display.gamma);
        }
    }
    return image;
}

}  // namespace scrim
