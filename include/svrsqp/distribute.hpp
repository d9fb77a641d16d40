#pragma once

#include <memory>
#include <svrsqp/communicator.hpp>
#include <svrsqp/objective.hpp>

namespace svrsqp {

/// The mean of the terms of all ranks, numbered rank after rank. `own` holds this rank's terms, and is null
/// if it has none; it need know nothing of the others.
///
/// Every rank must call this, and then `solve` with the same constraints, start and options; each gets the
/// same result. The callback and the interrupt flag may differ. An exception from `own` or from a callback
/// ends the solve on every rank, with its message.
SVRSQP_API std::shared_ptr<Objective> distribute(std::shared_ptr<Objective> own,
                                                 std::shared_ptr<Communicator> communicator);

}  // namespace svrsqp
