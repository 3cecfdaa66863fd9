#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfOutputFile.h>
#include <ImfStdIO.h>

#include <algorithm>
#include <fstream>

#include "core/image/formats.h"
#include "core/io/file.h"

namespace scrim {
namespace {

Imath::Box2i to_box(const Window& window) {
    return {{window.x, window.y}, {window.x + window.width - 1, window.y + window.height - 1}};
}

void write_pixels(Imf::OStream& stream, const Image& image, Precision precision) {
    const bool is_half = precision == Precision::half;
    std::vector<half> halves(is_half ? image.values.size() : 0);
    for (size_t i = 0; i < halves.size(); ++i) {
        halves[i] = std::clamp(image.values[i], -float(HALF_MAX), float(HALF_MAX));
    }

    Imf::Header header(to_box(image.frame), to_box(image.window));
    header.compression() = Imf::ZIP_COMPRESSION;
    Imf::FrameBuffer pixels;
    const Imf::PixelType type = is_half ? Imf::HALF : Imf::FLOAT;
    const size_t pixel_bytes = image.channels.size() * (is_half ? sizeof(half) : sizeof(float));
    for (size_t channel = 0; channel < image.channels.size(); ++channel) {
        const void* first =
            is_half ? static_cast<const void*>(&halves[channel]) : &image.values[channel];
        header.channels().insert(image.channels[channel], Imf::Channel(type));
        pixels.insert(image.channels[channel],
                      Imf::Slice::Make(type, first, header.dataWindow(), pixel_bytes,
                                       pixel_bytes * image.window.width));
    }
    Imf::OutputFile file(stream, header);
    file.setFrameBuffer(pixels);
    file.writePixels(image.window.height);
}

}  // namespace

void write_exr(const std::string& path, const Image& image, Precision precision) {
    replace_file(path, [&](const std::string& temporary) {
        // OpenEXR finishes the file in a destructor that hides errors, so the stream is ours to
        // check.
        std::ofstream file(temporary, std::ios::binary);
        Imf::StdOFStream stream(file, path.c_str());
        write_pixels(stream, image, precision);
        file.close();
        if (!file) throw std::runtime_error("the disk may be full");
    });
}

}  // namespace scrim
