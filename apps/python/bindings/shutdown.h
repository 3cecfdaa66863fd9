// Work without the GIL, which is safe against the interpreter's exit. A daemon thread that took the
// GIL back then would be unwound through C++, and work that went on would meet destroyed statics.
#pragma once

#include <functional>
#include <optional>

namespace scrim::python {

/// While one lives, the interpreter's exit waits.
class ExitDelay {
public:
    ExitDelay();
    ExitDelay(const ExitDelay&) = delete;
    ExitDelay& operator=(const ExitDelay&) = delete;
    ~ExitDelay();
};

/// For `atexit`. It waits for all work, and from then on only this thread may call the library.
void shut_down();

/// Whether `shut_down` is waiting, so that work should end.
bool is_shutting_down();

void run_without_gil(const std::function<void()>& work);

template <class Work>
auto without_gil(const Work& work) {
    std::optional<decltype(work())> result;
    run_without_gil([&] { result.emplace(work()); });
    return std::move(*result);
}

}  // namespace scrim::python
