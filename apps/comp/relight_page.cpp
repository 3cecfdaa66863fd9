#include "apps/comp/relight_page.h"

#include <nlohmann/json.hpp>

#include "apps/pages/page.h"
#include "apps/pages/viewer.h"
#include "core/runtime/diagnostics.h"

namespace scrim {

void write_relight_page(const std::string& path, const std::string& input, const Image& image,
                        const Grade& grade, const Display& display, const ColorConfig& config) {
    if (grade.layers.empty())
        throw InputError({input}, "it has no layers to relight; render with --aov light_groups");

    Page page;
    const auto add_planes = [&](const ColorChannels& channels) {
        return std::array{page.add_plane(image, channels[0]), page.add_plane(image, channels[1]),
                          page.add_plane(image, channels[2])};
    };
    nlohmann::json data{{"input", input},
                        {"set", name_of(grade.set)},
                        {"rounding", grade.rounding},
                        {"beauty", add_planes(grade.beauty)},
                        {"viewer", viewer_settings(page, image, display, config)}};
    if (const std::optional<size_t> alpha = image.find_channel("A"))
        data["alpha"] = page.add_plane(image, *alpha);
    for (const GradedLayer& layer : grade.layers) {
        data["layers"].push_back({{"name", gain_name(layer.name, image)},
                                  {"gain", layer.gain},
                                  {"planes", add_planes(layer.channels)}});
    }
    if (const std::optional<Grade> plate_grade = plate_grade_of(grade, image)) {
        nlohmann::json& prelit =
            data["prelit"] = {{"plate", add_planes(plate_grade->beauty)}, {"holder", -1}};
        if (const std::optional<size_t> coverage = image.find_channel("synthetic.A"))
            prelit["coverage"] = page.add_plane(image, *coverage);
        for (const GradedLayer& layer : plate_grade->layers) {
            if (layer.name == holder_of_hidden_plate(grade.set))
                prelit["holder"] = prelit["plateAovs"].size();
            prelit["plateAovs"].push_back(add_planes(layer.channels));
        }
    }
    page.write(path,
               {"viewer.css", "viewer.html", "views.js", "viewer.js",  //
                "relight.css", "relight.html", "mixer.js", "command.js", "fader.js", "relight.js"},
               data);
}

}  // namespace scrim
