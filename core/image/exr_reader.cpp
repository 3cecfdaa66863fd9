#include <IexBaseExc.h>
#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfInputPart.h>
#include <ImfMultiPartInputFile.h>
#include <ImfPartType.h>
#include <ImfStdIO.h>
#include <ImfVersion.h>

#include <cstring>
#include <filesystem>
#include <fstream>

#include "core/image/exr_header.h"
#include "core/image/formats.h"
#include "core/io/text.h"
#include "core/runtime/diagnostics.h"

namespace scrim {
namespace {

/// These say how one file is laid out, or what `Image` has a member for.
bool is_structural(const std::string& attribute) {
    static const std::set<std::string> names{"channels",    "chromaticities", "chunkCount",
                                             "compression", "dataWindow",     "displayWindow",
                                             "lineOrder",   "tiles",          "type"};
    return names.contains(attribute);
}

template <class T>
const T* value_as(const Imf::Attribute& attribute) {
    const auto* typed = dynamic_cast<const Imf::TypedAttribute<T>*>(&attribute);
    return typed != nullptr ? &typed->value() : nullptr;
}

void keep_attribute(const std::string& name, const Imf::Attribute& attribute, Image& image) {
    if (const auto* text = value_as<std::string>(attribute)) {
        image.attributes[name] = *text;
    } else if (const auto* integer = value_as<int>(attribute)) {
        image.attributes[name] = *integer;
    } else if (const auto* number = value_as<float>(attribute)) {
        image.attributes[name] = *number;
    } else if (const auto* matrix = value_as<Imath::M44f>(attribute)) {
        std::array<float, 16> rows{};
        std::memcpy(rows.data(), matrix->getValue(), sizeof rows);
        image.attributes[name] = rows;
    } else {
        Imf::StdOSStream bytes;
        attribute.writeValueTo(bytes, Imf::EXR_VERSION);
        image.opaque_attributes[name] = {attribute.typeName(), bytes.str()};
    }
}

/// All but the pixels.
Image describe_exr(const std::string& path, const Imf::Header& header) {
    if (header.hasType() && Imf::isDeepData(header.type()))
        throw InputError({path}, "this is a deep EXR; flatten it first");
    Image image{.frame = to_window(header.displayWindow()),
                .window = to_window(header.dataWindow()),
                .chromaticities = chromaticities_in(header)};
    if (!is_plausible_size(image.window.width, image.window.height,
                           std::filesystem::file_size(path)))
        throw InputError({path}, implausible_size(image.window.width, image.window.height));
    for (auto entry = header.channels().begin(); entry != header.channels().end(); ++entry) {
        const Imf::Channel& channel = entry.channel();
        if (channel.type == Imf::UINT || channel.xSampling != 1 || channel.ySampling != 1) {
            throw InputError({path}, "the channel " + in_quotes(entry.name()) +
                                         " must hold a half or a float for every pixel");
        }
        image.channels.emplace_back(entry.name());
        if (channel.type == Imf::FLOAT) image.exact_channels.insert(entry.name());
    }
    for (auto entry = header.begin(); entry != header.end(); ++entry) {
        if (!is_structural(entry.name())) keep_attribute(entry.name(), entry.attribute(), image);
    }
    return image;
}

void read_pixels(Imf::InputPart part, Image& image) {
    image.values.resize(image.window.pixel_count() * image.channels.size());
    const Imath::Box2i& box = part.header().dataWindow();
    const size_t pixel_bytes = image.channels.size() * sizeof(float);
    Imf::FrameBuffer pixels;
    for (size_t channel = 0; channel < image.channels.size(); ++channel) {
        pixels.insert(image.channels[channel],
                      Imf::Slice::Make(Imf::FLOAT, &image.values[channel], box, pixel_bytes,
                                       pixel_bytes * image.window.width));
    }
    part.setFrameBuffer(pixels);
    part.readPixels(box.min.y, box.max.y);
}

void check_is_exr(const std::string& path) {
    std::ifstream file(path, std::ios::binary);
    std::array<char, 4> magic{};
    file.read(magic.data(), magic.size());
    if (!file && !file.eof())
        throw InputError({path}, std::string("cannot read the file: ") + std::strerror(errno));
    if (!Imf::isImfMagic(magic.data())) throw InputError({path}, "this is not an EXR file");
}

}  // namespace

Image read_exr(const std::string& path) {
    check_is_exr(path);
    try {
        Imf::MultiPartInputFile file(path.c_str());
        if (file.parts() > 1) {
            throw InputError({path}, "this EXR has " + std::to_string(file.parts()) +
                                         " parts; join them into one first");
        }
        Image image = describe_exr(path, file.header(0));
        read_pixels({file, 0}, image);
        return image;
    } catch (const Iex::BaseExc& error) {
        throw InputError({path}, std::string("the EXR is cut off or damaged: ") + error.what());
    }
}

}  // namespace scrim
