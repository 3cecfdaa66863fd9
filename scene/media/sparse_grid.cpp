#include "scene/media/sparse_grid.h"

#include <numeric>

#include "core/io/text.h"
#include "core/runtime/parallel.h"

namespace scrim {
namespace {

void for_each_voxel(const Voxel& low, const Voxel& high, auto&& visit) {
    for (int z = low[2]; z < high[2]; ++z)
        for (int y = low[1]; y < high[1]; ++y)
            for (int x = low[0]; x < high[0]; ++x) visit(Voxel{x, y, z});
}

Voxel per_axis(auto&& value_on) { return {int(value_on(0)), int(value_on(1)), int(value_on(2))}; }
Voxel shifted(const Voxel& voxel, int step) {
    return {voxel[0] + step, voxel[1] + step, voxel[2] + step};
}
Range joined_range(const Range& a, const Range& b) {
    return {std::min(a.low, b.low), std::max(a.high, b.high)};
}

}  // namespace

BlockTable::BlockTable(const Voxel& counts)
    : page_counts_(per_axis([&](int axis) { return (counts[axis] + page_side - 1) / page_side; })),
      page_starts_(size_t(page_counts_[0]) * page_counts_[1] * page_counts_[2]) {}

int32_t BlockTable::at(const Voxel& block) const {
    for (int axis = 0; axis < 3; ++axis) {
        if (block[axis] < 0 || block[axis] >= page_counts_[axis] * page_side) return 0;
    }
    return numbers_[page_starts_[page_of(block)] + place_in_page(block)];
}

Int BlockTable::at(const std::array<Int, 3>& block) const {
    return gather(numbers_.data(), gather(page_starts_, page_of(block)) + place_in_page(block));
}

void BlockTable::set(const Voxel& block, int32_t number) {
    int32_t& start = page_starts_[page_of(block)];
    if (start == 0) {
        start = int32_t(numbers_.size());
        numbers_.resize(numbers_.size() + page_size);
    }
    numbers_[start + place_in_page(block)] = number;
}

void BlockTable::for_each_in(const Voxel& low, const Voxel& high,
                             const std::function<void(int32_t)>& visit) const {
    for_each_voxel(
        per_axis([&](int axis) { return low[axis] / page_side; }),
        per_axis([&](int axis) { return (high[axis] - 1) / page_side + 1; }),
        [&](const Voxel& page) {
            const Voxel first =
                per_axis([&](int axis) { return std::max(page[axis] * page_side, low[axis]); });
            const int32_t start = page_starts_[page_of(first)];
            if (start == 0) return visit(0);
            for_each_voxel(
                first, per_axis([&](int axis) {
                    return std::min((page[axis] + 1) * page_side, high[axis]);
                }),
                [&](const Voxel& block) { visit(numbers_[start + place_in_page(block)]); });
        });
}

/// The file's leaves and tiles by block. A leaf's number is above 0, and a tile's below.
class SparseGrid::Source {
public:
    Source(const VdbGrid& grid, const std::string& path) : grid_(grid) {
        measure(path);
        table_ = BlockTable(counts);
        for_each_block([&](const Voxel& block, int32_t number) { table_.set(block, number); });
    }

    void for_each_block(auto&& visit) const {
        for_each_cube([&](const Voxel& origin, int side, int32_t number) {
            const Voxel first =
                per_axis([&](int axis) { return (origin[axis] >> 3) - first_block[axis]; });
            for_each_voxel(first, shifted(first, side / vdb_leaf_side),
                           [&](const Voxel& block) { visit(block, number); });
        });
    }

    /// The value of a block whose leaf would be the same throughout.
    std::optional<std::array<float, 3>> even_value_of(const Voxel& block) const {
        const int32_t own = table_.at(block);
        bool is_even = own < 0;
        for_each_voxel(block, shifted(block, 2), [&](const Voxel& other) {
            const int32_t number = table_.at(other);
            is_even =
                is_even && number < 0 && grid_.tiles[~number].value == grid_.tiles[~own].value;
        });
        return is_even ? std::optional(grid_.tiles[~own].value) : std::nullopt;
    }

    const float* channels_at(const Voxel& block, const Voxel& within) const {
        const int32_t number = table_.at(
            per_axis([&](int axis) { return block[axis] + within[axis] / vdb_leaf_side; }));
        if (number <= 0)
            return number == 0 ? grid_.background.data() : grid_.tiles[~number].value.data();
        const int place =
            ((within[2] & 7) * vdb_leaf_side + (within[1] & 7)) * vdb_leaf_side + (within[0] & 7);
        return &grid_.values[(size_t(number - 1) * vdb_leaf_size + place) * grid_.channels];
    }

    Voxel first_block{}, counts{1, 1, 1};  // They start a block early, where the values fade in.

private:
    void for_each_cube(auto&& visit) const {
        for (int32_t tile = 0; size_t(tile) < grid_.tiles.size(); ++tile)
            visit(grid_.tiles[tile].origin, grid_.tiles[tile].side, ~tile);
        for (int32_t leaf = 0; size_t(leaf) < grid_.leaf_origins.size(); ++leaf)
            visit(grid_.leaf_origins[leaf], vdb_leaf_side, leaf + 1);
    }

    void measure(const std::string& path) {
        constexpr int most_blocks_across = 1 << 12;
        constexpr double most_blocks = 1 << 24;
        Voxel low = shifted({}, 1 << 29), high = shifted({}, -(1 << 29));
        double blocks = 0;
        for_each_cube([&](const Voxel& origin, int side, int32_t /*number*/) {
            low = per_axis([&](int axis) { return std::min(low[axis], origin[axis] >> 3); });
            high = per_axis([&](int axis) {
                return std::max(high[axis], (origin[axis] >> 3) + side / vdb_leaf_side);
            });
            blocks += std::pow(side / vdb_leaf_side, 3);
        });
        if (blocks == 0) return;
        first_block = shifted(low, -1);
        counts = per_axis([&](int axis) { return high[axis] - first_block[axis]; });
        if (std::ranges::max(counts) > most_blocks_across || blocks > most_blocks)
            throw InputError(
                {path}, "its grid is " +
                            std::to_string(int64_t{std::ranges::max(counts)} * vdb_leaf_side) +
                            " voxels across and fills " + format_rounded(blocks * vdb_leaf_size) +
                            "; the limits are 32768 and 8.6e9, so resample it");
    }

    const VdbGrid& grid_;
    BlockTable table_;
};

SparseGrid::SparseGrid(const VdbGrid& source, const std::string& path)
    : channels_(source.channels), namesakes_(source.namesakes) {
    const Source blocks(source, path);
    sizes_ = per_axis([&](int axis) { return blocks.counts[axis] * vdb_leaf_side; });
    const auto as_place = [](const Voxel& block) {
        return Vec3d(block[0], block[1], block[2]) * vdb_leaf_side;
    };
    box_ = std::bit_cast<PreciseTransform>(source.to_world) *
           translation(as_place(blocks.first_block)) * scaling(as_place(blocks.counts));

    leaves_ = BlockTable(blocks.counts);
    std::vector<Voxel> block_of_leaf{shifted({}, -2)};
    std::map<std::array<float, 3>, int32_t> even_leaves;
    blocks.for_each_block([&](const Voxel& filled, int32_t /*number*/) {
        for_each_voxel(shifted(filled, -1), shifted(filled, 1), [&](const Voxel& block) {
            if (leaves_.at(block) != 0) return;
            const auto fresh = int32_t(block_of_leaf.size());
            const auto even = blocks.even_value_of(block);
            const int32_t leaf = even ? even_leaves.try_emplace(*even, fresh).first->second : fresh;
            if (leaf == fresh) block_of_leaf.push_back(block);
            leaves_.set(block, leaf);
        });
    });
    if (double(block_of_leaf.size()) * leaf_size * channels_ > std::numeric_limits<int32_t>::max())
        throw InputError({path}, "its grid has more than 1.5e9 values, so resample it");
    values_.resize(block_of_leaf.size() * leaf_size * channels_);
    ranges_.resize(block_of_leaf.size());
    for_each_in_parallel(int(block_of_leaf.size()),
                         [&](int leaf) { fill_leaf(leaf, block_of_leaf[leaf], blocks); });
    range_ = std::accumulate(ranges_.begin(), ranges_.end(), ranges_[0], joined_range);
}

void SparseGrid::fill_leaf(int leaf, const Voxel& block, const Source& source) {
    float* const first = &values_[size_t(leaf) * leaf_size * channels_];
    float* next = first;
    for_each_voxel({}, shifted({}, leaf_side), [&](const Voxel& within) {
        next = std::copy_n(source.channels_at(block, within), channels_, next);
    });
    const auto [least, greatest] = std::minmax_element(first, next);
    ranges_[leaf] = {*least, *greatest};
}

Rgb SparseGrid::at(const Vec3& local, bool is_nearest) const {
    std::array<Float, 3> shares{local.x, local.y, local.z};
    std::array<Int, 3> block;
    Int offset = 0;
    for (int axis = 2; axis >= 0; --axis) {
        const Float place = saturate(shares[axis]) * sizes_[axis];
        const Int voxel = min(Int(place), sizes_[axis] - 1);
        shares[axis] = is_nearest ? floor(place - Float(voxel) + 0.5F) : place - Float(voxel);
        block[axis] = voxel >> 3;
        offset = offset * leaf_side + (voxel & 7);
    }
    std::array<int32_t, lane_count> starts;
    ((leaves_.at(block) * leaf_size + offset) * channels_).store(starts.data());
    const auto filtered = [&]<class T>(T /*kind*/) {
        const auto row = [&](int y, int z) {
            const float* values = &values_[size_t(z * leaf_side + y) * leaf_side * channels_];
            const auto [left, right] =
                gather_rows<std::array<T, 2>>([&](int lane) { return values + starts[lane]; });
            return mix(left, right, shares[0]);
        };
        return mix(mix(row(0, 0), row(1, 0), shares[1]), mix(row(0, 1), row(1, 1), shares[1]),
                   shares[2]);
    };
    return channels_ == 1 ? Rgb(filtered(Float())) : filtered(Rgb());
}

Range SparseGrid::range_in(const Bounds& part) const {
    constexpr float rounding = 1e-3F;  // In blocks.
    const auto low = std::bit_cast<std::array<float, 3>>(part.low),
               high = std::bit_cast<std::array<float, 3>>(part.high);
    const Voxel counts = per_axis([&](int axis) { return sizes_[axis] / vdb_leaf_side; });
    const Voxel first = per_axis([&](int axis) {
        return std::clamp(low[axis] * float(counts[axis]) + rounding, 0.F, float(counts[axis] - 1));
    });
    const Voxel end = per_axis([&](int axis) {
        return std::clamp(std::ceil(high[axis] * float(counts[axis]) - rounding),
                          float(first[axis] + 1), float(counts[axis]));
    });
    Range range{infinity, -infinity};
    leaves_.for_each_in(first, end,
                        [&](int32_t leaf) { range = joined_range(range, ranges_[leaf]); });
    return range;
}

}  // namespace scrim
