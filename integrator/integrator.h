#pragma once

#include <functional>
#include <memory>
#include <span>

#include "integrator/frame/work_unit.h"
#include "scene/shot.h"

namespace scrim {

class FilmWriter;
class LightSubpaths;
class PathColumns;
class PathObserver;

/// What one thread lends its worker. Both the columns and the film are reset before each unit.
struct WorkerContext {
    PathColumns& columns;
    FilmWriter& film;
    PathObserver* observer = nullptr;         // Only for integrators that can replay.
    LightSubpaths* light_subpaths = nullptr;  // Only for plain and guided path tracing.
};

/// One thread's part of an integrator.
class Worker {
public:
    virtual ~Worker() = default;

    /// Adds the unit's light to the film, and returns the number of rays that it took. The light
    /// must not depend on which units this worker has had before.
    virtual uint64_t render(const WorkUnit& unit) = 0;
};

/// A way to find the light of camera samples. Workers read it during a pass, and it may change
/// between passes.
class Integrator {
public:
    virtual ~Integrator() = default;

    /// Threads call this at once.
    virtual std::unique_ptr<Worker> make_worker(const WorkerContext& context) = 0;

    virtual Training training() const { return Training::none; }

    /// The units that must be rendered. The others are skipped if the film has them already, or if
    /// they belong to another shard.
    enum class Needs { missing_units, every_unit };

    virtual Needs begin_pass(const Pass& /*pass*/, size_t /*unit_count*/) {
        return Needs::missing_units;
    }

    /// Work that the units of a pass wait for, unless none is due. Returns whether it is done;
    /// after a pause it is called again.
    virtual bool prepare_units(const std::function<bool()>& /*should_pause*/) { return true; }

    virtual void end_pass(const Pass& /*pass*/) {}

    /// As `pass_after` takes it.
    virtual int longest_pass() const { return Pass::longest; }

    /// Adaptive sampling: a factor on the samples of each pixel of the crop. Empty if all are 1.
    virtual std::span<const float> sample_allocation() const { return {}; }

    /// Those that it has traced outside its workers.
    virtual uint64_t rays_traced() const { return 0; }

    /// Why a pixel is not the mean of paths that a `PathObserver` sees. Empty if it is.
    virtual std::string obstacle_to_replay() const = 0;
};

/// Does as another integrator does, but for what it overrides.
class IntegratorWrapper : public Integrator {
public:
    explicit IntegratorWrapper(std::unique_ptr<Integrator> inner) : inner_(std::move(inner)) {}

    Training training() const override { return inner_->training(); }
    int longest_pass() const override { return inner_->longest_pass(); }
    bool prepare_units(const std::function<bool()>& should_pause) override {
        return inner_->prepare_units(should_pause);
    }
    void end_pass(const Pass& pass) override { inner_->end_pass(pass); }
    std::span<const float> sample_allocation() const override {
        return inner_->sample_allocation();
    }
    std::string obstacle_to_replay() const override { return inner_->obstacle_to_replay(); }

protected:
    Integrator& inner() { return *inner_; }

private:
    std::unique_ptr<Integrator> inner_;
};

/// The one that the shot asks for. It may trace rays to prepare itself, and refers to the shot.
std::unique_ptr<Integrator> make_integrator(const Shot& shot);

}  // namespace scrim
