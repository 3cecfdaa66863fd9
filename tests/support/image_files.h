// Small image files, made from their specifications and not by Scrim's writers.
#pragma once

#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfMultiPartOutputFile.h>
#include <ImfOutputPart.h>
#include <ImfPartType.h>
#include <ImfStandardAttributes.h>
#include <ImfTiledOutputPart.h>
#include <zlib.h>

#include <functional>

#include "tests/support/workspace.h"

namespace scrim {

inline std::string big_endian(std::initializer_list<uint32_t> numbers, int size = 4) {
    std::string bytes;
    for (const uint32_t number : numbers) {
        for (int byte = size - 1; byte >= 0; --byte) bytes += char(number >> (8 * byte));
    }
    return bytes;
}

inline std::string octets(std::initializer_list<uint32_t> numbers) {
    return big_endian(numbers, 1);
}

inline std::string deflated(const std::string& bytes) {
    uLongf size = compressBound(bytes.size());
    std::string packed(size, '\0');
    compress(reinterpret_cast<Bytef*>(packed.data()), &size,
             reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
    return packed.substr(0, size);
}

inline std::string png_chunk(const std::string& type, const std::string& body) {
    const std::string checked = type + body;
    return big_endian({uint32_t(body.size())}) + checked +
           big_endian({uint32_t(
               crc32(0, reinterpret_cast<const Bytef*>(checked.data()), checked.size()))});
}

/// `type` is 0 for grey, 2 for RGB and 6 for RGBA.
inline std::string png_file(uint32_t width, const std::vector<std::string>& rows, uint32_t type,
                            const std::string& chunks = "", uint32_t depth = 8) {
    std::string filtered;
    for (const std::string& row : rows) filtered += '\0' + row;
    return "\x89PNG\r\n\x1a\n" +
           png_chunk("IHDR",
                     big_endian({width, uint32_t(rows.size())}) + octets({depth, type, 0, 0, 0})) +
           chunks + png_chunk("IDAT", deflated(filtered)) + png_chunk("IEND", "");
}

/// A TIFF file or an EXIF block whose tags each hold one short. `data` starts at byte 8.
inline std::string tiff_block(const std::map<uint32_t, uint32_t>& tags,
                              const std::string& data = "") {
    std::string bytes = "MM" + big_endian({42}, 2) + big_endian({uint32_t(8 + data.size())}) +
                        data + big_endian({uint32_t(tags.size())}, 2);
    for (const auto& [tag, value] : tags) bytes += big_endian({tag, 3, 0, 1, value, 0}, 2);
    return bytes + big_endian({0});
}

/// One part of an EXR, in floats. Each MIP level holds what `value` gives for it.
struct ExrFilePart {
    using Value = std::function<float(size_t channel, int x, int y, int level)>;

    ExrFilePart(int width, int height, std::vector<std::string> names, Value pixels)
        : header(width, height), channels(std::move(names)), value(std::move(pixels)) {
        header.setType(Imf::SCANLINEIMAGE);
        for (const std::string& name : channels) header.channels().insert(name, Imf::FLOAT);
    }

    /// Of one colour.
    ExrFilePart(std::vector<std::string> names, const std::vector<float>& color)
        : ExrFilePart(4, 4, std::move(names),
                      [color](size_t channel, int, int, int) { return color[channel]; }) {}

    ExrFilePart& tiled(Imf::LevelMode levels = Imf::ONE_LEVEL, int side = 32) {
        header.setType(Imf::TILEDIMAGE);
        header.setTileDescription(Imf::TileDescription(side, side, levels));
        return *this;
    }

    Imf::FrameBuffer buffer(const Imath::Box2i& box, int level,
                            std::vector<std::vector<float>>& planes) const {
        planes.assign(channels.size(), {});
        Imf::FrameBuffer pixels;
        for (size_t channel = 0; channel < channels.size(); ++channel) {
            for (int y = box.min.y; y <= box.max.y; ++y) {
                for (int x = box.min.x; x <= box.max.x; ++x)
                    planes[channel].push_back(value(channel, x, y, level));
            }
            pixels.insert(channels[channel],
                          Imf::Slice::Make(Imf::FLOAT, planes[channel].data(), box));
        }
        return pixels;
    }

    Imf::Header header;
    std::vector<std::string> channels;
    Value value;
};

inline void write_exr_parts(const std::string& path, const std::vector<ExrFilePart>& parts) {
    std::vector<Imf::Header> headers;
    headers.reserve(parts.size());
    for (const ExrFilePart& part : parts) headers.push_back(part.header);
    Imf::MultiPartOutputFile file(path.c_str(), headers.data(), int(headers.size()));
    std::vector<std::vector<float>> planes;
    for (int index = 0; index < std::ssize(parts); ++index) {
        const Imath::Box2i& box = headers[index].dataWindow();
        if (!headers[index].hasTileDescription()) {
            Imf::OutputPart rows(file, index);
            rows.setFrameBuffer(parts[index].buffer(box, 0, planes));
            rows.writePixels(box.size().y + 1);
            continue;
        }
        Imf::TiledOutputPart tiles(file, index);
        for (int level = 0; level < tiles.numLevels(); ++level) {
            tiles.setFrameBuffer(
                parts[index].buffer(tiles.dataWindowForLevel(level), level, planes));
            tiles.writeTiles(0, tiles.numXTiles(level) - 1, 0, tiles.numYTiles(level) - 1, level);
        }
    }
}

/// A texture of columns that are black or NaN. A file's own NaNs are repaired as it is read, so
/// these come of multiplying an overflow by zero.
inline std::string nan_texture(const Workspace& workspace, const std::string& name,
                               const std::vector<bool>& is_nan) {
    std::vector<float> greys;
    greys.reserve(is_nan.size());
    for (const bool overflows : is_nan) greys.push_back(overflows ? 1e30F : 0);
    workspace.write_exr("huge.exr", int(greys.size()), 1, greys);
    const std::string huge =
        plugin("texture", "bitmap", text("filename", "huge.exr") + text("filter_type", "nearest"));
    return "<texture type='scale' name='" + name + "'>" + number("scale", 0) +
           plugin("texture", "scale", number("scale", 1e30) + huge) + "</texture>";
}

}  // namespace scrim
