#include "apps/session/shard_file.h"

#include "apps/comp/color_layers.h"
#include "apps/session/fingerprint.h"
#include "apps/session/setting_text.h"
#include "core/io/text.h"
#include "integrator/aov/variance.h"

namespace scrim {
namespace {

constexpr int shard_version = 1;
const std::string shard_prefix = "scrim/shard/";

/// As in `LoneVariance`.
using LoneValues = std::array<float, 6>;
const std::array<std::string, 6> lone_channels{"variance.R",  "variance.G",    "variance.B",
                                               "spread.runs", "spread.halves", "spread.pairs"};

std::array<size_t, 6> lone_places(const Image& image) {
    std::array<size_t, 6> places{};
    std::ranges::transform(lone_channels, places.begin(), [&](const std::string& name) {
        return image.find_channel(name).value();
    });
    return places;
}

void put_lone_variances(const Film& film, Image& image) {
    std::vector<std::string> channels = image.channels;
    channels.insert(channels.end(), lone_channels.begin() + 3, lone_channels.end());
    image = with_channels(image, channels);
    const auto places = lone_places(image);
    const std::vector<LoneVariance> pixels = lone_variances(film);
    for (size_t pixel = 0; pixel < pixels.size(); ++pixel) {
        const auto values = std::bit_cast<LoneValues>(pixels[pixel]);
        for (size_t index = 0; index < places.size(); ++index)
            image.pixel(pixel)[places[index]] = values[index];
    }
}

void pool_lone_variances(Image& image) {
    const auto places = lone_places(image);
    std::vector<LoneVariance> pixels(image.window.pixel_count());
    for (size_t pixel = 0; pixel < pixels.size(); ++pixel) {
        LoneValues values{};
        for (size_t index = 0; index < places.size(); ++index)
            values[index] = image.pixel(pixel)[places[index]];
        pixels[pixel] = std::bit_cast<LoneVariance>(values);
    }
    const std::vector<Rgbf> variances = pooled_variances(pixels, image.window);
    for (size_t pixel = 0; pixel < pixels.size(); ++pixel)
        set_color(image, pixel, variances[pixel], {places[0], places[1], places[2]});
    std::vector<std::string> channels = image.channels;
    std::erase_if(channels, [](const std::string& name) { return name.starts_with("spread."); });
    image = with_channels(image, channels);
}

/// The two have the same window and channels.
void copy_blocks(const Image& from, const Shard& shard, Image& to) {
    for (const Window& block : tiles_of(from.window, FrameShard::block_side)) {
        if (!FrameShard{shard.index, shard.count}.owns(block, from.window)) continue;
        for (size_t pixel = 0; pixel < block.pixel_count(); ++pixel) {
            const size_t index = from.window.index_of(block, pixel);
            std::copy_n(from.pixel(index), from.channels.size(), to.pixel(index));
        }
    }
}

void put_display(const Display& display, Image& image) {
    image.attributes[shard_prefix + "exposure"] = display.exposure;
    image.attributes[shard_prefix + "gamma"] = display.gamma;
    image.attributes[shard_prefix + "isReinhard"] =
        int(display.tone_map == Display::ToneMap::reinhard);
    image.attributes[shard_prefix + "key"] = display.key;
    image.attributes[shard_prefix + "burn"] = display.burn;
}

struct ShardFile {
    std::string path;
    Image image;

    template <class T>
    T get(const std::string& name) const {
        const auto found = image.attributes.find(shard_prefix + name);
        if (found == image.attributes.end() || !std::holds_alternative<T>(found->second))
            throw InputError({path},
                             "it is not a shard; those come from `scrim render --shard I/N`");
        return std::get<T>(found->second);
    }

    Shard place() const { return parse_shard(get<std::string>("place")); }

    Display display() const {
        if (!image.attributes.contains(shard_prefix + "gamma")) return {};
        return {get<float>("exposure"), get<float>("gamma"),
                get<int>("isReinhard") != 0 ? Display::ToneMap::reinhard : Display::ToneMap::clip,
                get<float>("key"), get<float>("burn")};
    }
};

ShardFile read_shard(const std::string& path) {
    ShardFile shard{path, read_exr(path)};
    if (const int version = shard.get<int>("version"); version != shard_version)
        throw InputError({path}, "this shard has version " + std::to_string(version) +
                                     ", which a later Scrim wrote");
    if (shard.get<int>("isFinished") == 0)
        throw InputError({path}, "this shard is not finished; render it again with --resume");
    return shard;
}

void check_same_frame(const ShardFile& shard, const ShardFile& first) {
    const auto refuse = [&](const std::string& cause) {
        throw InputError({shard.path},
                         "it is not of the same frame as " + first.path + ": " + cause);
    };
    const auto fingerprint = shard.get<std::string>("recipe"),
               wanted = first.get<std::string>("recipe");
    if (const auto difference = fingerprint_difference(fingerprint, wanted)) refuse(*difference);
    if (shard.place().count != first.place().count)
        refuse("it is shard " + shard.get<std::string>("place"));
    if (shard.image.window != first.image.window || shard.image.channels != first.image.channels)
        refuse("its size or layers differ");
}

MergedFrame as_whole_frame(ShardFile joined) {
    OutputSettings output;
    output.precision = joined.get<int>("isHalf") != 0 ? Precision::half : Precision::single;
    output.display = joined.display();
    const auto exact = joined.get<std::string>("exactChannels");
    Image& image = joined.image;
    if (image.find_channel(lone_channels.back())) pool_lone_variances(image);
    image.exact_channels.clear();
    for (const std::string& name : image.channels) {
        if (exact.find("\n" + name + "\n") != std::string::npos) image.exact_channels.insert(name);
    }
    std::erase_if(image.attributes,
                  [](const auto& entry) { return entry.first.starts_with(shard_prefix); });
    return {std::move(image), output};
}

}  // namespace

Image shard_image(Image whole, const Film& film, const OutputSettings& output, const Shard& shard,
                  const std::string& fingerprint, bool is_finished) {
    if (whole.find_channel(lone_channels[0])) put_lone_variances(film, whole);
    Image image = whole;
    std::ranges::fill(image.values, 0.F);
    copy_blocks(whole, shard, image);
    const std::vector<std::string> exact(image.exact_channels.begin(), image.exact_channels.end());
    image.attributes[shard_prefix + "version"] = shard_version;
    image.attributes[shard_prefix + "place"] = text_of(shard);
    image.attributes[shard_prefix + "recipe"] = fingerprint;
    image.attributes[shard_prefix + "isFinished"] = int(is_finished);
    image.attributes[shard_prefix + "isHalf"] = int(output.precision == Precision::half);
    image.attributes[shard_prefix + "exactChannels"] = "\n" + join(exact, "\n") + "\n";
    put_display(output.display, image);
    image.exact_channels = {image.channels.begin(), image.channels.end()};
    return image;
}

bool is_shard(const Image& image) { return image.attributes.contains(shard_prefix + "version"); }

std::pair<MergedFrame, std::string> join_shards(const std::vector<std::string>& paths) {
    if (paths.empty()) throw InputError({"scrim merge"}, "name the shards to join");
    ShardFile joined = read_shard(paths[0]);
    const int count = joined.place().count;
    std::map<int, std::string> seen{{joined.place().index, paths[0]}};
    for (const std::string& path : std::span(paths).subspan(1)) {
        const ShardFile shard = read_shard(path);
        check_same_frame(shard, joined);
        if (const auto [earlier, is_new] = seen.emplace(shard.place().index, path); !is_new)
            throw InputError({path}, "shard " + shard.get<std::string>("place") +
                                         " was already given, as " + earlier->second);
        copy_blocks(shard.image, shard.place(), joined.image);
    }
    for (int index = 0; index < count; ++index) {
        if (!seen.contains(index))
            throw InputError({paths[0]}, "shard " + std::to_string(index) + "/" +
                                             std::to_string(count) + " of this frame is missing");
    }
    auto fingerprint = joined.get<std::string>("recipe");
    return {as_whole_frame(std::move(joined)), std::move(fingerprint)};
}

MergedFrame merge_shards(const std::vector<std::string>& paths) { return join_shards(paths).first; }

}  // namespace scrim
