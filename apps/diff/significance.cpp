#include "apps/diff/significance.h"

#include <tbb/parallel_for.h>

#include <bit>
#include <numeric>

#include "core/io/text.h"

namespace scrim {
namespace {

/// The variance layer is an estimate, and may be this much too low in places.
constexpr double caution = 1.3;

/// On an edge, the true variance is at most this many times the highest that is claimed nearby.
constexpr double most_hidden = 8;

/// Two files of half floats may be this far apart from rounding alone.
constexpr float relative_rounding = 1e-3F, absolute_rounding = 1.2e-7F;

/// The sums over one square.
struct Evidence {
    double variance = 0;
    double doubt = 0;  // Satterthwaite's sum of variance² / degrees of freedom.
    float difference = 0, rounding = 0;
    float surprise = 0;  // Squared errors in units of variance, each capped so that none dominates.

    void operator+=(const Evidence& other) {
        variance += other.variance;
        doubt += other.doubt;
        difference += other.difference;
        rounding += other.rounding;
        surprise += other.surprise;
    }

    double squared_t() const {
        const double excess = std::abs(difference) - rounding;
        return excess > 0 ? square(excess) / variance : 0;
    }

    /// The normal deviate that is as unlikely as Student's t here (Wallace 1959).
    double sigmas() const {
        if (doubt == 0) return std::sqrt(squared_t());
        const double freedom = square(variance) / doubt;
        return (8 * freedom + 1) / (8 * freedom + 3) *
               std::sqrt(freedom * std::log1p(squared_t() / freedom));
    }
};

Evidence difference_of(float a, float b) {
    return {.difference = b - a,
            .rounding = relative_rounding * std::max(std::abs(a), std::abs(b)) + absolute_rounding};
}

/// Overlapping squares of one size. Those at the right and the bottom are cut short.
struct Squares {
    std::vector<Evidence> sums;
    int columns, rows;
    int side = 1, stride = 1;

    void double_side() {
        const int reach = side / stride;
        const int thinning = reach >= 4 ? 2 : 1;
        const int new_columns = (columns - 1) / thinning + 1, new_rows = (rows - 1) / thinning + 1;
        for (size_t index = 0; index < size_t(new_columns) * new_rows; ++index) {
            const int x = int(index % new_columns) * thinning,
                      y = int(index / new_columns) * thinning;
            Evidence sum;
            for (int row = y; row <= y + reach && row < rows; row += reach) {
                for (int column = x; column <= x + reach && column < columns; column += reach)
                    sum += sums[size_t(row) * columns + column];
            }
            sums[index] = sum;
        }
        *this = {std::move(sums), new_columns, new_rows, 2 * side, stride * thinning};
        sums.resize(size_t(columns) * rows);
    }

    Window region(size_t index, const Window& window) const {
        const int x = int(index % columns) * stride, y = int(index / columns) * stride;
        return {window.x + x, window.y + y, std::min(side, window.width - x),
                std::min(side, window.height - y)};
    }
};

struct Suspect {
    double sigmas = 0;
    Window region;
    size_t channel = 0;
    bool is_pattern = false;  // The pixels changed, though their sum may not have.
};

double sigmas_for(double chance) {
    double sigmas = 0;
    while (std::erfc(sigmas / std::sqrt(2)) > chance) sigmas += 0.01;
    return sigmas;
}

/// Keeps the strongest in each of 8 by 8 parts of the image.
void add_suspects(const Squares& squares, const Window& window, size_t channel, double chance,
                  std::vector<Suspect>& suspects) {
    const double limit = sigmas_for(chance / double(squares.sums.size()));
    std::array<Suspect, 64> strongest{};
    for (size_t index = 0; index < squares.sums.size(); ++index) {
        const Evidence& sum = squares.sums[index];
        const Window region = squares.region(index, window);
        const auto pixels = double(region.pixel_count());
        Suspect suspect{sum.squared_t() > square(limit) ? sum.sigmas() : 0, region, channel};
        if (suspect.sigmas <= limit) {
            if (pixels < 256 || sum.surprise < 4 * pixels) continue;
            suspect = {std::sqrt(sum.surprise / pixels), region, channel, true};
        }
        Suspect& rival = strongest[index / squares.columns * 8 / squares.rows * 8 +
                                   index % squares.columns * 8 / squares.columns];
        if (suspect.sigmas > rival.sigmas) rival = suspect;
    }
    std::ranges::copy_if(strongest, std::back_inserter(suspects),
                         [](const Suspect& s) { return s.sigmas > 0; });
}

bool overlap(const Window& a, const Window& b) {
    return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height &&
           b.y < a.y + a.height;
}

/// A lone bright pixel says little about its variance, and so is found only in a large square.
Window narrowed(const Suspect& suspect, const Image& a, const Image& b) {
    const auto difference_in = [&](const Window& region) {
        const Change change = change_in(a, b, region, suspect.channel, "");
        return (change.test - change.reference) * double(region.pixel_count());
    };
    const double whole = difference_in(suspect.region);
    Window region = suspect.region;
    for (int place = 0; place < 9 && region.pixel_count() > 1 && !suspect.is_pattern; ++place) {
        const int width = (region.width + 1) / 2, height = (region.height + 1) / 2;
        const Window part{region.x + (region.width - width) * (place % 3) / 2,
                          region.y + (region.height - height) * (place / 3) / 2, width, height};
        if (!(difference_in(part) / whole > 0.9)) continue;
        region = part;
        place = -1;
    }
    return region;
}

std::vector<Change> strongest_changes(std::vector<Suspect> suspects, const Image& a,
                                      const Image& b) {
    constexpr size_t most = 5;
    std::ranges::stable_sort(suspects, std::greater(), &Suspect::sigmas);
    std::vector<Change> changes;
    for (const Suspect& suspect : suspects) {
        const auto is_there = [&](const Change& change) {
            return overlap(change.region, suspect.region);
        };
        if (changes.size() == most || std::ranges::any_of(changes, is_there)) continue;
        changes.push_back(change_in(a, b, narrowed(suspect, a, b), suspect.channel,
                                    format_rounded(suspect.sigmas) +
                                        (suspect.is_pattern ? " times the noise from pixel to pixel"
                                                            : " standard errors")));
    }
    return changes;
}

/// Every size, channel and square gets an equal part of `false_alarms` (Bonferroni).
std::vector<Change> search(const Image& a, const Image& b, double false_alarms,
                           auto&& evidence_at) {
    const Window& window = a.window;
    const int sizes = int(std::bit_width(unsigned(std::max(window.width, window.height) - 1))) + 1;
    std::vector<Suspect> suspects;
    for (size_t channel = 0; channel < a.channels.size(); ++channel) {
        Squares squares{std::vector<Evidence>(window.pixel_count()), window.width, window.height};
        tbb::parallel_for(size_t{0}, window.pixel_count(),
                          [&](size_t pixel) { squares.sums[pixel] = evidence_at(pixel, channel); });
        for (int size = 0; size < sizes; ++size, squares.double_side())
            add_suspects(squares, window, channel, false_alarms / sizes / double(a.channels.size()),
                         suspects);
    }
    return strongest_changes(std::move(suspects), a, b);
}

/// An image with fewer samples may have missed rare paths, and so know nothing of their noise.
double variance_given(const Noise& own, const Noise& other, size_t pixel, size_t channel) {
    const double variance = std::max(own.variance.pixel(pixel)[channel], 0.F);
    if (own.samples >= other.samples) return variance;
    return std::max(variance,
                    double(other.variance.pixel(pixel)[channel]) * other.samples / own.samples);
}

/// The least and the greatest value in 3 by 3 pixels.
std::pair<double, double> range_around(const Image& image, size_t pixel, size_t channel) {
    const int width = image.window.width, x = int(pixel % width), y = int(pixel / width);
    float low = infinity, high = -infinity;
    for (int row = std::max(y - 1, 0); row <= std::min(y + 1, image.window.height - 1); ++row) {
        for (int column = std::max(x - 1, 0); column <= std::min(x + 1, width - 1); ++column) {
            const float value = image.pixel(size_t(row) * width + column)[channel];
            low = std::min(low, value);
            high = std::max(high, value);
        }
    }
    return {low, high};
}

/// How large a variance the layer may have missed. Where a pixel holds an edge, all its runs can
/// err the same way, as when each of its samples on an object picks the same light. Such an error
/// shows as more contrast than the known noise gives, and is no larger than that of independent
/// samples.
double hidden_variance(const Image& image, const Noise& noise, size_t pixel, size_t channel) {
    const auto [low, high] = range_around(image, pixel, channel);
    const double usual_contrast =
        3 * std::sqrt(std::max(noise.variance.pixel(pixel)[channel], 0.F));
    return std::min(square(std::max(high - low - usual_contrast, 0.0)),
                    4 * square(std::max(high, -low)) / noise.samples);
}

/// Whether both seem to come from one way of sampling: neither is the noisier in many more pixels.
bool is_alike(const Noise& a, const Noise& b) {
    if (a.samples != b.samples || a.samples < 16) return false;
    double lead = 0, count = 0;
    for (size_t index = 1; index < a.variance.values.size(); index += 3) {
        if (a.variance.values[index] == b.variance.values[index]) continue;
        lead += a.variance.values[index] > b.variance.values[index] ? 1 : -1;
        ++count;
    }
    return std::abs(lead) <= 0.03 * count;
}

}  // namespace

std::vector<Change> NoiseTest::find_in_beauty(const Image& a, const Image& b) const {
    const int samples = std::min(reference.samples, test.samples);
    const int freedom = std::clamp(samples - 1, 1, 7);
    const auto evidence_at = [&](size_t pixel, size_t channel) {
        Evidence evidence = difference_of(a.pixel(pixel)[channel], b.pixel(pixel)[channel]);
        // Samples that all agree still leave room for one that would not have.
        const double unseen = square(double(evidence.difference) / samples);
        for (const double variance : {variance_given(reference, test, pixel, channel),
                                      variance_given(test, reference, pixel, channel)}) {
            evidence.variance += caution * (variance + unseen);
            evidence.doubt += square(caution * (variance + unseen)) / freedom;
        }
        // Too few pixels err like that to make a pattern.
        evidence.surprise = float(std::min(evidence.squared_t(), 16.0));
        if (square(evidence.difference) <= evidence.variance) return evidence;

        // A difference that such an error could explain is its own measure. A feature that only one
        // image has is no such edge.
        const double nearby = range_around(reference.variance, pixel, channel).second +
                              range_around(test.variance, pixel, channel).second;
        evidence.variance = std::max(
            evidence.variance, std::min({square(double(evidence.difference)), most_hidden * nearby,
                                         hidden_variance(a, reference, pixel, channel),
                                         hidden_variance(b, test, pixel, channel)}));
        return evidence;
    };
    std::vector<Change> changes = search(a, b, false_alarms / 2, evidence_at);
    if (!changes.empty() || !is_alike(reference, test)) return changes;

    // Fireflies can drown a sum. Where the noise is alike it is as likely to be up as down,
    // whatever its shape, so each pixel may have a vote of bounded weight.
    return search(a, b, false_alarms / 2, [&](size_t pixel, size_t channel) {
        const Evidence own = evidence_at(pixel, channel);
        return Evidence{.variance = 1,
                        .difference = std::copysign(
                            std::min(float(std::sqrt(own.squared_t())), 2.5F), own.difference)};
    });
}

std::vector<Change> NoiseTest::find_in_denoised(const Image& a, const Image& b) const {
    const auto level =
        float(std::reduce(a.values.begin(), a.values.end(), 0.0) / double(a.values.size()));
    return search(a, b, false_alarms, [&](size_t pixel, size_t channel) {
        const float before = a.pixel(pixel)[channel], after = b.pixel(pixel)[channel];
        const double variance = variance_given(reference, test, pixel, channel % 3) +
                                variance_given(test, reference, pixel, channel % 3);
        return Evidence{
            .variance = 4 * variance + square(double(after - before)),
            .difference = after - before,
            .rounding = 0.1F * (std::max(std::abs(before), std::abs(after)) + std::abs(level))};
    });
}

std::vector<Change> NoiseTest::find_in_layer(const Image& a, const Image& b) const {
    return search(a, b, false_alarms, [&](size_t pixel, size_t channel) {
        Evidence evidence = difference_of(a.pixel(pixel)[channel], b.pixel(pixel)[channel]);
        evidence.variance = square(double(evidence.difference));
        // With unequal samples it is lopsided, and only the beauty's noise bounds it.
        if (reference.samples != test.samples)
            evidence.variance += variance_given(reference, test, pixel, channel % 3) +
                                 variance_given(test, reference, pixel, channel % 3);
        return evidence;
    });
}

}  // namespace scrim
