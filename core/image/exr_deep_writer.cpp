#include <ImfChannelList.h>
#include <ImfDeepFrameBuffer.h>
#include <ImfDeepScanLineOutputFile.h>
#include <ImfPartType.h>

#include <numeric>

#include "core/image/exr_header.h"
#include "core/io/file.h"
#include "scrim/deep_image.h"

namespace scrim {
namespace {

constexpr std::array deep_channels{"Z", "ZBack", "R", "G", "B", "A"};  // As in a `DeepSample`.

void write_deep_rows(Imf::DeepScanLineOutputFile& file, const DeepImage& image) {
    const Window& window = image.window;
    std::vector<std::array<const float*, deep_channels.size()>> starts(window.width);
    std::vector<uint32_t> counts(window.width);

    // With no stride between rows, one row's buffers serve them all.
    const auto base_of = [&](auto* first, size_t stride) {
        return reinterpret_cast<char*>(first) - ptrdiff_t(stride) * window.x;
    };
    Imf::DeepFrameBuffer buffer;
    buffer.insertSampleCountSlice(
        {Imf::UINT, base_of(counts.data(), sizeof counts[0]), sizeof counts[0], 0});
    for (size_t channel = 0; channel < deep_channels.size(); ++channel)
        buffer.insert(deep_channels[channel],
                      Imf::DeepSlice(Imf::FLOAT, base_of(&starts[0][channel], sizeof starts[0]),
                                     sizeof starts[0], 0, sizeof(DeepSample)));
    file.setFrameBuffer(buffer);

    static const DeepSample nothing{};
    for (size_t pixel = 0, sample = 0; pixel < window.pixel_count();) {
        for (int column = 0; column < window.width; ++column) {
            counts[column] = image.sample_counts[pixel++];
            const DeepSample& first = counts[column] > 0 ? image.samples[sample] : nothing;
            starts[column] = {&first.front, &first.back, &first.r,
                              &first.g,     &first.b,    &first.alpha};
            sample += counts[column];
        }
        file.writePixels(1);
    }
}

}  // namespace

void write_deep_image(const std::string& path, const DeepImage& image) {
    if (extension_of(path) != ".exr") throw InputError({path}, "a deep image is an .exr");
    const std::vector<uint32_t>& counts = image.sample_counts;
    if (counts.empty() || counts.size() != image.window.pixel_count() ||
        std::accumulate(counts.begin(), counts.end(), size_t{0}) != image.samples.size())
        throw InputError({path}, "the deep image's counts do not fit its window and samples",
                         Code::bad_value);
    Imf::Header header = header_of({.frame = image.frame,
                                    .attributes = image.attributes,
                                    .chromaticities = image.chromaticities},
                                   Precision::single);
    header.dataWindow() = to_box(image.window);
    header.setType(Imf::DEEPSCANLINE);
    header.compression() = Imf::ZIPS_COMPRESSION;
    Imf::addDeepImageState(header, Imf::DIS_TIDY);
    for (const char* name : deep_channels) header.channels().insert(name, Imf::Channel(Imf::FLOAT));
    replace_exr(path, [&](Imf::OStream& stream) {
        Imf::DeepScanLineOutputFile file(stream, header);
        write_deep_rows(file, image);
    });
}

}  // namespace scrim
