#include <OpenImageIO/filesystem.h>
#include <OpenImageIO/imageio.h>

#include <algorithm>

#include "core/image/formats.h"
#include "core/io/file.h"

namespace scrim {
namespace {

std::string first_line(const std::string& text) { return text.substr(0, text.find('\n')); }

int leading_channels(const OIIO::ImageSpec& spec) {
    const int colors = spec.nchannels < 3 ? 1 : 3;
    return spec.nchannels == colors + 1 || spec.alpha_channel == colors ? colors + 1 : colors;
}

}  // namespace

StoredImage read_stored_image(const std::string& path) {
    OIIO::ImageSpec hints;
    hints["oiio:UnassociatedAlpha"] = 1;  // Keep the colour under transparent texels.
    const auto input = OIIO::ImageInput::open(path, &hints);
    if (!input) throw InputError({path}, "cannot read the image: " + first_line(OIIO::geterror()));

    const OIIO::ImageSpec& spec = input->spec();
    if (spec.image_pixels() == 0 || spec.image_pixels() > max_image_pixels || spec.depth > 1) {
        throw InputError({path}, "the image must be flat, with 1 to " +
                                     std::to_string(max_image_pixels) + " pixels");
    }
    StoredImage image{.width = spec.width,
                      .height = spec.height,
                      .channels = leading_channels(spec),
                      .is_float = spec.format.is_floating_point()};
    const auto read_into = [&]<class T>(std::vector<T>& values) {
        values.resize(spec.image_pixels() * image.channels);
        return input->read_image(0, 0, 0, image.channels, OIIO::BaseTypeFromC<T>::value,
                                 values.data());
    };
    const bool is_whole =
        spec.format == OIIO::TypeUInt8 ? read_into(image.bytes) : read_into(image.floats);
    if (!is_whole || input->has_error()) {
        throw InputError({path}, "cannot read the image: " + first_line(input->geterror()));
    }
    return image;
}

void write_display_image(const std::string& path, const Image& image) {
    OIIO::ImageSpec spec(image.window.width, image.window.height, int(image.channels.size()),
                         OIIO::TypeUInt8);
    spec.channelnames = image.channels;
    spec.alpha_channel = spec.channelindex("A");
    spec["oiio:ColorSpace"] = "sRGB";
    spec["oiio:UnassociatedAlpha"] = 1;
    spec["DateTime"] = "1970:01:01 00:00:00";  // Or TIFF stamps the time, and equal renders differ.
    if (extension_of(path).starts_with(".j")) {
        spec["Compression"] = "jpeg:95";
        spec["jpeg:subsampling"] = "4:4:4";
    }

    // Encoded in memory, because not every format's writer reports a full disk.
    OIIO::Filesystem::IOVecOutput encoded;
    const auto output = OIIO::ImageOutput::create(path, &encoded);
    if (!output || !output->open(path, spec) ||
        !output->write_image(OIIO::TypeFloat, image.values.data()) || !output->close()) {
        throw std::runtime_error(
            path + ": cannot write the image: " + (output ? output->geterror() : OIIO::geterror()));
    }
    write_file(path,
               {reinterpret_cast<const char*>(encoded.buffer().data()), encoded.buffer().size()});
}

}  // namespace scrim
