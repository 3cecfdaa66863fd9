#include "tests/support/block_errors.h"

#include "tests/support/workspace.h"

namespace scrim {

Image render_with_seed(Shot& shot, uint32_t seed) {
    shot.sensor.sampler.seed = seed;
    return render_image(shot);
}

double error_of(const Image& a, const Image& b) {
    const size_t count = a.window.pixel_count();
    double dark = 0, sum = 0;
    for (size_t pixel = 0; pixel < count; ++pixel) dark += 0.1 * a.pixel(pixel)[1] / double(count);
    for (size_t pixel = 0; pixel < count; ++pixel)
        sum += 0.5 * square(a.pixel(pixel)[1] - b.pixel(pixel)[1]) /
               (square(0.5 * (a.pixel(pixel)[1] + b.pixel(pixel)[1])) + square(dark));
    return sum / double(count);
}

void BlockErrors::add(const Image& image, const Image& truth) {
    for (size_t pixel = 0; pixel < image.window.pixel_count(); ++pixel) {
        for (const int block : {block_of(pixel, image.window, side), whole}) {
            for (int channel = 0; channel < 3; ++channel) {
                errors_[block][channel].add(image.pixel(pixel)[channel] -
                                            truth.pixel(pixel)[channel]);
                truths_[block][channel].add(truth.pixel(pixel)[channel]);
            }
        }
    }
}

void BlockErrors::expect_no_bias(double precision) const {
    for (int block = 0; block <= whole; ++block) {
        for (int channel = 0; channel < 3; ++channel) {
            const Estimate ratio =
                errors_[block][channel].scaled(1 / truths_[block][channel].mean(), 1);
            EXPECT_TRUE(ratio.agrees_with(1, default_bias,
                                          block == whole ? precision : 2 * side * precision,
                                          3 * (whole + 1)))
                << "in channel " << channel << " of block " << block;
        }
    }
}

}  // namespace scrim
