#include "scene/dicing/dice_shapes.h"

#include "core/io/resources.h"
#include "core/io/text.h"
#include "core/runtime/parallel.h"
#include "scene/dicing/diced_surface.h"

namespace scrim {
namespace {

struct DicingJob {
    const DicedSurface* surface;
    const Shape* shape;
    std::vector<int> instances;  // -1 stands for the world.
    DicingRate rate;
    double triangles = 0;  // That are yet to be made.
    float area = 1;
};

void plan(DicingJob& job, const InstanceList& instances, const SceneContents& contents) {
    const DicedSurface& surface = *job.surface;
    const Motion own(surface.recipe.displacement.to_world);
    job.rate = surface.rate;
    if (surface.follows_view)
        job.rate.view.emplace(
            contents.camera, contents.frame, surface.cage->box, job.instances.size(),
            [&](size_t index) { return instances.motion_of(job.instances[index]) * own; });
    if (!surface.is_diced_at(job.rate))
        job.triangles = estimate_triangles(surface.cage->cage, job.rate);
}

/// With its share of the BVH.
double bytes_for_triangle(const DicingJob& job) {
    const DicingRecipe& recipe = job.surface->recipe;
    return 110 + 20 * double(job.surface->cage->outline->mesh()->motion_steps.size()) +
           8 * double(recipe.primvars.size()) + (recipe.displacement.vector ? 16 : 0) +
           (job.shape->light ? 100 : 0);
}

void refuse_too_many(const std::vector<DicingJob>& jobs, const SceneContents& contents) {
    double triangles = 0, bytes = 0;
    for (const DicingJob& job : jobs) {
        triangles += job.triangles;
        bytes += job.triangles * bytes_for_triangle(job);
    }
    const DicingJob& largest = *std::ranges::max_element(jobs, {}, &DicingJob::triangles);
    if (triangles < 1e5) return;
    const uint64_t left = memory_left().at_most;
    const double excess =
        std::max(bytes / double(left), largest.triangles / (0.5 * max_mesh_elements));
    if (excess <= 1) return;
    const std::string remedy =
        largest.rate.view
            ? R"(raise its "edge_length" to )" +
                  format_rounded(1.1 * largest.rate.edge_length * std::sqrt(excess), 2)
            : R"(lower its "subdivision_level" to )" +
                  std::to_string(
                      std::max(largest.rate.level - int(std::ceil(0.5 * std::log2(excess))), 0));
    throw InputError(largest.surface->where,
                     in_quotes(contents.name_of(largest.shape)) + " would be diced into about " +
                         format_rounded(largest.triangles, 2) + " triangles, and the scene into " +
                         format_rounded(triangles, 2) + ", which take " +
                         format_bytes(uint64_t(std::min(bytes, 1e18))) + "; there is " +
                         format_bytes(left) + " of memory, and a shape can have " +
                         std::to_string(max_mesh_elements / 2) + " triangles, so " + remedy);
}

void run(DicingJob& job) {
    const std::vector<ShapeGeometryPtr>& parts = job.surface->parts_at(job.rate);
    if (job.shape->light && job.shape->light->is_normalized()) job.area = normalizing_area(parts);
}

}  // namespace

void dice_shapes(std::vector<std::vector<ShapePtr>>& groups,
                 const std::vector<std::vector<int>>& placed, const InstanceList& instances,
                 const SceneContents& contents) {
    std::vector<DicingJob> jobs;
    std::map<const DicedSurface*, size_t> numbers;
    for (size_t group = 0; group < groups.size(); ++group) {
        std::set<const DicedSurface*> seen;
        for (const ShapePtr& shape : groups[group]) {
            if (!shape->surface || !seen.insert(shape->surface.get()).second) continue;
            const auto [entry, is_new] = numbers.emplace(shape->surface.get(), jobs.size());
            if (is_new) jobs.push_back({shape->surface.get(), shape.get()});
            std::ranges::copy(placed[group], std::back_inserter(jobs[entry->second].instances));
        }
    }
    if (jobs.empty()) return;
    for_each_in_parallel(int(jobs.size()),
                         [&](int index) { plan(jobs[index], instances, contents); });
    refuse_too_many(jobs, contents);
    for_each_in_parallel(int(jobs.size()), [&](int index) { run(jobs[index]); });

    for (std::vector<ShapePtr>& group : groups) {
        for (ShapePtr& shape : group) {
            const std::shared_ptr<const DicedSurface> surface = shape->surface;
            if (!surface) continue;
            const DicingJob& job = jobs[numbers.at(surface.get())];
            Shape diced = shape->over(surface->parts_at(job.rate)[shape->part], job.area);
            if (surface->recipe.has_bump && !diced.primvars->empty() && !diced.light)
                diced.bump = {surface, &surface->recipe.displacement};
            shape = std::make_shared<Shape>(std::move(diced));
        }
    }
}

}  // namespace scrim
