#pragma once

#include <scrim/session.h>

#include <atomic>
#include <future>

namespace scrim::python {

/// A session that renders on a thread of its own, which never meets Python. So the caller stays
/// free to take signals and report progress. One thread at a time may use it.
class BackgroundSession {
public:
    explicit BackgroundSession(Context context) : session_(std::move(context), {}) {}
    BackgroundSession(const BackgroundSession&) = delete;
    BackgroundSession& operator=(const BackgroundSession&) = delete;
    ~BackgroundSession() { stop(); }

    void start(const Budget& budget);

    /// Nothing if it still renders. Throws what the render threw.
    std::optional<RenderStatus> wait(double seconds);

    /// Ends any render, and waits for it.
    void stop();

    /// The session, once nothing else uses it.
    Session& idle() {
        stop();
        return session_;
    }

    double fraction_done() const { return fraction_done_; }

private:
    Session session_;
    std::atomic<double> fraction_done_ = 0;
    std::atomic<bool> is_stopping_ = false;
    std::future<RenderStatus> render_;
};

}  // namespace scrim::python
