#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfOpaqueAttribute.h>
#include <ImfOutputFile.h>
#include <ImfStandardAttributes.h>
#include <ImfStdIO.h>
#include <ImfThreading.h>
#include <ImfVersion.h>

#include <cstring>
#include <fstream>
#include <memory>

#include "core/image/exr_header.h"
#include "core/image/formats.h"
#include "core/io/file.h"
#include "core/io/text.h"

namespace scrim {
namespace {

/// OpenEXR would cut a longer one short without a word.
const std::string& checked_name(const std::string& name) {
    if (name.size() > Imf::Name::MAX_LENGTH)
        throw std::runtime_error("the name " + in_quotes(name) + " has more than 255 bytes");
    return name;
}

template <class T>
Imf::TypedAttribute<T> to_exr(const T& value) {
    return Imf::TypedAttribute<T>(value);
}

Imf::M44fAttribute to_exr(const std::array<float, 16>& rows) {
    Imath::M44f matrix;
    std::memcpy(matrix.getValue(), rows.data(), sizeof rows);
    return {matrix};
}

std::unique_ptr<Imf::Attribute> to_exr(const OpaqueAttribute& opaque) {
    const char* type = opaque.type.c_str();
    std::unique_ptr<Imf::Attribute> attribute(Imf::Attribute::knownType(type)
                                                  ? Imf::Attribute::newAttribute(type)
                                                  : new Imf::OpaqueAttribute(type));
    Imf::StdISStream bytes;
    bytes.str(opaque.bytes);
    attribute->readValueFrom(bytes, int(opaque.bytes.size()), Imf::EXR_VERSION);
    return attribute;
}

std::string prefix_of(const std::string& channel) {
    return channel.substr(0, channel.rfind('.') + 1);
}

/// The layers with a value that half cannot hold. They are stored as floats, so that sums still
/// hold.
std::set<std::string> layers_beyond_half(const Image& image) {
    std::vector<float> largest(image.channels.size());
    for (size_t index = 0; index < image.window.pixel_count(); ++index) {
        for (size_t channel = 0; channel < largest.size(); ++channel)
            largest[channel] = std::max(largest[channel], std::abs(image.pixel(index)[channel]));
    }
    std::set<std::string> layers;
    for (size_t channel = 0; channel < largest.size(); ++channel) {
        if (largest[channel] > float(HALF_MAX) &&
            !image.exact_channels.contains(image.channels[channel]))
            layers.insert(prefix_of(image.channels[channel]));
    }
    return layers;
}

void write_strip(Imf::OutputFile& file, const Image& image, int first_row, int rows) {
    const size_t channels = image.channels.size();
    const float* floats = image.pixel(size_t(first_row) * image.window.width);
    std::vector<half> halves(size_t(rows) * image.window.width * channels);
    std::copy_n(floats, halves.size(), halves.begin());

    const Imath::Box2i box =
        to_box({image.window.x, image.window.y + first_row, image.window.width, rows});
    Imf::FrameBuffer strip;
    for (size_t channel = 0; channel < channels; ++channel) {
        const std::string& name = image.channels[channel];
        const Imf::PixelType type = file.header().channels()[name].type;
        const auto slice = [&](const auto* first) {
            const size_t pixel_bytes = channels * sizeof *first;
            return Imf::Slice::Make(type, first, box, pixel_bytes,
                                    pixel_bytes * image.window.width);
        };
        strip.insert(name, type == Imf::HALF ? slice(&halves[channel]) : slice(floats + channel));
    }
    file.setFrameBuffer(strip);
    file.writePixels(rows);
}

/// In strips, so that a frame with many layers is not held a second time as halves.
void write_pixels(Imf::OutputFile& file, const Image& image) {
    constexpr int rows_in_zip_block = 16;
    const int rows = 2 * rows_in_zip_block * std::max(Imf::globalThreadCount(), 1);
    for (int row = 0; row < image.window.height; row += rows)
        write_strip(file, image, row, std::min(rows, image.window.height - row));
}

}  // namespace

Imf::Header header_of(const Image& image, Precision precision) {
    Imf::Header header(to_box(image.frame), to_box(image.window));
    header.compression() = Imf::ZIP_COMPRESSION;
    const std::set<std::string> too_bright = layers_beyond_half(image);
    for (const std::string& name : image.channels) {
        if (header.channels().findChannel(checked_name(name)) != nullptr)
            throw std::runtime_error("two channels are named " + in_quotes(name));
        const bool is_half = precision == Precision::half && !image.exact_channels.contains(name) &&
                             !too_bright.contains(prefix_of(name));
        header.channels().insert(name, Imf::Channel(is_half ? Imf::HALF : Imf::FLOAT));
    }
    if (image.chromaticities) {
        const auto& [red, green, blue, white] = *image.chromaticities;
        Imf::addChromaticities(
            header, {{red.x, red.y}, {green.x, green.y}, {blue.x, blue.y}, {white.x, white.y}});
    }
    for (const auto& attribute : image.attributes) {
        const std::string& name = checked_name(attribute.first);
        std::visit([&](const auto& value) { header.insert(name, to_exr(value)); },
                   attribute.second);
    }
    for (const auto& [name, opaque] : image.opaque_attributes) header.insert(name, *to_exr(opaque));
    return header;
}

void set_exr_threads(int count) { Imf::setGlobalThreadCount(count > 1 ? std::min(count, 16) : 0); }

void replace_exr(const std::string& path, const std::function<void(Imf::OStream&)>& write) {
    replace_file(path, [&](const std::string& temporary) {
        // OpenEXR finishes the file in a destructor that hides errors, so the stream is ours to
        // check.
        std::ofstream file(temporary, std::ios::binary);
        {
            Imf::StdOFStream stream(file, path.c_str());
            write(stream);
        }
        file.close();
        if (!file) throw std::runtime_error("the disk may be full");
    });
}

void write_exr(const std::string& path, const Image& image, Precision precision) {
    replace_exr(path, [&](Imf::OStream& stream) {
        Imf::OutputFile exr(stream, header_of(image, precision));
        write_pixels(exr, image);
    });
}

}  // namespace scrim
