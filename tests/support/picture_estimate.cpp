#include "tests/support/picture_estimate.h"

#include "integrator/frame/render.h"

namespace scrim {

PictureEstimate::PictureEstimate(const std::function<Shot(const std::string&)>& load) {
    const auto render_rgba = [](const Shot& shot) {
        const auto [film, counts] = render(shot);
        EXPECT_EQ(counts.invalid_samples, 0);
        return film.develop(FilmSettings::Channels::rgb, true);
    };
    add_regions(load(""), render_rgba);
    if (!regions_[0].is_brute_force) return;
    add_regions(load(forcing_embree), render_rgba);
    EXPECT_FALSE(regions_.back().is_brute_force);
}

void PictureEstimate::add_regions(Shot shot, const Renderer& render) {
    const Window window = shot.sensor.film.crop;
    const int side = std::min(window.width, window.height) > 1 ? 2 : 0;
    const size_t first = regions_.size();
    for (int block = -1; block < side * side; ++block)
        regions_.push_back({BruteForce::suits(shot.scene.geometry()), block, {}});

    for (uint32_t seed = 0; seed < 24; ++seed) {
        shot.sensor.sampler.seed = seed;
        const Image image = render(shot);
        names_ = image.channels;
        for (Region& region : std::span(regions_).subspan(first)) {
            region.channels.resize(names_.size());
            for (size_t channel = 0; channel < names_.size(); ++channel) {
                Estimate pixels;
                for (size_t pixel = 0; pixel < window.pixel_count(); ++pixel) {
                    if (region.block < 0 || region.block == block_of(pixel, window, side))
                        pixels.add(image.pixel(pixel)[channel]);
                }
                region.channels[channel].add(pixels.mean());
            }
        }
    }
}

PictureEstimate PictureEstimate::channel(int index) const {
    PictureEstimate one = *this;
    one.channels_ = {index};
    return one;
}

PictureEstimate PictureEstimate::channel(const std::string& name) const {
    const auto found = std::ranges::find(names_, name);
    if (found == names_.end()) throw std::runtime_error("no channel " + name);
    return channel(int(found - names_.begin()));
}

PictureEstimate PictureEstimate::averaged() const {
    PictureEstimate whole = *this;
    std::erase_if(whole.regions_, [](const Region& region) { return region.block >= 0; });
    return whole;
}

testing::AssertionResult PictureEstimate::agrees_everywhere(const auto& truth_of,
                                                            double allowed_bias,
                                                            double precision) const {
    const int comparisons = int(regions_.size() * channels_.size());
    for (size_t index = 0; index < regions_.size(); ++index) {
        const auto& [is_brute_force, block, estimates] = regions_[index];
        for (const int channel : channels_) {
            testing::AssertionResult result =
                block < 0 ? estimates[channel].agrees_with(truth_of(index, channel), allowed_bias,
                                                           precision)
                          : estimates[channel].agrees_with(truth_of(index, channel), allowed_bias,
                                                           infinity, comparisons);
            if (result) continue;
            return result << " in channel " << channel << " of "
                          << (block < 0 ? "the picture" : "block " + std::to_string(block))
                          << (is_brute_force ? ", by brute force" : ", by a BVH");
        }
    }
    return testing::AssertionSuccess();
}

testing::AssertionResult PictureEstimate::agrees_with(double truth, double allowed_bias,
                                                      double precision) const {
    return agrees_everywhere([&](size_t, int) { return truth; }, allowed_bias, precision);
}

testing::AssertionResult PictureEstimate::agrees_with(const PictureEstimate& other,
                                                      double allowed_bias, double precision) const {
    const auto counterpart = [&](size_t index, int channel) {
        return std::ranges::find(other.regions_, regions_[index].block, &Region::block)
            ->channels[channel];
    };
    return agrees_everywhere(counterpart, allowed_bias, precision);
}

}  // namespace scrim
