#include "apps/diff/comparison.h"

#include <numeric>

#include "apps/comp/color_layers.h"
#include "apps/diff/flip.h"
#include "apps/diff/significance.h"
#include "core/io/text.h"
#include "core/runtime/diagnostics.h"

namespace scrim {
namespace {

using Method = Comparison::Method;

constexpr double false_alarm_rate = 1e-4;
constexpr float usual_threshold = 0.01F;

/// JSON has no infinity.
constexpr double highest_psnr = 200;

Measures measure(const Image& reference, const Image& test) {
    double squares = 0, relative = 0;
    for (size_t index = 0; index < reference.values.size(); ++index) {
        const double truth = reference.values[index];
        const double error = square(test.values[index] - truth);
        squares += error;
        relative += error / (square(truth) + 0.01);
    }
    const auto count = double(reference.values.size());
    return {std::sqrt(squares / count), relative / count,
            std::min(-10 * std::log10(squares / count), highest_psnr)};
}

std::string bounds_of(const Image& image) {
    if (image.window == image.frame) return image.frame.size_text();
    return image.window.size_text() + " at " + std::to_string(image.window.x) + "," +
           std::to_string(image.window.y) + " of " + image.frame.size_text();
}

class Comparer {
public:
    Comparer(const Picture& reference, const Picture& test, const ComparisonOptions& options)
        : reference_(reference), test_(test), options_(options) {}

    Comparison compare() && {
        if (reference_.is_for_screen() != test_.is_for_screen())
            throw InputError({test_.name()},
                             "one image is linear light and the other is for a screen; write both "
                             "in one format");
        const Image &a = reference_.image(), &b = test_.image();
        if (a.window != b.window || a.frame != b.frame) {
            result_.faults.push_back("the reference is " + bounds_of(a) + ", and the test " +
                                     bounds_of(b));
            return std::move(result_);
        }
        if (const std::string mismatch = reference_.color_space_mismatch(test_); !mismatch.empty())
            result_.faults.push_back(mismatch);
        std::vector<std::string> layers = chosen_layers();
        std::erase_if(layers, [&](const std::string& layer) { return !is_comparable(layer); });
        choose_method(layers.size());
        for (const std::string& layer : layers) {
            if (layer != "variance" || result_.method == Method::exact) compare_layer(layer);
        }
        if (result_.beauty() != nullptr) measure_flip();
        return std::move(result_);
    }

private:
    std::vector<std::string> chosen_layers() const {
        std::set<std::string> names;
        for (const Picture* picture : {&reference_, &test_}) {
            for (const auto& [name, channels] : picture->layers()) names.insert(name);
        }
        std::vector<std::string> layers(names.begin(), names.end());
        if (!options_.layers.empty()) {
            const std::vector<std::string_view> wanted = split(options_.layers, ",");
            for (const std::string_view name : wanted) {
                if (!names.contains(std::string(name)) ||
                    (name == "variance" && wanted.size() == 1 && !options_.is_exact))
                    throw InputError({"--layers"}, "there is nothing to compare in " +
                                                       in_quotes(name) + "; the layers are " +
                                                       join(layers));
            }
            layers.assign(wanted.begin(), wanted.end());
        }
        std::stable_partition(layers.begin(), layers.end(),
                              [](const std::string& name) { return name == Picture::beauty; });
        return layers;
    }

    /// Notes why not.
    bool is_comparable(const std::string& layer) {
        const size_t known = result_.faults.size();
        for (const auto& [role, picture] :
             {std::pair("the reference", &reference_), {"the test", &test_}}) {
            if (!picture->has(layer)) {
                result_.faults.push_back(role + (" has no layer " + in_quotes(layer)));
            } else if (const std::string fault = non_finite_values(*picture, layer);
                       !fault.empty()) {
                result_.faults.push_back(role + fault);
            }
        }
        if (result_.faults.size() == known &&
            reference_.layers().at(layer) != test_.layers().at(layer)) {
            result_.faults.push_back("the reference has the channels " +
                                     join(reference_.layers().at(layer)) + ", and the test " +
                                     join(test_.layers().at(layer)));
        }
        return result_.faults.size() == known;
    }

    static std::string non_finite_values(const Picture& picture, const std::string& layer) {
        const Image image = with_channels(picture.image(), picture.layers().at(layer));
        const auto is_broken = [](float value) { return !std::isfinite(value); };
        const size_t count = std::ranges::count_if(image.values, is_broken);
        if (count == 0) return "";
        const size_t first =
            (std::ranges::find_if(image.values, is_broken) - image.values.begin()) /
            image.channels.size();
        return " has a NaN or an infinity in " + counted(count, "value") + " of " +
               in_quotes(layer) + ", first at " +
               std::to_string(image.window.x + int(first % image.window.width)) + "," +
               std::to_string(image.window.y + int(first / image.window.width));
    }

    void choose_method(size_t layer_count) {
        const auto knows_noise = [](const Picture& picture) {
            return picture.has("variance") && non_finite_values(picture, "variance").empty();
        };
        if (options_.is_exact) {
            result_.method_note = "Compared bit for bit.";
        } else if (knows_noise(reference_) && knows_noise(test_) && !options_.threshold) {
            result_.method = Method::statistical;
            result_.method_note = "Tested against the noise in the variance layers.";
            result_.has_few_samples = std::min(reference_.samples(), test_.samples()) < 16;
            if (result_.has_few_samples)
                result_.method_note +=
                    " Below 16 samples that is so uncertain that large changes can pass.";
            noise_test_ = {{reference_.colors("variance"), reference_.samples()},
                           {test_.colors("variance"), test_.samples()},
                           false_alarm_rate / double(std::max<size_t>(layer_count, 1))};
        } else {
            result_.method = Method::thresholds;
            result_.method_note = "Compared by a threshold: a pixel may differ by " +
                                  format_rounded(100 * threshold()) +
                                  "% of its value, or of 0.1 if it is darker.";
            if (!options_.threshold)
                result_.method_note +=
                    " To tell noise from change, render both images with --aov variance.";
        }
    }

    float threshold() const { return options_.threshold.value_or(usual_threshold); }

    void compare_layer(const std::string& layer) {
        const Image a = reference_.layer(layer), b = test_.layer(layer);
        LayerComparison& compared =
            result_.layers.emplace_back(LayerComparison{layer, measure(a, b)});
        std::optional<Change> change;
        if (result_.method == Method::exact) {
            const std::vector<std::string>& channels = reference_.layers().at(layer);
            change = find_other_bits(with_channels(reference_.image(), channels),
                                     with_channels(test_.image(), channels));
        } else if (!noise_test_) {
            const float one_code = reference_.is_for_screen() && threshold() > 0 ? 1.F / 255 : 0;
            change = find_pixels_beyond(a, b, threshold(), one_code);
        } else if (layer == "Z" || layer == "P" || layer == "uv") {
            // These have no noise, though rounding may put a few pixels across an edge.
            change = find_pixels_beyond(a, b, threshold(), 0, a.window.pixel_count() / 2000 + 1);
        } else if (compared.measures.rmse > 0) {
            compared.changes = find_changes_beyond_noise(layer, a, b);
        }
        if (change) compared.changes = {*change};
    }

    std::vector<Change> find_changes_beyond_noise(const std::string& layer, Image a,
                                                  Image b) const {
        const bool is_denoised = reference_.has(noisy_layer) || test_.has(noisy_layer);
        if (is_denoised && (layer == Picture::beauty || set_of(layer)))
            return noise_test_->find_in_denoised(a, b);
        if (layer == Picture::beauty || layer == noisy_layer)
            return noise_test_->find_in_beauty(a, b);
        if (layer.starts_with(shadow_group_prefix) && reference_.samples() != test_.samples()) {
            // Its alpha is a ratio, whose mean depends on the number of samples.
            const std::vector<std::string> colors(
                a.channels.begin(), a.channels.begin() + std::min<int>(3, int(a.channels.size())));
            a = with_channels(a, colors);
            b = with_channels(b, colors);
        }
        return noise_test_->find_in_layer(a, b);
    }

    void measure_flip() {
        const auto mean_of = [](const std::vector<float>& map) {
            return std::reduce(map.begin(), map.end(), 0.0) / double(map.size());
        };
        const Image a = reference_.colors(Picture::beauty), b = test_.colors(Picture::beauty);
        result_.flip_map.resize(a.window.pixel_count());
        if (a.values == b.values) return;
        result_.flip_map = flip_ldr(a, b);
        result_.flip_ldr = mean_of(result_.flip_map);
        if (!reference_.is_for_screen()) result_.flip_map = flip_hdr(a, b);
        result_.flip = mean_of(result_.flip_map);
    }

    const Picture &reference_, &test_;
    const ComparisonOptions& options_;
    std::optional<NoiseTest> noise_test_;
    Comparison result_;
};

}  // namespace

void check_comparison_options(const ComparisonOptions& options) {
    if (!options.layers.empty() && split(options.layers, ",").empty())
        throw InputError({"--layers"}, "it names no layer");
    if (!options.threshold) return;
    if (options.is_exact)
        throw InputError({"--threshold"}, "--exact allows no difference; give one of the two");
    if (!(*options.threshold >= 0 && std::isfinite(*options.threshold)))
        throw InputError({"--threshold"}, "expected 0 or more, such as 0.05");
}

bool Comparison::is_same() const {
    return faults.empty() && std::ranges::all_of(layers, [](const LayerComparison& layer) {
               return layer.changes.empty();
           });
}

const LayerComparison* Comparison::beauty() const {
    return !layers.empty() && layers.front().name == Picture::beauty ? &layers.front() : nullptr;
}

Comparison compare(const Picture& reference, const Picture& test,
                   const ComparisonOptions& options) {
    return Comparer(reference, test, options).compare();
}

Comparison compare(const Context& context, const Image& reference, const Image& test,
                   const ComparisonOptions& options) {
    check_comparison_options(options);
    check_image(reference);
    check_image(test);
    return context.evaluate([&] {
        return compare(Picture("the reference", reference), Picture("the test", test), options);
    });
}

Comparison compare_files(const Context& context, const std::string& reference,
                         const std::string& test, const ComparisonOptions& options) {
    check_comparison_options(options);
    return context.evaluate([&] { return compare(Picture(reference), Picture(test), options); });
}

}  // namespace scrim
