#include "scene/media/volume.h"

#include <span>

#include "bsdf/textures/node.h"
#include "core/io/text.h"
#include "scene/media/sparse_grid.h"

namespace scrim {
namespace {

Transform read_box(Parameters& in) {
    return in.transform("to_world",
                        "Places its box, which is from 0 to 1 on each axis, or a VDB's world.");
}

/// For a box of size zero.
ObjectPtr make_empty_volume() { return std::make_shared<Volume>(Rgbf(0), Transform{}); }

ObjectPtr make_constant_volume(Parameters& in) {
    const Rgbf value = in.color("value", Rgbf(1), ColorUse::coefficient, "The value everywhere.");
    const Transform box = read_box(in);
    const bool is_bounded = in.flag("bounded", true, "Whether it ends at its box.");
    if (is_bounded && !is_invertible(box)) return make_empty_volume();
    return std::make_shared<Volume>(value, is_bounded ? std::optional(box) : std::nullopt);
}

ObjectPtr make_vdb_volume(Parameters& in, const std::string& path, const std::string& name,
                          const Transform& to_world, bool is_nearest) {
    in.note_idle({"wrap_mode", "nodes_on_faces", "use_grid_bbox", "min", "max"},
                 "a VDB places its own voxels");
    const auto grid = in.loading("filename", [&] {
        return in.shared_files().get<SparseGrid>(
            name + " of " + path, [&] { return SparseGrid(read_vdb_grid(path, name), path); });
    });
    if (grid->namesakes() > 0)
        in.warn("filename", "has several grids named " + in_quotes(name) +
                                ", and the first is used; the second is " +
                                in_quotes(name + "[1]"));
    const Transform box = (to_world.as<double>() * grid->box()).as<float>();
    if (is_invertible(box)) return std::make_shared<Volume>(grid, box, is_nearest);
    if (is_invertible(to_world))
        in.fail("filename", "has voxels of no size, or of one beyond single precision");
    return make_empty_volume();
}

std::shared_ptr<const VolumeFile> grid_of(const Parameters& in, const Array& voxels) {
    const Array::Shape& shape = voxels.shape();
    const size_t channels = shape.size() == 4 ? shape[3] : 1;
    const std::span<const float> values = voxels.floats();
    if (in.has("filename")) in.fail(R"(takes "filename" or "data", not both)");
    if (shape.size() < 3 || shape.size() > 4 || (channels != 1 && channels != 3))
        in.fail("data", "must have the shape (z, y, x), or that and 1 or 3 channels");
    if (values.size() > size_t{1} << 30) in.fail("data", "has more than 2^30 values");
    if (!std::ranges::all_of(values, [](float value) { return std::isfinite(value); }))
        in.fail("data", "has a NaN or an infinity");
    return std::make_shared<const VolumeFile>(
        VolumeFile{{int(shape[2]), int(shape[1]), int(shape[0])},
                   int(channels),
                   {{0, 0, 0}, {1, 1, 1}},
                   {values.begin(), values.end()}});
}

ObjectPtr make_grid_volume(Parameters& in) {
    Transform box = read_box(in);
    const Volume::Lookup lookup{
        in.choice("filter_type", "trilinear", {"trilinear", "nearest"},
                  "How voxels are blended.") == 1,
        Wrap(in.choice("wrap_mode", "clamp", {"repeat", "mirror", "clamp"},
                       "What lies outside the box.")),
        in.flag("nodes_on_faces", false,
                "Put the outer values on the box's faces, and not half a voxel inside.")};
    const bool has_own_box =
        in.flag("use_grid_bbox", false, "Start from the box that the file gives.");
    const Vec3f low = in.vector("min", {0, 0, 0}, "With `max`, a box in place of the file's.");
    const Vec3f high = in.vector("max", {0, 0, 0}, "Its other corner.");
    for (const char* name : {"raw", "accel", "max_value", "send_data"})
        in.ignore(name, "It cannot change an RGB picture.");
    const std::string name = in.text("grid", "density", "Which grid of a .vdb file.");
    const Array* voxels = in.array<float>(
        "data", "In place of `filename`: voxels by z, then y, then x, then 1 or 3 channels.");
    const std::string path =
        voxels != nullptr ? ""
                          : in.file("filename", "A .vol file, or an [OpenVDB file](volumes.md).");
    if (extension_of(path) == ".vdb")
        return make_vdb_volume(in, path, name, box, lookup.is_nearest);
    in.note_idle({"grid"}, voxels != nullptr ? "an array is only one" : "a .vol file has only one");
    const auto grid = voxels != nullptr ? grid_of(in, *voxels) : in.loading("filename", [&] {
        return in.shared_files().get<VolumeFile>(path, [&] { return read_volume_file(path); });
    });
    if (grid->values.empty() || !is_invertible(box)) return make_empty_volume();
    const Bounds bounds = in.has("min") && in.has("max") ? Bounds{low, high} : grid->bounds;
    if (has_own_box && in.has("min") != in.has("max"))
        in.warn(in.has("min") ? "min" : "max", R"(is left out; a box needs "min" and "max")");
    if (!has_own_box) in.note_idle({"min", "max"}, R"("use_grid_bbox" is off)");
    if (has_own_box)
        box =
            box *
            (translation(Vec3d(bounds.low)) * scaling(Vec3d(bounds.high - bounds.low))).as<float>();
    if (is_invertible(box)) return std::make_shared<Volume>(grid, box, lookup);
    in.warn(in.has("max") ? "max" : "filename", "gives a box with no volume, which holds nothing");
    return make_empty_volume();
}

class VolumeTexture final : public TextureNode {
public:
    explicit VolumeTexture(Parameters& in) : volume_(in.child<Volume>("volume", "What it reads.")) {
        if (!volume_)
            volume_ = std::make_shared<Volume>(
                in.color("volume", Rgbf(0.75F), ColorUse::coefficient, "Or a constant."),
                std::nullopt);
    }

    Rgb color(const Surface& at) const override { return (*volume_)(at.position); }

private:
    VolumePtr volume_;
};

}  // namespace

Volume::Volume(const Rgbf& constant, const std::optional<Transform>& box)
    : Volume(std::make_shared<VolumeFile>(
                 VolumeFile{{1, 1, 1}, 3, {}, {constant.r, constant.g, constant.b}}),
             box.value_or(Transform{}), {.is_nearest = true}) {
    if (!box) diagonal_ = infinity;
}

Volume::Volume(std::shared_ptr<const VolumeFile> grid, const Transform& box, const Lookup& lookup)
    : grid_(std::move(grid)),
      to_local_(inverse(box)),
      lookup_(lookup),
      lowest_(*std::ranges::min_element(grid_->values)),
      highest_(*std::ranges::max_element(grid_->values)),
      diagonal_(length(box.x) + length(box.y) + length(box.z)) {}

Volume::Volume(std::shared_ptr<const SparseGrid> grid, const Transform& box, bool is_nearest)
    : sparse_(std::move(grid)),
      to_local_(inverse(box)),
      lookup_{is_nearest},
      lowest_(sparse_->range().low),
      highest_(sparse_->range().high),
      diagonal_(length(box.x) + length(box.y) + length(box.z)) {}

const std::array<int, 3>& Volume::sizes() const {
    return sparse_ ? sparse_->sizes() : grid_->sizes;
}

int Volume::block_side() const {
    const double voxels = double(sizes()[0]) * sizes()[1] * sizes()[2];
    int side = 8;
    while (sparse_ &&
           voxels / std::pow(side, 3) > std::max(64 * double(sparse_->leaf_count()), 1e5))
        side *= 2;
    return side;
}

Volume Volume::clamped(float highest) const {
    Volume held = *this;
    held.lowest_ = std::clamp(lowest_, 0.F, highest);
    held.highest_ = std::clamp(highest_, 0.F, highest);
    held.is_clamped_ = true;
    return held;
}

VolumePtr clamped_for(const Parameters& in, std::string_view name, VolumePtr volume,
                      float highest) {
    const float below = -volume->lowest(), above = volume->highest() - highest;
    if (below <= 0 && above <= 0) return volume;
    if (std::max(below, above) > 0.01F * std::min(volume->highest(), highest))
        in.warn(name, "has values from " + format_number(volume->lowest()) + " to " +
                          format_number(volume->highest()) + ", and they are held to be " +
                          Range{0, highest}.describe());
    return std::make_shared<Volume>(volume->clamped(highest));
}

std::optional<Rgbf> Volume::constant() const {
    if (sparse_ || int(grid_->values.size()) != grid_->channels) return std::nullopt;
    return per_channel(
        [&](float value) { return std::clamp(value, lowest_, highest_); },
        Rgbf(grid_->values.front(), grid_->values[grid_->channels / 2], grid_->values.back()));
}

Float Volume::among_nodes(Float share, int axis) const {
    const int size = grid_->sizes[axis];
    return lookup_.has_nodes_on_faces ? share * (size - 1) : share * size - 0.5F;
}

Rgb Volume::operator()(const Vec3& position) const {
    if (const std::optional<Rgbf> value = constant()) return *value;
    const Vec3 local = to_local_.lanes().point(position);
    const Rgb value = sparse_ ? sparse_->at(local, lookup_.is_nearest) : dense_value_at(local);
    if (!is_clamped_) return value;
    return per_channel([&](Float x) { return clamp(x, lowest_, highest_); }, value);
}

Rgb Volume::dense_value_at(const Vec3& local) const {
    std::array<std::array<Int, 2>, 3> offsets;
    std::array<Float, 3> shares{local.x, local.y, local.z};
    for (int axis = 0, stride = 1; axis < 3; stride *= grid_->sizes[axis++]) {
        const int size = grid_->sizes[axis];
        const Float place = among_nodes(shares[axis], axis) + (lookup_.is_nearest ? 0.5F : 0);
        offsets[axis] = {wrapped(floor(place), size, lookup_.wrap) * stride,
                         wrapped(floor(place) + 1, size, lookup_.wrap) * stride};
        shares[axis] = fract(place);
    }
    const auto filtered = [&](auto&& value_at) {
        const auto voxel = [&](int x, int y, int z) {
            return value_at(offsets[0][x] + offsets[1][y] + offsets[2][z]);
        };
        if (lookup_.is_nearest) return voxel(0, 0, 0);
        const auto layer = [&](int z) {
            return Corners<decltype(voxel(0, 0, z))>{voxel(0, 0, z), voxel(1, 0, z), voxel(0, 1, z),
                                                     voxel(1, 1, z)}
                .at({shares[0], shares[1]});
        };
        return mix(layer(0), layer(1), shares[2]);
    };
    const float* values = grid_->values.data();
    return grid_->channels == 1
               ? Rgb(filtered([&](Int voxel) { return gather(values, voxel); }))
               : filtered([&](Int voxel) {
                     return gather_record<Rgb>(reinterpret_cast<const Rgbf*>(values), voxel);
                 });
}

Range Volume::range_in(const Bounds& part) const {
    const Range range = sparse_ ? sparse_->range_in(part) : dense_range_in(part);
    return {std::clamp(range.low, lowest_, highest_), std::clamp(range.high, lowest_, highest_)};
}

Range Volume::dense_range_in(const Bounds& part) const {
    const std::array low{part.low.x, part.low.y, part.low.z},
        high{part.high.x, part.high.y, part.high.z};
    // Every node that either filter can reach. At the faces, some wrap to the far side.
    std::array<std::vector<int>, 3> offsets;
    for (int axis = 0, stride = grid_->channels; axis < 3; stride *= grid_->sizes[axis++]) {
        const Int first(floor(among_nodes(saturate(low[axis]), axis))),
            last(floor(among_nodes(saturate(high[axis]), axis)) + 1);
        for (int node = first[0]; node <= last[0]; ++node)
            offsets[axis].push_back(wrapped(node, grid_->sizes[axis], lookup_.wrap)[0] * stride);
    }
    float least = infinity, greatest = -infinity;
    for (const int z : offsets[2]) {
        for (const int y : offsets[1]) {
            for (const int x : offsets[0]) {
                for (const float value : std::span(&grid_->values[x + y + z], grid_->channels)) {
                    least = std::min(least, value);
                    greatest = std::max(greatest, value);
                }
            }
        }
    }
    return {least, greatest};
}

Vec2 Volume::span_of(const Ray& ray) const {
    Vec2 span{0, ray.t_max};
    if (diagonal_ == infinity) return span;
    const Vec3 origin = to_local_.lanes().point(ray.origin),
               way = to_local_.lanes().vector(ray.direction);
    for (const auto& [start, step] :
         {std::pair(origin.x, way.x), {origin.y, way.y}, {origin.z, way.z}}) {
        const Float to_low = -start / step, to_high = (1 - start) / step;
        span = {max(min(to_low, to_high), span.x), min(max(to_low, to_high), span.y)};
    }
    return span;
}

extern const Plugin constant_volume_plugin{"volume", "constvolume", "One value.",
                                           make_constant_volume};
extern const Plugin grid_volume_plugin{"volume", "gridvolume", "A grid of numbers or colours.",
                                       make_grid_volume};
extern const Plugin volume_texture_plugin{
    "texture", "volume", "A volume, read where the surface is.", construct<VolumeTexture>};

}  // namespace scrim
