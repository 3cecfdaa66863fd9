#include "apps/diff/report_page.h"

#include "apps/diff/verdict.h"
#include "apps/pages/viewer.h"

namespace scrim {
namespace {

/// A browser must still open the page. What differs is worth more room than what does not.
bool has_room(const Page& page, bool differs) {
    return page.size() < (differs ? 400 : 40) * size_t{1'000'000};
}

}  // namespace

nlohmann::json ReportPage::add_layer(const Picture& picture, const std::string& layer) {
    if (!picture.has(layer)) return nullptr;
    const Image colors = picture.colors(layer);
    shown_.chromaticities = colors.chromaticities;
    return page_.add_picture(colors);
}

void ReportPage::add(const std::string& name, const Picture& reference, const Picture& test,
                     const Comparison& comparison) {
    nlohmann::json layers = json_of(comparison)["layers"];
    if (comparison.beauty() == nullptr &&
        (reference.has(Picture::beauty) || test.has(Picture::beauty)))
        layers.insert(layers.begin(), nlohmann::json{{"name", Picture::beauty},
                                                     {"same", false},
                                                     {"changes", nlohmann::json::array()}});
    for (nlohmann::json& layer : layers) {
        const bool is_beauty = layer["name"] == Picture::beauty;
        if (!has_room(page_, is_beauty ? !comparison.is_same() : !layer["same"])) continue;
        layer["a"] = add_layer(reference, layer["name"]);
        layer["b"] = layer["rmse"] == 0 ? layer["a"] : add_layer(test, layer["name"]);
        if (is_beauty && !comparison.flip_map.empty())
            layer["flip"] = page_.add_plane(
                {.window = test.image().window, .channels = {"Y"}, .values = comparison.flip_map},
                0);
    }
    cases_.push_back({{"name", name},
                      {"status", comparison.is_same() ? "same" : "different"},
                      {"faults", comparison.faults},
                      {"notes", {measures_of(comparison), comparison.method_note}},
                      {"layers", layers}});
}

void ReportPage::add(const std::string& name, const std::string& status, const std::string& message,
                     const Picture* test) {
    nlohmann::json entry{{"name", name},
                         {"status", status},
                         {"faults", nlohmann::json::array()},
                         {"notes", {message}},
                         {"layers", nlohmann::json::array()}};
    if (test != nullptr && has_room(page_, false)) {
        entry["layers"].push_back({{"name", Picture::beauty},
                                   {"same", true},
                                   {"changes", nlohmann::json::array()},
                                   {"b", add_layer(*test, Picture::beauty)}});
    }
    cases_.push_back(entry);
}

void ReportPage::write(const std::string& path, const std::string& title,
                       const ColorConfig& config) {
    shown_.window = {0, 0, 1, 1};
    const nlohmann::json data{{"title", title},
                              {"cases", cases_},
                              {"viewer", viewer_settings(page_, shown_, {}, config)}};
    page_.write(path,
                {"viewer.css", "viewer.html", "views.js", "viewer.js", "compare.css",
                 "compare.html", "compare.js", "report.css", "report.html", "report.js"},
                data);
}

}  // namespace scrim
