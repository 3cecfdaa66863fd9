#include "integrator/integrator.h"

#include "integrator/bidirectional/bidirectional_integrator.h"
#include "integrator/guiding/guided_integrator.h"
#include "integrator/path/path_integrator.h"
#include "integrator/prelit/prelit_integrator.h"
#include "integrator/realtime/split_sum_integrator.h"

namespace scrim {

std::unique_ptr<Integrator> make_integrator(const Shot& shot) {
    if (shot.settings.split_sum) return make_split_sum_integrator(shot);
    // Guiding and light paths are not for prelit renders, whose two worlds must take the same rays.
    if (shot.scene.is_prelit()) return make_prelit_integrator(shot);
    return with_light_paths(
        shot, is_worth_guiding(shot) ? make_guided_integrator(shot) : make_path_integrator(shot));
}

}  // namespace scrim
