#include "apps/cli/progress.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>

#include "core/runtime/diagnostics.h"

namespace scrim {
namespace {

constexpr const char* erase_line = "\r\033[K";

bool is_capable_terminal() {
    const char* kind = std::getenv("TERM");
    return isatty(STDERR_FILENO) != 0 && (kind == nullptr || std::string(kind) != "dumb");
}

const char* line_for(const std::string& farm) {
    if (farm.empty()) return nullptr;
    if (farm == "alfred") return "ALF_PROGRESS %d%%\n";
    if (farm == "tractor") return "TR_PROGRESS %03d%%\n";
    if (farm == "openjd") return "openjd_progress: %d\n";
    throw InputError({"--progress"}, "expected alfred, tractor or openjd");
}

std::string bar(double share_done) {
    constexpr int room_for_text = 28;
    winsize size{};
    const int columns =
        ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
    const int width = std::clamp(columns - room_for_text, 0, 40);
    const auto filled = size_t(share_done * width);
    return "[" + std::string(filled, '#') + std::string(width - filled, '-') + "] ";
}

}  // namespace

Progress::Progress(const std::string& farm)
    : farm_line_(line_for(farm)), is_terminal_(farm.empty() && is_capable_terminal()) {}

Progress::~Progress() {
    if (is_terminal_) std::fputs(erase_line, stderr);
}

void Progress::update(double share_done) {
    const double now = stopwatch_.seconds();
    const int percent = int(100 * share_done);
    if (farm_line_ != nullptr) {
        if (percent > shown_percent_) std::fprintf(stderr, farm_line_, shown_percent_ = percent);
        return;
    }
    const bool is_due = is_terminal_ ? now - shown_at_ >= 0.1
                                     : percent / 10 > shown_percent_ / 10 ||
                                           (percent > shown_percent_ && now - shown_at_ >= 60);
    if (!is_due) return;
    shown_at_ = now;
    shown_percent_ = percent;

    const std::string status = std::to_string(percent) + "%, " +
                               format_duration(now * (1 - share_done) / share_done) + " left";
    const std::string line =
        is_terminal_ ? erase_line + bar(share_done) + status : "Rendering: " + status + "\n";
    std::fputs(line.c_str(), stderr);
}

}  // namespace scrim
