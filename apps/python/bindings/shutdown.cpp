#include "apps/python/bindings/shutdown.h"

#include <nanobind/nanobind.h>
#include <pthread.h>
#include <unistd.h>

#include <atomic>
#include <thread>

namespace scrim::python {
namespace {

std::atomic<int> delays = 0;
std::atomic<bool> is_waiting = false;
std::atomic<std::thread::id> exiting_thread;

// A forked child has none of its parent's threads to wait for.
const int fork_handler = pthread_atfork(nullptr, nullptr, [] { delays = 0; });

bool is_left_behind() {
    const std::thread::id exiting = exiting_thread;
    return exiting != std::thread::id() && exiting != std::this_thread::get_id();
}

}  // namespace

ExitDelay::ExitDelay() { ++delays; }
ExitDelay::~ExitDelay() { --delays; }

void shut_down() {
    exiting_thread = std::this_thread::get_id();
    const nanobind::gil_scoped_release released;
    is_waiting = true;
    while (delays > 0) std::this_thread::sleep_for(std::chrono::milliseconds(1));
    is_waiting = false;
}

bool is_shutting_down() { return is_waiting; }

void run_without_gil(const std::function<void()>& work) {
    std::optional<ExitDelay> delay(std::in_place);
    std::exception_ptr failure;
    PyThreadState* const thread = PyEval_SaveThread();
    try {
        if (!is_left_behind()) work();
    } catch (...) {
        failure = std::current_exception();
    }
    if (is_left_behind()) {
        delay.reset();
        for (;;) pause();
    }
    PyEval_RestoreThread(thread);
    if (failure) std::rethrow_exception(failure);
}

}  // namespace scrim::python
