#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "scrim/export.h"

namespace scrim {

struct ContextOptions {
    /// The most that one call works on. By default, one for each CPU that the process may use.
    std::optional<int> threads;

    /// For tiled and very large images. By default 2048.
    std::optional<int> texture_cache_megabytes;

    /// The path of an OpenColorIO config. By default `$OCIO`. Empty means linear Rec. 709.
    std::optional<std::string> color_config;
};

class ColorConfig;
class TableCache;
class TextureCache;

/// The threads, the colour config and the bounded caches that work is done with. Copies share
/// them, and any thread may use a copy. A context changes nothing in the rest of the process.
class SCRIM_API Context {
public:
    /// Throws InputError.
    explicit Context(const ContextOptions& options = {});

    int threads() const;

    /// Calls `work` now. What it does in parallel runs on this context's threads.
    void execute(const std::function<void()>& work) const;

    /// The same, for work that returns something.
    template <class Work>
    auto evaluate(const Work& work) const {
        std::optional<decltype(work())> result;
        execute([&] { result.emplace(work()); });
        return std::move(*result);
    }

    // For Scrim's own use.
    const ColorConfig& color() const;
    TextureCache& textures() const;
    TableCache& tables() const;

private:
    struct State;
    std::shared_ptr<State> state_;
};

}  // namespace scrim
