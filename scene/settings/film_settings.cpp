#include "scene/settings/film_settings.h"

#include "core/io/text.h"
#include "core/plugin/parameters.h"

namespace scrim {
namespace {

void read_windows(Parameters& in, FilmSettings& film) {
    constexpr Range side{1, max_film_side};
    constexpr Range offset{0, max_film_side};
    film.frame.width = in.integer("width", film.frame.width, side, "In pixels.");
    film.frame.height = in.integer("height", film.frame.height, side, "In pixels.");
    film.crop.x = in.integer("crop_offset_x", 0, offset, "The left edge of the part to render.");
    film.crop.y = in.integer("crop_offset_y", 0, offset, "Its top edge.");
    film.crop.width = in.optional_integer("crop_width", side, "Its width; by default, to the edge.")
                          .value_or(film.frame.width - film.crop.x);
    film.crop.height =
        in.optional_integer("crop_height", side, "Its height; by default, to the edge.")
            .value_or(film.frame.height - film.crop.y);
    const auto check = [&](const char* offset_name, const char* size_name, int start, int size,
                           int whole) {
        if (size < 1 || start + size > whole)
            in.fail(start >= whole ? offset_name : size_name,
                    "gives a crop window that leaves the frame");
    };
    check("crop_offset_x", "crop_width", film.crop.x, film.crop.width, film.frame.width);
    check("crop_offset_y", "crop_height", film.crop.y, film.crop.height, film.frame.height);
}

std::shared_ptr<FilmSettings> read_film(Parameters& in, std::string_view usual_format) {
    auto film = std::make_shared<FilmSettings>();
    read_windows(in, *film);
    if (auto filter = in.child<PixelFilter>("rfilter", "By default `gaussian`."))
        film->filter = std::move(filter);
    const int format = in.choice("pixel_format", "rgb",
                                 {"rgb", "rgba", "luminance", "luminance_alpha", "xyz", "xyza"},
                                 "The channels of the image.");
    film->channels = FilmSettings::Channels(format / 2);
    film->has_alpha = format % 2 == 1;
    const std::string file_format = lowercase(
        in.text("file_format", usual_format,
                "Scrim goes by the output's extension, and says so if this differs from the "
                "default."));
    if ((file_format == "exr" ? "openexr" : file_format) != usual_format) {
        in.warn("file_format", "is not followed; choose the format with -o and an extension");
    }
    in.ignore("sample_border", "Pixels at the edge always get their whole filter.");
    return film;
}

ObjectPtr make_hdr_film(Parameters& in) {
    const auto film = read_film(in, "openexr");
    const int format = in.choice("component_format", "float16", {"float16", "float32", "uint32"},
                                 "The precision of an EXR. `uint32` is written as `float32`.");
    if (format == 2) in.warn("component_format", R"(is taken as "float32")");
    film->output.precision = Precision(std::min(format, 1));
    in.ignore("compensate", "Samples are summed in double precision.");
    return film;
}

ObjectPtr make_ldr_film(Parameters& in) {
    const auto film = read_film(in, "png");
    Display& display = film->output.display;
    display.gamma =
        in.number("gamma", display.gamma, {-1, infinity}, "The display's gamma. -1 means sRGB.");
    display.exposure = in.number("exposure", display.exposure, {-100, 100},
                                 "Stops of brightening, for the `gamma` method.");
    display.tone_map = in.choice<Display::ToneMap>("tonemap_method", {"gamma", "reinhard"},
                                                   "How highlights are brought into range.");
    display.key = in.number("key", display.key, {0, 1, true},
                            "For `reinhard`: the grey that the average becomes.");
    display.burn = in.number("burn", display.burn, unit_range,
                             "For `reinhard`: how much highlights may burn out.");
    const bool is_reinhard = display.tone_map == Display::ToneMap::reinhard;
    if (is_reinhard) display.exposure = 0;  // It sets its own.
    in.note_idle(is_reinhard ? std::vector<std::string>{"exposure"}
                             : std::vector<std::string>{"key", "burn"},
                 "of its method");
    if (display.gamma <= 0 && display.gamma != -1)
        in.fail("gamma", "must be above 0, or -1 for sRGB");
    return film;
}

const Plugin hdr_film{"film", "hdrfilm", "The size and channels of the picture.", make_hdr_film};
const Plugin ldr_film{"film", "ldrfilm",
                      "The same, with a tone curve for PNG, JPEG and TIFF. An EXR stays linear.",
                      make_ldr_film};

}  // namespace

PluginList film_plugins() { return {&hdr_film, &ldr_film}; }

}  // namespace scrim
