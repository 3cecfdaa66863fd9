#include "integrator/replay/path_logger.h"

namespace scrim {
namespace {

static_assert(int(ScatterEvent::diffuse) == int(LobeLabel::diffuse) + 1 &&
              int(ScatterEvent::pass_through) == int(LobeLabel::transparent) + 1);

std::array<float, 3> plain(const Rgb& color, int lane) {
    return {color.r[lane], color.g[lane], color.b[lane]};
}

std::array<float, 3> plain(const Vec3& v, int lane) { return {v.x[lane], v.y[lane], v.z[lane]}; }

/// As the film does, this drops light that is not valid.
void log_light(PathLog::Vertex& vertex, PathLog::Color& sum, const Rgb& light, int lane) {
    if (any(~is_valid_light(light) & (lane_index() == lane))) {
        vertex.lost_light = true;
        return;
    }
    std::ranges::transform(sum, plain(light, lane), sum.begin(), std::plus());
}

void finish_path(PathLog& path) {
    std::vector<bool> goes_on(path.vertices.size());
    for (const PathLog::Vertex& vertex : path.vertices) {
        if (vertex.parent >= 0 && vertex.kind != VertexKind::split) goes_on[vertex.parent] = true;
    }
    for (size_t index = 0; index < path.vertices.size(); ++index) {
        PathLog::Vertex& vertex = path.vertices[index];
        // The loop reports every end but that of a subsurface walk.
        if (!goes_on[index] && vertex.end == PathEnd::none &&
            vertex.event == ScatterEvent::subsurface)
            vertex.end = PathEnd::absorbed;
        // It samples no lobe where it finds that a surface is not there.
        if (vertex.kind == VertexKind::surface && vertex.event == ScatterEvent::none &&
            goes_on[index])
            vertex.event = ScatterEvent::pass_through;
        for (int channel = 0; channel < 3; ++channel)
            path.radiance[channel] += vertex.emitted_light[channel] + vertex.sampled_light[channel];
        if (vertex.lost_light || vertex.end == PathEnd::invalid) path.is_valid = false;
    }
}

}  // namespace

/// The samples on a filter's negative lobes are averaged apart, as in `Film::slots_of`.
std::vector<PathLog> finish_log(PixelLog log, const PixelFilter& filter) {
    double positive_sum = 0, negative_sum = 0;
    for (const PathLog& path : log.paths)
        (path.weight < 0 ? negative_sum : positive_sum) += std::abs(path.weight);
    const double of_negative = positive_sum == 0   ? 1
                               : negative_sum == 0 ? 0
                                                   : -filter.negative_weight();
    for (PathLog& path : log.paths) {
        path.weight *=
            path.weight < 0 ? -of_negative / negative_sum : (1 - of_negative) / positive_sum;
        path.sample_count = int(log.paths.size());
        finish_path(path);
    }
    return std::move(log.paths);
}

bool PathLogger::begin_unit(const WorkUnit& unit) {
    const Window& tile = unit.tile();
    unit_ = &unit;
    pixel_ = tile.contains({log_.x, log_.y, 1, 1})
                 ? (log_.y - tile.y) * tile.width + log_.x - tile.x
                 : -1;
    handles_.clear();
    return pixel_ >= 0;
}

void PathLogger::for_each_logged(Int id, Mask active, auto&& visit) {
    if (pixel_ < 0) return;
    for_each_lane(active, [&](int lane) {
        if (const int last = last_vertex_.at(id[lane]); last != not_logged)
            visit(lane, Handle(handles_[last]));
    });
}

PathLog::Vertex& PathLogger::vertex_at(const Handle& handle) {
    return log_.paths[handle.path].vertices[handle.vertex];
}

PathLog::Vertex& PathLogger::append(const Handle& parent, int id, PathLog::Vertex vertex) {
    std::vector<PathLog::Vertex>& vertices = log_.paths[parent.path].vertices;
    last_vertex_.set(id, int(handles_.size()));
    handles_.push_back({parent.path, int(vertices.size()), id});
    vertex.parent = parent.vertex;
    return vertices.emplace_back(std::move(vertex));
}

void PathLogger::on_camera_rays(const CameraRayGenerator::Batch& batch) {
    const Float sign = select(batch.is_negative, Float(-1), 1);
    for_each_lane(batch.active & (batch.pixel == pixel_), [&](int lane) {
        const int id = batch.path.id[lane];
        log_.paths.push_back({.x = log_.x,
                              .y = log_.y,
                              .sample = unit_->sample_of(id),
                              .weight = sign[lane] * unit_->weight_in(pixel_)});
        append({.path = int(log_.paths.size()) - 1, .vertex = -1}, id,
               {.position = plain(batch.path.ray.origin, lane),
                .throughput = plain(batch.path.throughput, lane)});
    });
}

void PathLogger::on_vertex(const Path& path, VertexKind kind, const Vec3& position,
                           const Int& shape, Mask active) {
    for_each_logged(path.id, active, [&](int lane, const Handle& last) {
        PathLog::Vertex& vertex = append(last, path.id[lane],
                                         {.kind = kind,
                                          .position = plain(position, lane),
                                          .throughput = plain(path.throughput, lane)});
        if (shape[lane] < 0) return;
        vertex.shape = scene_.names().shapes[shape[lane]];
        vertex.material = scene_.names().materials[scene_.material_of(shape[lane])[0]];
    });
}

void PathLogger::on_emission(const Contribution& contribution, Mask active) {
    for_each_logged(contribution.path.id, active, [&](int lane, const Handle& last) {
        PathLog::Vertex& vertex = vertex_at(last);
        log_light(vertex, vertex.emitted_light, contribution.radiance, lane);
    });
}

void PathLogger::on_shadow_ray(const ShadowRay& shadow, const LightSet::Pick& light,
                               Float /*probability*/, Mask active) {
    for_each_logged(shadow.id, active, [&](int lane, const Handle& last) {
        vertex_at(last).light = scene_.names().lights[light.index[lane]];
        shadow_origins_[shadow.pending[lane]] = last;
    });
}

void PathLogger::on_shadow_arrival(const ShadowRay& shadow, Mask active) {
    for_each_logged(shadow.id, active, [&](int lane, const Handle& /*last*/) {
        PathLog::Vertex& vertex = vertex_at(shadow_origins_.at(shadow.pending[lane]));
        log_light(vertex, vertex.sampled_light, shadow.light, lane);
    });
}

void PathLogger::on_bsdf_sample(const Path& path, const BsdfSample& bounce, Mask active) {
    const Int event = where(~is_black(bounce.weight), bounce.label + 1);
    for_each_logged(path.id, active, [&](int lane, const Handle& last) {
        const PathLog::Vertex& shared = vertex_at(last);
        PathLog::Vertex& vertex = last.id == path.id[lane]
                                      ? vertex_at(last)
                                      : append(last, path.id[lane],
                                               {.kind = VertexKind::split,
                                                .position = shared.position,
                                                .shape = shared.shape,
                                                .material = shared.material,
                                                .throughput = shared.throughput});
        vertex.event = ScatterEvent(event[lane]);
        vertex.pdf = bounce.pdf[lane];
    });
}

void PathLogger::on_end(const Path& path, PathEnd why, Mask active) {
    for_each_logged(path.id, active, [&](int, const Handle& last) { vertex_at(last).end = why; });
}

}  // namespace scrim
