#include "apps/cli/live_display.h"

#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cstring>
#include <iostream>
#include <utility>

#include "apps/cli/attempt.h"

namespace scrim {
namespace {

constexpr char create_image = 4, update_image = 6;

/// tev's numbers are little-endian, like every processor that Scrim runs on.
template <class T>
std::string bytes_of(std::initializer_list<T> values) {
    return {reinterpret_cast<const char*>(values.begin()), values.size() * sizeof(T)};
}

std::string heading(bool takes_focus, const std::string& name) {
    return char(takes_focus) + name + '\0';
}

std::string rgb_channel_list() { return bytes_of({3}) + std::string("R\0G\0B\0", 6); }

}  // namespace

LiveDisplay::LiveDisplay(std::string name, const Window& window, int port)
    : name_(std::move(name)),
      window_(window),
      port_(port),
      colors_(window.pixel_count(), Rgbf(0)),
      is_row_changed_(window.height),
      thread_([this] { attempt("--display", [this] { stream(); }); }) {}

LiveDisplay::~LiveDisplay() {
    {
        const std::scoped_lock lock(mutex_);
        has_ended_ = true;
    }
    ending_.notify_one();
    thread_.join();
}

void LiveDisplay::show(const Image& part) {
    const std::scoped_lock lock(mutex_);
    for (size_t pixel = 0; pixel < part.window.pixel_count(); ++pixel)
        colors_[window_.index_of(part.window, pixel)] = color_at(part, pixel);
    std::fill_n(is_row_changed_.begin() + (part.window.y - window_.y), part.window.height, true);
}

void LiveDisplay::stream() {
    bool has_warned = false;
    for (bool is_first = true, is_last = false; !is_last; is_first = false) {
        if (std::unique_lock lock(mutex_); !is_first)
            is_last =
                ending_.wait_for(lock, std::chrono::milliseconds(200), [&] { return has_ended_; });
        if ((socket_ >= 0 || connect()) && send_changed_rows()) continue;
        close(std::exchange(socket_, -1));
        if (std::exchange(has_warned, true)) continue;
        std::cerr << "--display: warning: no tev viewer answers on port " + std::to_string(port_) +
                         "; the render goes on, and will show if one starts\n";
    }
    close(socket_);
}

bool LiveDisplay::connect() {
    socket_ = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    const timeval patience{.tv_sec = 1};
    setsockopt(socket_, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
    const sockaddr_in address{
        .sin_family = AF_INET, .sin_port = htons(port_), .sin_addr = {htonl(INADDR_LOOPBACK)}};
    if (::connect(socket_, reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0)
        return false;
    {
        const std::scoped_lock lock(mutex_);
        is_row_changed_.assign(window_.height, true);
    }
    return send(create_image, heading(true, name_) + bytes_of({window_.width, window_.height}) +
                                  rgb_channel_list());
}

bool LiveDisplay::send_changed_rows() {
    constexpr int band_height = 16;
    for (int top = 0; top < window_.height; top += band_height) {
        const int height = std::min(band_height, window_.height - top);
        std::string pixels;
        {
            const std::scoped_lock lock(mutex_);
            const auto rows = is_row_changed_.begin() + top;
            if (std::count(rows, rows + height, true) == 0) continue;
            std::fill_n(rows, height, false);
            pixels.assign(reinterpret_cast<const char*>(&colors_[size_t(top) * window_.width]),
                          sizeof(Rgbf) * height * window_.width);
        }
        const std::string offsets_and_strides = bytes_of<int64_t>({0, 1, 2, 3, 3, 3});
        if (!send(update_image, heading(false, name_) + rgb_channel_list() +
                                    bytes_of({0, top, window_.width, height}) +
                                    offsets_and_strides + pixels))
            return false;
    }
    return true;
}

bool LiveDisplay::send(char type, const std::string& payload) const {
    const std::string packet = bytes_of({int32_t(payload.size() + 5)}) + type + payload;
    return ::send(socket_, packet.data(), packet.size(), MSG_NOSIGNAL) == ssize_t(packet.size());
}

}  // namespace scrim
