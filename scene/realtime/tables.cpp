#include "scene/realtime/tables.h"

#include "bsdf/lobes/energy_tables.h"
#include "bsdf/lobes/fresnel.h"

namespace scrim {
namespace {

EnergyTables grey_tables(std::optional<float> roughness, float f0, TableCache& cache) {
    return {{{ggx_microfacets, roughness, 0}, Rgbf(std::min(f0, highest_f0)), Rgbf(0)}, cache};
}

Vec3 view_at(Float cosine) { return {complement(cosine), 0, cosine}; }

std::vector<float> by_root_of_cosine(int count, auto&& value) {
    std::vector<float> values(count);
    for (int node = 0; node < count; ++node)
        values[node] = value(view_at(square(node_position(node, count))))[0];
    return values;
}

RealTimeTables measure_tables() {
    constexpr int side = RealTimeTables::side;
    std::vector<float> facet_albedo, reflected, mean_reflected;
    const auto add_row = [](std::vector<float>& table, auto&& rest_at) {
        for (int first = 0; first < side; first += lane_count) {
            const Float rest = rest_at(Float(lane_index() + first) / (side - 1));
            for_each_lane(
                true, [&](int lane) { table.push_back(std::round(255 * (1 - rest[lane])) / 255); });
        }
    };
    TableCache cache;
    for (int layer = 0; layer < side; ++layer) {
        const EnergyTables tables = grey_tables(std::nullopt, node_position(layer, side), cache);
        const auto at = [&](Float roughness) { return tables.at(roughness, 0, Rgb(0), Rgb(0)); };
        add_row(mean_reflected, [&](Float roughness) { return at(roughness).mean().r; });
        for (int row = 0; row < side; ++row) {
            const Vec3 view = view_at(node_position(row, side));
            add_row(reflected, [&](Float roughness) { return at(roughness)(view).r; });
            if (layer == 0)
                add_row(facet_albedo, [&](Float roughness) { return at(roughness).surface(view); });
        }
    }
    return {{{side, side}, facet_albedo},
            {{side, side, side}, reflected},
            {{side, side}, mean_reflected}};
}

}  // namespace

const RealTimeTables& RealTimeTables::get() {
    static const RealTimeTables tables = measure_tables();
    return tables;
}

std::vector<float> lost_by_cosine(float roughness, int count) {
    TableCache cache;
    const EnergyTables tables = grey_tables(roughness, 0, cache);
    return by_root_of_cosine(count, tables.at(roughness, 0, Rgb(0), Rgb(0)).surface);
}

std::vector<float> passed_by_cosine(float roughness, float f0, int count) {
    TableCache cache;
    const EnergyTables tables = grey_tables(roughness, f0, cache);
    return by_root_of_cosine(count, [passed = tables.at(roughness, 0, Rgb(0), Rgb(0))](
                                        const Vec3& view) { return passed(view).r; });
}

}  // namespace scrim
