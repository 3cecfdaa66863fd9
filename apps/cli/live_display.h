#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>

#include "core/image/image.h"

namespace scrim {

/// Streams a picture to a tev viewer on this machine. Only a thread of its own touches the socket,
/// so a viewer that is missing or stalled cannot hold a render up. One that starts late is found.
class LiveDisplay {
public:
    static constexpr int usual_port = 14158;

    LiveDisplay(std::string name, const Window& window, int port);
    LiveDisplay(const LiveDisplay&) = delete;
    LiveDisplay& operator=(const LiveDisplay&) = delete;

    /// Sends what is left, unless the viewer stalls.
    ~LiveDisplay();

    /// Any part of the window, whose first channels are RGB.
    void show(const Image& part);

private:
    void stream();
    bool connect();
    bool send_changed_rows();
    bool send(char type, const std::string& payload) const;

    std::string name_;
    Window window_;
    int port_;
    int socket_ = -1;

    std::mutex mutex_;
    std::condition_variable ending_;
    bool has_ended_ = false;
    std::vector<Rgbf> colors_;
    std::vector<bool> is_row_changed_;

    std::thread thread_;
};

}  // namespace scrim
