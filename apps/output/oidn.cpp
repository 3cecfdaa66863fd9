#include "apps/output/oidn.h"

#include <dlfcn.h>

#include "core/io/installed.h"
#include "core/runtime/diagnostics.h"

namespace scrim {
namespace {

constexpr int cpu_device = 1, three_floats = 3;

/// In a Python environment, the package pyoidn stands beside Scrim's.
std::string usual_oidn_path() {
    std::string name = "libOpenImageDenoise.so.2";
    try {
        return installed_file("../pyoidn/oidn/lib/" + name);
    } catch (const std::runtime_error&) {
        return name;
    }
}

void* oidn_library() {
    static void* const library = [] {
        const char* chosen = std::getenv("SCRIM_OIDN");
        void* opened = dlopen(
            chosen != nullptr && *chosen != 0 ? chosen : usual_oidn_path().c_str(), RTLD_NOW);
        if (opened != nullptr) return opened;
        throw InputError({"--denoise"},
                         std::string("cannot load Open Image Denoise 2: ") + dlerror() +
                             "\n    Get it from Intel, from the conda package openimagedenoise or "
                             "from the Python package pyoidn.\n    Then set SCRIM_OIDN to the path "
                             "of libOpenImageDenoise.so.2.\n    If Scrim came from pip, `pip "
                             "install pyoidn` is enough");
    }();
    return library;
}

/// Its C interface is called without its header, so each argument must have exactly the right type.
template <class Result = void, class... Arguments>
Result call(const char* name, Arguments... arguments) {
    void* const function = dlsym(oidn_library(), name);
    if (function == nullptr)
        throw InputError({"--denoise"}, std::string("the library has no ") + name);
    return reinterpret_cast<Result (*)(Arguments...)>(function)(arguments...);
}

}  // namespace

void Oidn::load() { [[maybe_unused]] const Oidn trial({0, 0, 1, 1}, {Rgbf(0)}, {Rgbf(0)}, 1); }

Oidn::Oidn(const Window& window, std::vector<Rgbf> albedos, std::vector<Rgbf> normals, int threads)
    : albedos_(std::move(albedos)),
      normals_(std::move(normals)),
      colors_(window.pixel_count()),
      device_(call<void*>("oidnNewDevice", cpu_device),
              [](void* device) { call("oidnReleaseDevice", device); }),
      filter_(nullptr, [](void* filter) { call("oidnReleaseFilter", filter); }) {
    check();
    call("oidnSetDeviceInt", device_.get(), "numThreads", threads);
    call("oidnSetDeviceBool", device_.get(), "setAffinity", false);
    call("oidnCommitDevice", device_.get());
    filter_.reset(call<void*>("oidnNewFilter", device_.get(), "RT"));
    check();
    for (const auto& [name, plane] : {std::pair("color", &colors_),
                                      {"output", &colors_},
                                      {"albedo", &albedos_},
                                      {"normal", &normals_}}) {
        if (plane->empty()) continue;
        call("oidnSetSharedFilterImage", filter_.get(), name, plane->data(), three_floats,
             size_t(window.width), size_t(window.height), size_t{0}, size_t{0}, size_t{0});
    }
    call("oidnSetFilterBool", filter_.get(), "hdr", true);
    call("oidnCommitFilter", filter_.get());
    check();
}

std::vector<Rgbf> Oidn::run(const std::vector<Rgbf>& colors) {
    std::ranges::copy(colors, colors_.begin());
    call("oidnExecuteFilter", filter_.get());
    check();
    return colors_;
}

void Oidn::check() const {
    const char* message = nullptr;
    if (call<int>("oidnGetDeviceError", device_.get(), &message) == 0) return;
    throw std::runtime_error(std::string("--denoise: Open Image Denoise failed: ") +
                             (message != nullptr ? message : "it gives no cause"));
}

}  // namespace scrim
