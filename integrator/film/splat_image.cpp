#include "integrator/film/splat_image.h"

namespace scrim {

SplatImage::SplatImage(const FilmSettings& film, const AovLayout& layout,
                       const LpeSuffixes& suffixes)
    : crop_(film.crop),
      filter_(*film.filter),
      layout_(layout),
      suffixes_(suffixes),
      width_(3 + layout.channel_count) {}

void SplatImage::reset(const SampleRange& samples) {
    samples_ = samples;
    sums_.assign(crop_.pixel_count() * width_, 0);
    deep_.assign(layout_.is_deep ? crop_.pixel_count() : 0, {});
    if (layout_.runs < 0) return;
    run_channels_.resize(samples.count);
    run_gains_.resize(samples.count);
    for (int index = 0; index < samples.count; ++index)
        run_channels_[index] = layout_.run_channel_of(samples.first + index);
    std::ranges::transform(run_channels_, run_gains_.begin(), [&](int channel) {
        return float(samples.count) / float(std::ranges::count(run_channels_, channel));
    });
}

void SplatImage::list_terms(const Splat& splat, std::vector<Term>& terms) const {
    const auto add_color = [&](auto&& channel_of, const Rgb& light) {
        terms.insert(terms.end(), {{channel_of(0) + 3, light.r},
                                   {channel_of(1) + 4, light.g},
                                   {channel_of(2) + 5, light.b}});
    };
    const auto add_at = [&](Int channel, const Rgb& light) {
        add_color([&](int /*color*/) { return channel; }, light);
    };
    terms.clear();
    add_at(-3, splat.flux);
    if (layout_.light_groups >= 0)
        add_at(layout_.light_groups + 3 * gather(layout_.group_of_light, splat.light), splat.flux);
    if (const Int index = splat.sample - samples_.first; layout_.runs >= 0)
        add_at(gather(run_channels_, index), splat.flux * gather(run_gains_, index));
    for (size_t set = 0; set < layout_.subsets.size(); ++set)
        add_color(
            [&](int color) {
                return suffixes_.channel_of(set, LpeAutomaton::start, splat.suffix[color]);
            },
            splat.flux);
}

void SplatImage::add(const LaneQueue<Splat>& splats, int first_row, int end_row) {
    std::vector<Term> terms;
    const auto first_pixel = [&](Float place) { return Int(floor(place - filter_.radius())) + 1; };
    const auto end_pixel = [&](Float place) { return Int(floor(place + filter_.radius())) + 1; };
    splats.for_each_batch([&](const Splat& splat, Mask is_there) {
        const Float x = splat.position.x - (float(crop_.x) + 0.5F);
        const Float y = splat.position.y - (float(crop_.y) + 0.5F);
        const Int top = max(first_pixel(y), first_row), bottom = min(end_pixel(y), end_row);
        if (none(is_there & (top < bottom))) return;
        const Int left = max(first_pixel(x), 0), right = min(end_pixel(x), crop_.width);
        list_terms(splat, terms);
        for_each_lane(is_there & (top < bottom), [&](int lane) {
            for (int row = top[lane]; row < bottom[lane]; ++row) {
                const float of_row = filter_.weight_at(y[lane] - float(row));
                for (int column = left[lane]; column < right[lane]; ++column) {
                    const float weight = of_row * filter_.weight_at(x[lane] - float(column));
                    const size_t pixel = size_t(row) * crop_.width + column;
                    if (layout_.is_deep)
                        deep_[pixel].add(splat.deep_place[lane], 0,
                                         lane_of(splat.flux, lane) * weight);
                    float* const sums = &sums_[pixel * width_];
                    for (const auto& [channel, value] : terms)
                        sums[channel[lane]] += weight * value[lane];
                }
            }
        });
    });
}

}  // namespace scrim
