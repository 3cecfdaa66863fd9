#pragma once

#include "core/color/rgb.h"
#include "core/math/bounds.h"
#include "core/plugin/parameters.h"
#include "scene/formats/vdb_file.h"

namespace scrim {

/// A number for each block of 8 by 8 by 8 voxels, in two levels so that empty space takes no room.
class BlockTable {
public:
    static constexpr int page_side = 16, page_size = 4096;

    explicit BlockTable(const Voxel& counts = {});

    /// 0 where none was set, and outside.
    int32_t at(const Voxel& block) const;
    Int at(const std::array<Int, 3>& block) const;
    void set(const Voxel& block, int32_t number);

    /// Calls `visit(number)` for the blocks from `low` to before `high`; only once for an empty
    /// page.
    void for_each_in(const Voxel& low, const Voxel& high,
                     const std::function<void(int32_t)>& visit) const;

private:
    template <class T>
    T page_of(const std::array<T, 3>& block) const {
        return ((block[2] >> 4) * page_counts_[1] + (block[1] >> 4)) * page_counts_[0] +
               (block[0] >> 4);
    }

    template <class T>
    static T place_in_page(const std::array<T, 3>& block) {
        return ((block[2] & 15) << 8) + ((block[1] & 15) << 4) + (block[0] & 15);
    }

    Voxel page_counts_;
    std::vector<int32_t> page_starts_;
    std::vector<int32_t> numbers_ = std::vector<int32_t>(page_size);  // The first page stays empty.
};

/// A VDB grid, laid out for lanes. Each leaf repeats the first layer of its neighbours, so that the
/// eight values around a point lie in one.
class SparseGrid {
public:
    /// Throws InputError, which names `path`.
    SparseGrid(const VdbGrid& source, const std::string& path);

    /// In the unit cube, at whose faces the values have faded to the background.
    Rgb at(const Vec3& local, bool is_nearest) const;

    /// Bounds on all channels, in a part of the unit cube.
    Range range_in(const Bounds& part) const;

    const Range& range() const { return range_; }
    const Voxel& sizes() const { return sizes_; }  // In voxels.
    size_t leaf_count() const { return ranges_.size(); }
    int namesakes() const { return namesakes_; }

    /// From the unit cube to the file's world.
    const PreciseTransform& box() const { return box_; }

private:
    static constexpr int leaf_side = vdb_leaf_side + 1,
                         leaf_size = leaf_side * leaf_side * leaf_side;

    class Source;
    void fill_leaf(int leaf, const Voxel& block, const Source& source);

    int channels_, namesakes_;
    Voxel sizes_{};
    PreciseTransform box_;
    BlockTable leaves_;
    std::vector<float> values_;
    std::vector<Range> ranges_;  // By leaf. The first is the background.
    Range range_;
};

}  // namespace scrim
