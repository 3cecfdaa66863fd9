#include "integrator/realtime/split_sum_integrator.h"

#include "integrator/film/film_writer.h"
#include "integrator/path/visibility.h"
#include "integrator/realtime/nearest_kulla_conty.h"
#include "integrator/realtime/split_sum.h"

namespace scrim {
namespace {

class SplitSumWorker final : public Worker {
public:
    SplitSumWorker(const Shot& shot, const SplitSum& lighting, FilmWriter& film)
        : shot_(shot), lighting_(lighting), film_(film) {}

    uint64_t render(const WorkUnit& unit) override {
        uint64_t rays = 0;
        for (CameraRayGenerator generator(shot_.sensor, 0, unit); !generator.empty();) {
            const CameraRayGenerator::Batch batch = generator.take();
            film_.start_samples(batch);
            rays += trace_through_cutouts(
                shot_, batch.path, batch.active,
                [&](const Path& path, Mask active) { shade_miss(path, active); },
                [&](Path& path, const Interaction& site, Mask active) {
                    path.throughput *= shade_hit(path, site, active);
                    return max_channel(path.throughput) > 1e-4F;
                });
        }
        return rays;
    }

private:
    void shade_miss(const Path& path, Mask active) {
        const LightSet& lights = shot_.scene.lights();
        if (!lights.has_environment() && !shot_.settings.hides_emitters)
            return film_.add(
                {path, path.throughput * lighting_.background(path.ray.direction), sky()}, active);
        if (!shot_.shows_backdrop()) film_.add_transparency(path.id, mean(path.throughput), active);
        for (const auto& [environment, index] : lights.environments()) {
            if (shot_.shows(*environment))
                film_.add(
                    {path, path.throughput * environment->seen_along(path.ray.direction).radiance,
                     index},
                    active);
        }
    }

    /// Returns what the surfaces let straight through.
    Rgb shade_hit(const Path& path, const Interaction& site, Mask active) {
        const Scene& scene = shot_.scene;
        const Int light = scene.light_at(site.hit);
        active &= ~is_hidden_from_camera(scene, shot_.settings, site.hit.shape);
        if (const Mask emits = active & (light >= 0) & ~scene.visibility().is_matte(site.hit.shape);
            any(emits)) {
            const LightValue emitted =
                scene.lights().emission_at(path.ray, site.surface, light, site.hit.primitive);
            film_.add({path, path.throughput * emitted.radiance, max(light, 0)}, emits);
        }
        Rgb passed(1);
        for_each_distinct(scene.material_of(site.hit.shape), active, [&](int index, Mask lanes) {
            passed = select(lanes, shade(*scene.materials()[index], path, site, lanes), passed);
        });
        return passed;
    }

    /// The same for one material.
    Rgb shade(const Material& material, const Path& path, const Interaction& site, Mask active) {
        const Surface& surface = site.surface;
        const Vec3 to_viewer = -path.ray.direction;
        const Vec3 facing =
            surface.shading_normal *
            sign(dot(surface.shading_normal, surface.normal) * dot(surface.normal, to_viewer));
        const ShadingContext shading{.mode = ShadingMode::real_time};
        const SurfacePoint head_on = SurfacePoint::seen_from(facing, surface, shading);
        lobes_.clear();
        material.add_lobes(head_on, lobes_);

        Rgb light(0);
        lobes_.for_each_entry(facing, [&](const LobeEntry& entry, const Rgb&) {
            if (entry.kind() == LobeEntry::Kind::controls)
                light += entry.weight * lighting_.shade(entry.frame, to_viewer, entry.controls());
        });
        if (const auto fit = nearest_kulla_conty(lobes_, head_on.facing_viewer().frame))
            light += lighting_.shade(fit->frame, to_viewer, fit->controls);
        const Rgb passing = lobes_.transparency(-facing);
        const Visibility& visibility = shot_.scene.visibility();
        if (const Mask is_matte = active & visibility.is_matte(site.hit.shape); any(is_matte)) {
            const auto [color, alpha] = visibility.matte_of(site.hit.shape);
            light = select(is_matte, color * (1 - passing), light);
            film_.add_transparency(path.id, mean(path.throughput * (1 - passing)) * (1 - alpha),
                                   is_matte);
        }
        film_.add({path, path.throughput * light, sky(), site.hit.shape, Stage::real_time_shading},
                  active);
        return passing;
    }

    /// A bake with no environment belongs to no light, and takes the number after the last.
    int sky() const {
        const LightSet& lights = shot_.scene.lights();
        return lights.has_environment() ? lights.environment_index() : lights.size();
    }

    const Shot& shot_;
    const SplitSum& lighting_;
    FilmWriter& film_;
    LobeStack lobes_;
};

class SplitSumIntegrator final : public Integrator {
public:
    explicit SplitSumIntegrator(const Shot& shot) : shot_(shot), lighting_(shot) {}

    std::unique_ptr<Worker> make_worker(const WorkerContext& context) override {
        return std::make_unique<SplitSumWorker>(shot_, lighting_, context.film);
    }

    std::string obstacle_to_replay() const override { return "split_sum follows no paths"; }

private:
    const Shot& shot_;
    SplitSum lighting_;
};

}  // namespace

std::unique_ptr<Integrator> make_split_sum_integrator(const Shot& shot) {
    return std::make_unique<SplitSumIntegrator>(shot);
}

}  // namespace scrim
