#include <iostream>

#include "apps/image_output.h"
#include "apps/open_scene.h"
#include "apps/progress.h"
#include "apps/stats.h"
#include "apps/threads.h"
#include "integrator/prelit/composite.h"
#include "integrator/render.h"

namespace scrim {
namespace {

constexpr double seconds_between_previews = 2;

std::string output_path(const RenderOptions& options) {
    return options.output.empty() ? with_extension(options.scene.path, ".exr") : options.output;
}

void check_outputs(const RenderOptions& options, const Shot& shot) {
    std::vector<std::string> taken;
    for (const std::string& path : {output_path(options), options.preview, options.stats}) {
        if (path.empty()) continue;
        const auto is_this_file = [&](const std::string& other) {
            return is_same_file(path, other);
        };
        if (std::ranges::any_of(shot.input_files, is_this_file))
            throw InputError({path}, "the scene reads this file; write to another name");
        if (std::ranges::any_of(taken, is_this_file)) {
            throw InputError({path},
                             "this file is named twice; give each output a name of its own");
        }
        taken.push_back(path);
    }
    check_image_output(output_path(options));
    if (!options.preview.empty()) check_image_output(options.preview);
    if (!options.stats.empty()) check_writable(options.stats);
}

/// Layers that no output can hold are an error in flags. In a scene they only must not stop a quick
/// look.
void drop_unwritable_layers(const RenderOptions& options, Shot& shot) {
    const std::string output = output_path(options);
    if (shot.transport.layers.empty() || extension_of(output) == ".exr" ||
        extension_of(options.preview) == ".exr")
        return;
    if (!options.scene.layers.empty() || !options.scene.paths.empty() || options.scene.is_strict)
        throw InputError(
            {output}, "only an .exr can hold layers; write one, and use --preview for this file");
    std::cerr << output
              << ": warning: only an .exr can hold the scene's layers, so they are left out\n";
    shot.transport.layers = {};
}

RenderResult render_watched(const Shot& shot, const RenderOptions& options) {
    RenderObserver observer;
    std::optional<Progress> progress;
    if (!options.is_quiet) {
        progress.emplace();
        observer.on_progress = [&](double share_done) { progress->update(share_done); };
    }
    Stopwatch since_preview;
    observer.between_passes = [&](const Film& film) {
        if (options.preview.empty() || since_preview.seconds() < seconds_between_previews) return;
        try {
            write_image(options.preview, film, shot);
        } catch (const std::runtime_error& error) {
            std::cerr << error.what() << '\n';  // Not worth losing the render for.
        }
        since_preview = {};
    };
    return render(shot, observer);
}

ExitStatus load_and_render(const RenderOptions& options, int threads) {
    const Stopwatch loading;
    std::optional<Shot> shot = open_scene(options.scene, options.is_verbose);
    if (!shot) return ExitStatus::bad_input;
    check_outputs(options, *shot);
    drop_unwritable_layers(options, *shot);
    apply_view_flags(options.view, {output_path(options), options.preview},
                     shot->sensor.film.display);
    if (options.is_float) shot->sensor.film.precision = Precision::single;
    if (options.is_verbose) std::cerr << summary_of(*shot);
    const double load_seconds = loading.seconds();

    const Stopwatch rendering;
    const auto [film, counts] = render_watched(*shot, options);
    const double render_seconds = rendering.seconds();

    const std::string output = output_path(options);
    write_image(output, film, *shot);
    if (!options.preview.empty()) write_image(options.preview, film, *shot);
    std::optional<double> too_bright;
    if (shot->scene.traits().is_stand_in) too_bright = share_of_albedo_above_one(film);
    if (!options.stats.empty()) {
        write_stats(options.stats, {load_seconds, render_seconds, counts.samples, counts.rays,
                                    counts.invalid_samples, threads, too_bright});
    }
    if (counts.invalid_samples > 0) {
        std::cerr << options.scene.path << ": warning: " << counts.invalid_samples
                  << " samples were not finite and were dropped; does a texture hold a NaN?\n";
    }
    if (counts.is_still_noisy)
        std::cerr << options.scene.path
                  << ": warning: the samples ran out before every region reached --noise\n";
    if (const long percent = std::lround(100 * too_bright.value_or(0)); percent > 0) {
        std::cerr
            << options.scene.path << ": warning: the albedo is above 1 in " << percent
            << "% of the stand-ins' pixels; is a real light missing, or too weak for the plate?\n";
    }
    if (!options.is_quiet)
        std::cerr << "Rendered " << output << " in " << format_duration(render_seconds) << '\n';
    return ExitStatus::done;
}

}  // namespace

ExitStatus run_render(const RenderOptions& options) {
    ExitStatus status = ExitStatus::done;
    with_threads(options.scene.threads,
                 [&](int threads) { status = load_and_render(options, threads); });
    return status;
}

}  // namespace scrim
