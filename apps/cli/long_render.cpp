#include "apps/cli/long_render.h"

#include <filesystem>

#include "apps/cli/attempt.h"
#include "apps/session/checkpoint.h"
#include "core/io/resources.h"

namespace scrim {
namespace {

/// A file that changes before the fingerprint is taken spoils the checkpoint. After this long, it
/// costs little beside the render to read them all.
double seconds_before_fingerprint(const SceneInfo& info) {
    constexpr double bytes_a_second = 10e6;
    double seconds = 1;
    for (const std::string& path : info.input_files)
        seconds += double(FileStamp::of(path).bytes) / bytes_a_second;
    return seconds;
}

class LongRender {
public:
    LongRender(Session& session, const std::string& output, const CheckpointOptions& options)
        : session_(session), output_(output), options_(options) {}

    ExitStatus run(Observer observer, const std::function<bool(bool)>& write) {
        const bool is_memory_short = warn_of_memory();
        warn_of_disk();
        if (options_.interval) session_.fingerprint();  // Before anyone edits a file.
        // A frame that was finished once has a checkpoint because someone wanted it kept.
        const bool keeps_checkpoint = resume() || options_.interval;

        const StopSignals signals;
        const bool is_finished = render(std::move(observer));
        // Developing the picture is when memory runs out, which may end the process.
        if (!is_finished || ((keeps_checkpoint || is_memory_short) && has_room_for_both()))
            is_saved_ = save();
        // A black picture should not replace an older one.
        const bool is_empty = !is_finished && !is_resumed_ && !has_tiles_;
        const bool is_written = is_empty || write(is_finished);
        if (!settle_checkpoint(is_finished && is_written, keeps_checkpoint) || !is_written)
            return ExitStatus::could_not_finish;
        return failure_ == ExitStatus::done || is_empty ? failure_ : ExitStatus::could_not_finish;
    }

private:
    /// At the end. Returns false if one is needed, and could not be saved.
    bool settle_checkpoint(bool is_done, bool is_wanted) {
        if (is_done && !is_wanted) {
            std::error_code ignored;
            if (is_ours()) std::filesystem::remove(checkpoint_, ignored);
            return true;
        }
        if (!is_saved_.has_value()) is_saved_ = save();
        if (*is_saved_ && !is_done)
            std::cerr << checkpoint_ << ": the render is saved; add --resume to go on\n";
        return *is_saved_;
    }

    bool warn_of_memory() const {
        const std::optional<Diagnostic> warning = check_memory(sizes_, {output_});
        if (warning) std::cerr << warning->message() << '\n';
        return warning.has_value();
    }

    void warn_of_disk() const {
        const auto warn = [&](const std::string& path, uint64_t size, uint64_t beside) {
            const uint64_t disk = disk_left(path);
            const uint64_t room = std::min(disk - std::min(disk, beside), largest_file());
            if (size > room)
                std::cerr << path << ": warning: it may not fit: it takes up to "
                          << format_bytes(size) << ", and there is room for " << format_bytes(room)
                          << '\n';
        };
        warn(output_, picture_bytes(), 0);
        if (!options_.interval) return;
        warn(checkpoint_, sizes_.checkpoint, picture_bytes());
        attempt(checkpoint_, [&] { check_writable(checkpoint_); });
    }

    uint64_t picture_bytes() const {
        return extension_of(output_) == ".exr" ? sizes_.exr
                                               : 4 * session_.info().crop.pixel_count();
    }

    bool has_room_for_both() const {
        return disk_left(checkpoint_) >= sizes_.checkpoint + picture_bytes();
    }

    /// Returns whether the checkpoint was of a finished frame.
    bool resume() {
        if (!has_checkpoint(output_)) return false;
        if (!options_.resumes) {
            std::cerr
                << checkpoint_
                << ": warning: this run starts afresh, and keeps the checkpoint of an earlier "
                   "one; --resume would go on from it\n";
            return false;
        }
        ours_ = FileStamp::of(checkpoint_);
        is_resumed_ = true;
        return session_.resume(checkpoint_);
    }

    /// Returns whether it is finished. Throws only if there is no film yet.
    bool render(Observer observer) {
        std::atomic<bool> has_begun = false;
        observer.should_cancel = [&] {
            has_begun = true;
            return StopSignals::received() != 0;
        };
        observer.on_progress = [this, show = observer.on_progress](double fraction) {
            has_tiles_ = true;
            if (show) show(fraction);
        };
        try {
            Budget budget{options_.interval ? *options_.interval
                                            : seconds_before_fingerprint(session_.info())};
            RenderStatus status{};
            while ((status = session_.render(budget, observer)) == RenderStatus::paused) {
                budget = {options_.interval};
                between_stretches();
            }
            return status == RenderStatus::finished;
        } catch (const std::exception& error) {
            if (!has_begun) throw;
            std::cerr << message_about(output_, error) << '\n';
            const bool is_input = dynamic_cast<const InputError*>(&error) != nullptr;
            failure_ = is_input ? ExitStatus::bad_input : ExitStatus::could_not_finish;
            return false;
        }
    }

    void between_stretches() {
        if (!options_.interval)
            attempt(checkpoint_, [&] { session_.fingerprint(); });
        else if (has_room_for_both())
            save();
        else
            std::cerr << checkpoint_ << ": warning: not saved, to leave room for the picture\n";
    }

    /// Whether this run made the checkpoint that is there, or went on from it.
    bool is_ours() const { return ours_ && ours_->is_current(); }

    bool save() {
        return attempt(checkpoint_, [&] {
            if (has_checkpoint(output_) && !is_ours())
                std::cerr << set_checkpoint_aside(checkpoint_);
            session_.save_checkpoint(checkpoint_);
            ours_ = FileStamp::of(checkpoint_);
        });
    }

    Session& session_;
    const std::string& output_;
    const CheckpointOptions& options_;
    std::string checkpoint_ = checkpoint_beside(output_);
    Footprint sizes_ = session_.footprint();
    std::optional<FileStamp> ours_;
    std::optional<bool> is_saved_;  // Once the last save has been tried.
    bool is_resumed_ = false, has_tiles_ = false;
    ExitStatus failure_ = ExitStatus::done;
};

}  // namespace

ExitStatus render_with_checkpoints(Session& session, const std::string& output,
                                   const CheckpointOptions& options, Observer observer,
                                   const std::function<bool(bool)>& write) {
    return LongRender(session, output, options).run(std::move(observer), write);
}

}  // namespace scrim
