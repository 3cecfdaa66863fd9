#include <openvdb/io/GridDescriptor.h>
#include <openvdb/io/Stream.h>
#include <openvdb/openvdb.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <fstream>

#include "scene/formats/vdb_reader/protocol.h"

namespace scrim {
namespace {

/// A damaged count could otherwise take all the memory, or for ever.
void limit_resources(uintmax_t file_size) {
    const auto lower = [](int resource, rlim_t most) {
        rlimit limit{};
        getrlimit(resource, &limit);
        limit.rlim_cur = std::min(limit.rlim_cur, most);
        setrlimit(resource, &limit);
    };
    lower(RLIMIT_CORE, 0);
    lower(RLIMIT_CPU, 10 + (file_size >> 19));
    lower(RLIMIT_DATA, (rlim_t{2} << 30) + 200 * file_size);
}

/// OpenVDB logs to the standard output, so that is moved out of its way.
std::FILE* output() {
    static std::FILE* const file = [] {
        std::FILE* own = fdopen(dup(STDOUT_FILENO), "wb");
        dup2(STDERR_FILENO, STDOUT_FILENO);
        return own;
    }();
    return file;
}

void put(const void* bytes, size_t count) {
    if (count > 0 && std::fwrite(bytes, 1, count, output()) != count) std::_Exit(1);
}

class VdbFile : openvdb::io::Archive {
public:
    explicit VdbFile(std::string path) : path_(std::move(path)) {
        std::ifstream file = open();
        readHeader(file);
        if (!inputHasGridOffsets()) {
            file.seekg(0);
            whole_ = *openvdb::io::Stream(file, false).getGrids();
            for (const auto& grid : whole_) names_.push_back(grid->getName());
            return;
        }
        setFormatVersion(file);
        openvdb::MetaMap().readMeta(file);
        for (int left = readGridCount(file); left > 0; --left) {
            openvdb::io::GridDescriptor entry;
            entry.read(file);
            // OpenVDB would read on past the end, and not notice.
            if (uintmax_t(entry.getEndPos()) > std::filesystem::file_size(path_))
                throw std::ios::failure("cut off");
            entry.seekToEnd(file);
            names_.push_back(entry.gridName());
        }
    }

    int count_of(const std::string& name) const {
        return int(std::count(names_.begin(), names_.end(), name));
    }

    /// `density[1]` is the second of that name.
    openvdb::GridBase::Ptr grid(const std::string& name) const {
        if (auto found = openvdb::findGridByName(whole_, name)) return found;
        openvdb::io::File file(path_);
        if (whole_.empty()) file.open(false);
        if (whole_.empty() && (count_of(name) > 0 || file.hasGrid(name)))
            return file.readGrid(name);
        std::string list;
        for (const std::string& other : names_)
            list.append(list.empty() ? "; it has \"" : ", \"").append(other).append("\"");
        throw std::invalid_argument("it has no grid \"" + name + "\"" + list);
    }

private:
    std::ifstream open() const {
        std::ifstream file(path_, std::ios::binary);
        file.exceptions(std::ios::failbit | std::ios::badbit);
        return file;
    }

    std::string path_;
    std::vector<std::string> names_;
    openvdb::GridPtrVec whole_;  // Of a file that was streamed, and so has no table of its grids.
};

std::array<float, 3> channels_of(double value) {
    return {float(value), float(value), float(value)};
}
std::array<float, 3> channels_of(const openvdb::Vec3s& value) {
    return {value[0], value[1], value[2]};
}

std::array<double, 12> map_of(const openvdb::GridBase& grid) {
    if (!grid.transform().isLinear())
        throw std::invalid_argument("its grid is a frustum; resample it into a box");
    const openvdb::Mat4d matrix = grid.transform().baseMap()->getAffineMap()->getMat4();
    std::array<double, 12> map{};
    for (int index = 0; index < 12; ++index) map[index] = matrix(index / 3, index % 3);
    return map;
}

/// A level set becomes a fog, which is 1 inside and fades across the narrow band.
template <class Grid>
void put_grid(const Grid& grid, int channels, int namesakes) {
    const bool is_level_set = grid.getGridClass() == openvdb::GRID_LEVEL_SET && channels == 1;
    const std::array<float, 3> band = channels_of(grid.background()),
                               background = is_level_set ? channels_of(0) : band;
    const auto value_of = [&](const auto& stored, bool is_active) {
        if (is_level_set)
            return channels_of(std::clamp(-channels_of(stored)[0] / band[0], 0.F, 1.F));
        return is_active ? channels_of(stored) : background;
    };
    std::vector<VdbTile> tiles;
    auto tile = grid.tree().cbeginValueAll();
    for (tile.setMaxDepth(tile.getLeafDepth() - 1); tile; ++tile) {
        const openvdb::CoordBBox box = tile.getBoundingBox();
        const std::array<float, 3> value = value_of(*tile, tile.isValueOn());
        if (value != background)
            tiles.push_back({{box.min()[0], box.min()[1], box.min()[2]}, box.dim()[0], value});
    }
    std::vector<const typename Grid::TreeType::LeafNodeType*> leaves;
    for (auto leaf = grid.tree().cbeginLeaf(); leaf; ++leaf) {
        if (is_level_set || !leaf->isEmpty()) leaves.push_back(leaf.getLeaf());
    }

    const VdbHeader header{0,          tiles.size(), leaves.size(), map_of(grid),
                           background, channels,     namesakes};
    put(&header, sizeof header);
    put(tiles.data(), tiles.size() * sizeof(VdbTile));
    for (const auto* leaf : leaves) put(leaf->origin().data(), sizeof(Voxel));
    std::vector<float> values(size_t{vdb_leaf_size} * channels);
    for (const auto* leaf : leaves) {
        for (int index = 0; index < vdb_leaf_size; ++index) {
            const openvdb::Coord voxel(index % 8, index / 8 % 8, index / 64);
            std::copy_n(value_of(leaf->getValue(voxel), leaf->isValueOn(voxel)).begin(), channels,
                        &values[size_t(index) * channels]);
        }
        put(values.data(), values.size() * sizeof(float));
    }
}

void put_file(const std::string& path, const std::string& name) {
    limit_resources(std::filesystem::file_size(path));
    openvdb::initialize();
    const VdbFile file(path);
    const openvdb::GridBase::Ptr grid = file.grid(name);
    const int namesakes = std::max(file.count_of(name) - 1, 0);
    if (const auto floats = openvdb::gridPtrCast<openvdb::FloatGrid>(grid))
        return put_grid(*floats, 1, namesakes);
    if (const auto doubles = openvdb::gridPtrCast<openvdb::DoubleGrid>(grid))
        return put_grid(*doubles, 1, namesakes);
    if (const auto colors = openvdb::gridPtrCast<openvdb::Vec3SGrid>(grid))
        return put_grid(*colors, 3, namesakes);
    throw std::invalid_argument("its grid holds " + grid->valueType() +
                                ", and Scrim reads float, double and vec3s");
}

void complain(const std::string& complaint) {
    const VdbHeader header{complaint.size()};
    put(&header, sizeof header);
    put(complaint.data(), complaint.size());
}

}  // namespace
}  // namespace scrim

int main(int count, char** arguments) {
    if (count != 3 || scrim::output() == nullptr) return 2;
    try {
        scrim::put_file(arguments[1], arguments[2]);
    } catch (const std::invalid_argument& refusal) {
        scrim::complain(refusal.what());
    } catch (const std::ios::failure&) {
        scrim::complain("the file is cut off or damaged");
    } catch (const std::exception& error) {
        scrim::complain("the file is damaged, or no VDB (" +
                        std::string(error.what()).substr(0, 200) + ")");
    }
    return 0;
}
