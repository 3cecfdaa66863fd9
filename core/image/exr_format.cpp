// An EXR as a picture: the main layer, over the display window.
#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfInputPart.h>
#include <ImfMultiPartInputFile.h>
#include <ImfPartType.h>
#include <ImfRgbaFile.h>
#include <ImfTiledInputPart.h>

#include <filesystem>

#include "core/color/working_space.h"
#include "core/image/exr_channels.h"
#include "core/image/exr_header.h"
#include "core/image/image_reader.h"
#include "core/io/text.h"

namespace scrim {
namespace {

ExrLayer main_layer_of(const Imf::MultiPartInputFile& file) {
    std::vector<ExrPart> parts(file.parts());
    for (int part = 0; part < file.parts(); ++part) {
        const Imf::Header& header = file.header(part);
        if (header.hasType() && Imf::isDeepData(header.type())) continue;
        if (header.hasName()) parts[part].name = header.name();
        for (auto entry = header.channels().begin(); entry != header.channels().end(); ++entry)
            parts[part].channels.emplace_back(entry.name());
    }
    if (std::ranges::all_of(parts, [](const ExrPart& part) { return part.channels.empty(); }))
        throw std::runtime_error("it is a deep EXR; flatten it first");
    return find_main_layer(parts);
}

std::string text_in(const Imf::Header& header, const char* name) {
    const auto* attribute = header.findTypedAttribute<Imf::StringAttribute>(name);
    return attribute != nullptr ? attribute->value() : "";
}

ColorTags exr_tags(const Imf::Header& header) {
    ColorTags tags{.primaries = chromaticities_in(header),
                   .space = text_in(header, color_space_attribute),
                   .is_from_scrim = text_in(header, "software").starts_with("Scrim")};
    // Such as "lin_ap1_scene". Blender saves even floats as "srgb_rec709_display".
    const std::string id = text_in(header, "colorInteropID");
    const std::vector<std::string_view> parts = split(id, "_");
    const std::map<std::string_view, std::optional<float>> curves{
        {"lin", std::nullopt}, {"srgb", srgb_gamma}, {"g18", 1.8F}, {"g22", 2.2F}, {"g24", 2.4F}};
    const std::map<std::string_view, Chromaticities> gamuts{{"rec709", rec709},
                                                            {"ap0", aces_ap0},
                                                            {"ap1", aces_ap1},
                                                            {"rec2020", rec2020},
                                                            {"p3d65", p3_d65}};
    if (parts.size() == 3 && curves.contains(parts[0]) && gamuts.contains(parts[1])) {
        tags.gamma = curves.at(parts[0]);
        tags.primaries = gamuts.at(parts[1]);
    }
    return tags;
}

class ExrReader final : public ImageReader {
public:
    explicit ExrReader(const std::string& path)
        : file_(path.c_str()), layer_(main_layer_of(file_)) {
        const Imf::Header& exr = file_.header(layer_.part);
        frame_ = to_window(exr.displayWindow());
        const Window data = to_window(exr.dataWindow());
        for (const Window& window : {data, frame_}) {
            if (!could_hold(std::filesystem::file_size(path), window.width, window.height,
                            most_flat_pixels))
                throw std::runtime_error(implausible_size(window.width, window.height));
        }
        if (!file_.partComplete(layer_.part)) throw std::runtime_error("it is cut off");
        header = {.width = frame_.width,
                  .height = frame_.height,
                  .channels = int(layer_.channels.size()),
                  .is_float = true,
                  .is_premultiplied = true,
                  .is_cube_map = Imf::hasEnvmap(exr) && Imf::envmap(exr) == Imf::ENVMAP_CUBE,
                  .pixel_aspect = exr.pixelAspectRatio(),
                  .tags = exr_tags(exr)};
        if (layer_.model == ExrLayer::Model::xyz) header.tags = {.primaries = cie_xyz};
        if (!layer_.warning.empty()) header.warnings.push_back(layer_.warning);
        if (layer_.model == ExrLayer::Model::luminance_chroma) {
            if (layer_.part > 0) throw std::runtime_error("only its first part may have chroma");
            chroma_ = std::make_unique<Imf::RgbaInputFile>(path.c_str(), layer_.name);
        }

        seeks_quickly = true;
        if (exr.hasTileDescription() && !chroma_)
            tile = {0, 0, int(exr.tileDescription().xSize), int(exr.tileDescription().ySize)};
        levels = {{0, 0, frame_.width, frame_.height}};
        data_window =
            overlap_of(levels[0], {data.x - frame_.x, data.y - frame_.y, data.width, data.height});
        if (is_tiled() && data == frame_) list_levels();
    }

    StoredImage read(int level, const Window& region) override {
        const Window wanted{frame_.x + region.x, frame_.y + region.y, region.width, region.height};
        const Window data =
            level == 0 ? to_window(file_.header(layer_.part).dataWindow())
                       : Window{frame_.x, frame_.y, levels[level].width, levels[level].height};
        StoredImage image{header};
        Window held = overlap_of(wanted, data);
        if (held.pixel_count() > 0 && is_tiled()) {
            held = read_tiles(level, held, data, image.floats);
        } else if (held.pixel_count() > 0) {
            held = {data.x, held.y, data.width, held.height};
            chroma_ ? read_chroma_rows(held, image.floats) : read_rows(held, image.floats);
        }
        return reframed(std::move(image), held, wanted);
    }

private:
    void list_levels() {
        const Imf::TiledInputPart part(file_, layer_.part);
        for (int level = 1; level < std::min(part.numXLevels(), part.numYLevels()); ++level)
            levels.push_back({0, 0, part.levelWidth(level), part.levelHeight(level)});
    }

    Imf::FrameBuffer buffer_for(const Window& window, std::vector<float>& values) const {
        if (window.pixel_count() > max_image_pixels)
            throw std::runtime_error(implausible_size(window.width, window.height));
        values.resize(window.pixel_count() * header.channels);
        const size_t pixel_bytes = header.channels * sizeof(float);
        Imf::FrameBuffer buffer;
        for (int channel = 0; channel < header.channels; ++channel) {
            if (layer_.channels[channel].empty()) continue;
            buffer.insert(layer_.channels[channel],
                          Imf::Slice::Make(Imf::FLOAT, &values[channel], to_box(window),
                                           pixel_bytes, pixel_bytes * window.width));
        }
        return buffer;
    }

    void read_rows(const Window& rows, std::vector<float>& values) {
        Imf::InputPart part(file_, layer_.part);
        part.setFrameBuffer(buffer_for(rows, values));
        part.readPixels(rows.y, rows.y + rows.height - 1);
    }

    /// OpenEXR has the filter that rebuilds the chroma.
    void read_chroma_rows(const Window& rows, std::vector<float>& values) {
        std::vector<Imf::Rgba> row(rows.width);
        chroma_->setFrameBuffer(row.data() - rows.x, 1, 0);
        for (int y = rows.y; y < rows.y + rows.height; ++y) {
            chroma_->readPixels(y);
            for (const Imf::Rgba& pixel : row) {
                const std::array<float, 4> rgba{pixel.r, pixel.g, pixel.b, pixel.a};
                values.insert(values.end(), rgba.begin(), rgba.begin() + header.channels);
            }
        }
    }

    Window read_tiles(int level, const Window& region, const Window& data,
                      std::vector<float>& values) {
        Imf::TiledInputPart part(file_, layer_.part);
        const Window held = whole_tiles(region, data, tile);
        const int x = held.x - data.x, y = held.y - data.y;
        part.setFrameBuffer(buffer_for(held, values));
        part.readTiles(x / tile.width, (x + held.width - 1) / tile.width, y / tile.height,
                       (y + held.height - 1) / tile.height, level, level);
        return held;
    }

    Imf::MultiPartInputFile file_;
    ExrLayer layer_;
    Window frame_;
    std::unique_ptr<Imf::RgbaInputFile> chroma_;
};

}  // namespace

std::unique_ptr<ImageReader> open_exr(const std::string& path) {
    return std::make_unique<ExrReader>(path);
}

}  // namespace scrim
