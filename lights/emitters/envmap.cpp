#include "lights/emitters/envmap.h"

#include <numeric>

#include "core/plugin/parameters.h"
#include "core/sampling/distribution.h"
#include "core/sampling/warp.h"
#include "lights/emitters/lat_long_map.h"
#include "lights/light.h"

namespace scrim {
namespace {

std::shared_ptr<const LatLongMap> read_environment(Parameters& in) {
    in.ignore("mis_compensation", "It affects only noise, and is always on.");
    return std::make_shared<LatLongMap>(in,
                                        "Turns the environment. Moving it only says where it was "
                                        "taken, for [proxies](prelit.md).");
}

/// The root mean squares of the cells in each block, unless sampling by those would raise the
/// second moment by 3%.
std::optional<std::vector<float>> merged_if_even(const std::vector<float>& cells, int width,
                                                 int columns, int rows) {
    const size_t height = cells.size() / width;
    std::vector<double> squares(size_t(columns) * rows);
    const float across = float(columns) / float(width);
    for (size_t y = 0; y < height; ++y) {
        double* const row = &squares[(2 * y + 1) * rows / (2 * height) * columns];
        for (int x = 0; x < width; ++x)
            row[int((float(x) + 0.5F) * across)] += square(double(cells[y * width + x]));
    }
    const double cells_in_block = double(cells.size()) / double(squares.size());
    std::vector<float> merged(squares.size());
    std::ranges::transform(squares, merged.begin(),
                           [&](double sum) { return float(std::sqrt(sum * cells_in_block)); });
    const double ratio = std::reduce(merged.begin(), merged.end(), 0.0) /
                         std::reduce(cells.begin(), cells.end(), 0.0);
    if (square(ratio) < 1.03F) return merged;
    return std::nullopt;
}

struct SamplingTable {
    explicit SamplingTable(const LatLongMap& map) : average(mean(map.texels().average())) {
        choose_blocks(map);
    }

    /// The lobes' own samples find light of average brightness well enough, so ours go to what
    /// stands out (Karlík et al. 2019, "MIS compensation").
    template <class T>
    T weight_of(const Color<T>& texel) const {
        using std::max;
        return max(max(mean(texel) - average, 0.05F * mean(texel)), T(0));
    }

    std::vector<float> cell_weights(const LatLongMap& map) const {
        const Texels& texels = map.texels();
        const int rows = map.cell_rows();
        const auto brightness = [&](int x, int y) {
            return weight_of(texels.at(x % texels.width(), std::min(y, texels.height() - 1)));
        };
        std::vector<float> weights;
        weights.reserve(size_t(texels.width()) * rows);
        for (int y = 0; y < rows; ++y) {
            const float sin_polar = std::sin(pi * (float(y) + 0.5F) / float(rows));
            float left = brightness(0, y) + brightness(0, y + 1);
            for (int x = 1; x <= texels.width(); ++x) {
                const float right = brightness(x, y) + brightness(x, y + 1);
                weights.push_back(0.25F * (left + right) * sin_polar);
                left = right;
            }
        }
        return weights;
    }

    /// Samples by the largest blocks of cells that add little noise, since a small table stays in
    /// the cache.
    void choose_blocks(const LatLongMap& map) {
        const int width = map.texels().width();
        const int rows = map.cell_rows();
        const std::vector<float> cells = cell_weights(map);
        for (int side = int(std::bit_floor(unsigned(width / 256))); side > 1; side /= 2) {
            const int block_columns = width / side;
            const int block_rows = std::max(rows / side, 1);
            if (const auto merged = merged_if_even(cells, width, block_columns, block_rows)) {
                block = {float(width) / float(block_columns), float(rows) / float(block_rows)};
                blocks = {*merged, block_rows};
                return;
            }
        }
        blocks = {cells, rows};
    }

    float average;
    Distribution2D blocks;
    Vec2f block{1, 1};  // In cells.
};

class EnvironmentMap final : public Environment {
public:
    EnvironmentMap(Parameters& in, std::initializer_list<std::string_view> texels_ignore,
                   const LatLongMapMaker& make_map)
        : Environment(in),
          lat_long_map_(make_map(in)),
          table_(in.retained<SamplingTable>(texels_ignore,
                                            [&] { return SamplingTable(*lat_long_map_); })) {}

    LightSample sample(const Vec3& from, const Vec3& u, Float /*time*/) const override {
        const Distribution2D::Pick pick = table_->blocks.sample(u.xy());
        Int column = pick.column;
        Int row = pick.row;
        Vec2 within = pick.remainder;
        if (is_coarse()) {
            const Float x = (Float(column) + within.x) * table_->block.x;
            const Float y = (Float(row) + within.y) * table_->block.y;
            column = min(Int(x), lat_long_map_->texels().width() - 1);
            row = min(Int(y), lat_long_map_->cell_rows() - 1);
            within = {x - Float(column), y - Float(row)};
        }
        const Cell cell = cell_at(column, row);
        const auto [spot, direction] = lat_long_map_->spot_and_direction(
            column, row, is_coarse() ? within : cell.weights.sample(within));
        const auto [radiance, pdf] = value_in(cell, spot, pick.pdf);
        return distant_sample(from, direction, where(pdf > 0, radiance / pdf), pdf);
    }

    LightValue seen_along(const Vec3& direction) const override {
        const LatLongMap::Spot spot = lat_long_map_->spot_along(direction);
        const Int column =
            is_coarse() ? Int((Float(spot.column) + spot.within.x) * (0.999999F / table_->block.x))
                        : spot.column;
        const Int row = is_coarse()
                            ? Int((Float(spot.row) + spot.within.y) * (0.999999F / table_->block.y))
                            : spot.row;
        return value_in(cell_at(spot.column, spot.row), spot, table_->blocks.pdf(column, row));
    }

    float power() const override { return 4 * pi * lat_long_map_->scale() * table_->average; }
    std::shared_ptr<const LatLongMap> lat_long_map() const override { return lat_long_map_; }

private:
    struct Cell {
        Corners<Rgb> colors;
        BilinearDensity weights;
    };

    Cell cell_at(Int column, Int row) const {
        const Corners<Rgb> colors = lat_long_map_->cell(column, row);
        return {colors,
                {{table_->weight_of(colors.top_left), table_->weight_of(colors.top_right),
                  table_->weight_of(colors.bottom_left), table_->weight_of(colors.bottom_right)}}};
    }

    LightValue value_in(const Cell& cell, const LatLongMap::Spot& spot, Float cell_pdf) const {
        return {cell.colors.at(spot.within) * lat_long_map_->scale(),
                cell_pdf * (is_coarse() ? 1 : cell.weights.pdf(spot.within)) /
                    (2 * pi * pi * max(spot.sin_polar, 1e-7F))};
    }

    bool is_coarse() const { return table_->block.x > 1; }

    std::shared_ptr<const LatLongMap> lat_long_map_;
    std::shared_ptr<const SamplingTable> table_;
};

}  // namespace

ObjectPtr make_environment_map(Parameters& in,
                               std::initializer_list<std::string_view> texels_ignore,
                               const LatLongMapMaker& make_map) {
    return std::make_shared<EnvironmentMap>(in, texels_ignore, make_map);
}

extern const Plugin envmap_plugin{
    "emitter", "envmap", "A panorama around the scene, sampled by brightness.", [](Parameters& in) {
        return make_environment_map(in, lat_long_texels_ignore, read_environment);
    }};

}  // namespace scrim
