#include "core/image/oiio_module/ocio.h"

#include <OpenColorIO/OpenColorIO.h>

namespace scrim {
namespace {

namespace ocio = OCIO_NAMESPACE;

ColorProcessor on_cpu(const ocio::ConstProcessorRcPtr& processor) {
    // The default optimisation approximates powers and logarithms.
    const auto cpu = processor->getOptimizedCPUProcessor(ocio::OPTIMIZATION_LOSSLESS);
    return [cpu](float* colors, size_t count) {
        constexpr size_t batch = 4096;  // OpenColorIO copies a whole row at a time.
        for (size_t first = 0; first < count; first += batch) {
            ocio::PackedImageDesc row(colors + 3 * first, long(std::min(batch, count - first)), 1,
                                      3);
            cpu->apply(row);
        }
    };
}

class LoadedConfig final : public OcioConfig {
public:
    explicit LoadedConfig(const std::string& path)
        : config_(ocio::Config::CreateFromFile(path.c_str())) {}

    std::vector<std::string> spaces() const override {
        std::vector<std::string> names(config_->getNumColorSpaces());
        for (int i = 0; i < std::ssize(names); ++i) names[i] = config_->getColorSpaceNameByIndex(i);
        return names;
    }

    std::optional<std::string> find_space(const std::string& name) const override {
        const auto space = config_->getColorSpace(name.c_str());
        return space ? std::optional<std::string>(space->getName()) : std::nullopt;
    }

    FileRule rule_for(const std::string& path) const override {
        size_t index = 0;
        std::string space = config_->getColorSpaceFromFilepath(path.c_str(), index);
        return {std::move(space), index, config_->filepathOnlyMatchesDefaultRule(path.c_str())};
    }

    std::vector<View> views() const override {
        std::vector<View> all;
        for (int i = 0; i < config_->getNumDisplays(); ++i) {
            const std::string display = config_->getDisplay(i);
            for (int j = 0; j < config_->getNumViews(display.c_str()); ++j)
                all.push_back({display, config_->getView(display.c_str(), j)});
        }
        return all;
    }

    ColorProcessor conversion(const std::string& from, const std::string& to) const override {
        return on_cpu(config_->getProcessor(from.c_str(), to.c_str()));
    }

    ColorProcessor viewing(const std::string& from, const View& view) const override {
        return on_cpu(config_->getProcessor(from.c_str(), view.display.c_str(), view.name.c_str(),
                                            ocio::TRANSFORM_DIR_FORWARD));
    }

private:
    ocio::ConstConfigRcPtr config_;
};

}  // namespace

std::unique_ptr<OcioConfig> open_ocio_config(const std::string& path) {
    return std::make_unique<LoadedConfig>(path);
}

}  // namespace scrim
