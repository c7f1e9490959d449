// Gets a job ready to be refined in its store, which is touched only once the job is known to be
// sound. Every rank makes these calls. `command` is what the caller is doing, such as "run".
#pragma once

#include <memory>
#include <string_view>

#include "pipeline/refine/refiner.hpp"
#include "pipeline/store/folder_store.hpp"

namespace efce {

/// Returns the prepared job that the store holds, or else prepares the job and stores that.
std::shared_ptr<const PreparedJob> establish(const Context& context, Inputs inputs,
                                             TableStore& store, std::string_view command);

/// Returns the prepared job of the folder from which `inputs` were loaded. `selection` is what the
/// command will refine, if anything.
std::unique_ptr<PreparedJob> reopen(const Context& context, Inputs inputs, FolderStore& store,
                                    std::string_view command, const Selection* selection = nullptr);

}  // namespace efce
