#include "apps/diff/verdict.h"

#include <nlohmann/json.hpp>

#include "core/io/text.h"

namespace scrim {
namespace {

std::string description_of(const Change& change) {
    const auto [x, y, width, height] = change.region;
    const double percent = 100 * (change.test / change.reference - 1);
    const std::string rise = !std::isfinite(percent) ? ""
                                                     : std::string(percent >= 0 ? " (+" : " (") +
                                                           format_rounded(percent) + "%)";
    return std::to_string(width) + "x" + std::to_string(height) + " at " + std::to_string(x) + "," +
           std::to_string(y) + ": " + change.channel + " went from " +
           format_rounded(change.reference, 4) + " to " + format_rounded(change.test, 4) + rise +
           "; " + change.evidence;
}

nlohmann::json json_of(const LayerComparison& layer) {
    nlohmann::json changes = nlohmann::json::array();
    for (const Change& change : layer.changes) {
        const auto [x, y, width, height] = change.region;
        changes.push_back({{"x", x},
                           {"y", y},
                           {"width", width},
                           {"height", height},
                           {"channel", change.channel},
                           {"reference", change.reference},
                           {"test", change.test},
                           {"description", description_of(change)}});
    }
    return {{"name", layer.name},          {"same", layer.changes.empty()},
            {"rmse", layer.measures.rmse}, {"relative_mse", layer.measures.relative_mse},
            {"psnr", layer.measures.psnr}, {"changes", changes}};
}

}  // namespace

std::vector<std::string> Comparison::findings() const {
    std::vector<std::string> lines = faults;
    for (const LayerComparison& layer : layers) {
        for (const Change& change : layer.changes)
            lines.push_back(layer.name + ", " + description_of(change));
    }
    return lines;
}

std::string measures_of(const Comparison& comparison) {
    if (comparison.beauty() == nullptr) return "";
    const auto [rmse, relative_mse, psnr] = comparison.beauty()->measures;
    return "RMSE " + format_rounded(rmse) + ", relative MSE " + format_rounded(relative_mse) +
           ", PSNR " + format_rounded(psnr) + " dB, FLIP " + format_rounded(comparison.flip) +
           (comparison.flip == comparison.flip_ldr
                ? ""
                : " (LDR " + format_rounded(comparison.flip_ldr) + ")");
}

nlohmann::json json_of(const Comparison& comparison) {
    nlohmann::json json{
        {"version", 1},
        {"same", comparison.is_same()},
        {"method", std::array{"statistical", "thresholds", "exact"}[size_t(comparison.method)]},
        {"faults", comparison.faults},
        {"layers", nlohmann::json::array()}};
    for (const LayerComparison& layer : comparison.layers) json["layers"].push_back(json_of(layer));
    const bool has_beauty = comparison.beauty() != nullptr;
    for (const char* key : {"rmse", "relative_mse", "psnr"})
        json[key] = has_beauty ? json["layers"][0][key] : nullptr;
    json["flip"] = has_beauty ? nlohmann::json(comparison.flip) : nullptr;
    json["flip_ldr"] = has_beauty ? nlohmann::json(comparison.flip_ldr) : nullptr;
    return json;
}

}  // namespace scrim
