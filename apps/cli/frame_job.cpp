#include "apps/cli/frame_job.h"

#include <filesystem>
#include <random>

#include "apps/cli/attempt.h"
#include "apps/cli/live_display.h"
#include "apps/cli/open_session.h"
#include "apps/cli/progress.h"
#include "apps/cli/stats.h"
#include "apps/output/image_output.h"
#include "apps/session/checkpoint.h"
#include "apps/session/finished_frame.h"

namespace scrim {
namespace {

constexpr double seconds_between_previews = 2;

bool writes_exr(const RenderOptions& options) {
    return extension_of(output_path(options)) == ".exr" || extension_of(options.preview) == ".exr";
}

void check_outputs(const RenderOptions& options, const SceneInfo& info) {
    const std::string output = output_path(options);
    check_names_differ(
        {output, checkpoint_beside(output), options.preview, options.deep, options.stats},
        info.input_files, "the scene");
    check_image_output(output);
    if (!options.preview.empty()) check_image_output(options.preview);
    if (!options.deep.empty() && extension_of(options.deep) != ".exr")
        throw InputError({options.deep}, "a deep image is an .exr");
    if (!options.deep.empty()) check_writable(options.deep);
    if (!options.stats.empty()) check_writable(options.stats);
    if (options.scene.render.float_output && !writes_exr(options))
        std::cerr
            << "--float: warning: only an .exr can hold 32-bit colour, and none is asked for\n";
}

/// Layers that no output can hold are an error in flags. In a scene they only must not stop a quick
/// look.
void drop_unwritable_layers(const RenderOptions& options, Session& session) {
    const std::string output = output_path(options);
    RenderSettings& settings = session.settings();
    if (!session.info().has_aovs || writes_exr(options)) return;
    if (!settings.aovs.empty() || !settings.paths.empty() || settings.strict)
        throw InputError(
            {output}, "only an .exr can hold layers; write one, and use --preview for this file");
    std::cerr << output
              << ": warning: only an .exr can hold the scene's layers, so they are left out\n";
    settings.beauty_only = true;
    session.commit();
}

class FrameJob {
public:
    FrameJob(const Context& context, const RenderOptions& options, Session session)
        : context_(context), options_(options), session_(std::move(session)) {
        check_outputs(options, session_.info());
        drop_unwritable_layers(options, session_);
        session_.trim();
        apply_view_flags(context, options.view, {output_, options.preview},
                         output_settings_.display);
        if (options.is_verbose) std::cerr << summary_of(session_.info());
    }

    bool is_finished_already(bool trusts_header) {
        if (!options_.checkpoints.resumes || options_.frames.empty()) return false;
        if (!options_.deep.empty() && FileStamp::of(options_.deep).bytes < 0) return false;
        const FrameStatus status =
            status_of_frame(context_, session_, output_, output_settings_, trusts_header);
        if (status.is_finished || (!options_.is_quiet && !has_checkpoint(output_)))
            std::cerr << status.message;
        if (status.is_finished && status.message.empty() && !options_.is_quiet)
            std::cerr << output_ << ": it is finished, and stays as it is\n";
        return status.is_finished;
    }

    ExitStatus run(double load_seconds) {
        if (options_.checkpoints.resumes && !options_.is_quiet)
            std::cerr << output_
                      << (has_checkpoint(output_)
                              ? ": going on from its checkpoint\n"
                              : ": it has no checkpoint, so it starts afresh\n");
        if (options_.displays || options_.display_port)
            display_.emplace(output_, session_.info().crop,
                             options_.display_port.value_or(LiveDisplay::usual_port));
        const Stopwatch rendering;
        const auto finish = [&](bool is_finished) {
            const double render_seconds = rendering.seconds();
            progress_.reset();
            const bool is_written = write_outputs(is_finished);
            attempt_output(output_, [&] {
                report(is_finished, is_written, render_seconds);
                write_figures(load_seconds, render_seconds);
            });
            return is_written;
        };
        const ExitStatus status =
            render_with_checkpoints(session_, output_, options_.checkpoints, observer(), finish);
        return lacks_an_output_ ? ExitStatus::could_not_finish : status;
    }

private:
    Observer observer() {
        Observer observer;
        if (display_) observer.on_tile = [this](const Image& tile) { display_->show(tile); };
        if (!options_.is_quiet || !options_.progress_style.empty()) {
            progress_.emplace(options_.progress_style);
            observer.on_progress = [this](double fraction) { progress_->update(fraction); };
        }
        since_preview_ = {};
        if (!options_.preview.empty()) observer.on_pass = [this] { update_preview(); };
        return observer;
    }

    void update_preview() {
        if (since_preview_.seconds() < seconds_between_previews) return;
        attempt(options_.preview, [&] { write(options_.preview); });
        since_preview_ = {};
    }

    void write(const std::string& path) const {
        write_image(context_, path,
                    extension_of(path) == ".exr" ? session_.noisy_image() : session_.beauty(),
                    output_settings_);
    }

    bool attempt_output(const std::string& path, const std::function<void()>& work) {
        const bool has_worked = attempt(path, work);
        lacks_an_output_ |= !has_worked;
        return has_worked;
    }

    /// Returns whether the output is as it was asked for. The noisy picture comes first, since the
    /// denoiser may fail, or take the process with it.
    bool write_outputs(bool is_finished) {
        bool is_written = attempt_output(output_, [&] { write(output_); });
        if (!is_written) rescue();
        if (const std::string& path = options_.deep; !path.empty())
            is_written &=
                attempt_output(path, [&] { write_deep_image(path, session_.deep_image()); });
        std::optional<Image> denoised;
        if (is_written && is_finished && options_.scene.render.denoise) {
            is_written = attempt_output("--denoise", [&] {
                denoised = session_.image();
                write_image(context_, output_, *denoised, output_settings_);
            });
            if (!is_written) std::cerr << output_ << ": it holds the picture, but not denoised\n";
        }
        if (is_written && is_finished && !options_.frames.empty())
            attempt(fingerprint_beside(output_), [&] { mark_as_finished(); });
        if (denoised && display_) display_->show(*denoised);
        if (const std::string& path = options_.preview; !path.empty())
            attempt_output(path, [&] {
                denoised ? write_image(context_, path, *denoised, output_settings_) : write(path);
            });
        return is_written;
    }

    void mark_as_finished() {
        mark_finished(output_, output_fingerprint(context_, render_fingerprint(session_), output_,
                                                  output_settings_));
    }

    /// Another disk may have room, and the beauty alone needs less memory.
    void rescue() const {
        const std::string name = "scrim-" + std::to_string(std::random_device()()) + "-" +
                                 std::filesystem::path(output_).stem().string() + ".exr";
        for (const bool is_whole : {true, false}) {
            try {
                const std::string path = std::filesystem::temp_directory_path() / name;
                write_image(context_, path, is_whole ? session_.noisy_image() : session_.beauty(),
                            output_settings_);
                std::cerr << output_ << (is_whole ? ": the picture" : ": the beauty alone")
                          << " is saved as " << path << '\n';
                return;
            } catch (const std::exception&) {
                continue;  // The cause has been printed for the output.
            }
        }
    }

    void report(bool is_finished, bool is_written, double render_seconds) const {
        const RenderStats stats = session_.stats();
        std::cerr << messages_of(stats.warnings);
        if (!is_finished) {
            std::cerr << output_ << ": stopped at " << stats.spp_reached << " samples a pixel\n";
        } else if (is_written && !options_.is_quiet) {
            std::cerr << "Rendered " << output_ << " in " << format_duration(render_seconds)
                      << '\n';
        }
    }

    void write_figures(double load_seconds, double render_seconds) const {
        if (options_.stats.empty()) return;
        const RenderStats stats = session_.stats();
        write_stats(options_.stats,
                    {load_seconds, render_seconds, stats.samples, stats.rays, stats.invalid_samples,
                     context_.threads(), stats.albedo_above_one, session_.info().triangles});
    }

    const Context& context_;
    const RenderOptions& options_;
    Session session_;
    std::string output_ = output_path(options_);
    OutputSettings output_settings_ = session_.info().output;
    std::optional<LiveDisplay> display_;
    std::optional<Progress> progress_;
    Stopwatch since_preview_;
    bool lacks_an_output_ = false;
};

}  // namespace

std::string usual_extension(const RenderOptions& options) {
    const std::optional<Shard>& shard = options.scene.render.shard;
    return shard ? ".shard" + std::to_string(shard->index) + ".exr" : ".exr";
}

std::string output_path(const RenderOptions& options) {
    return options.output.empty() ? with_extension(options.scene.path, usual_extension(options))
                                  : options.output;
}

ExitStatus render_frame(const Context& context, const RenderOptions& options, Session session,
                        double load_seconds, bool trusts_header) {
    FrameJob job(context, options, std::move(session));
    return job.is_finished_already(trusts_header) ? ExitStatus::done : job.run(load_seconds);
}

}  // namespace scrim
