#include <svrsqp/version.hpp>

namespace svrsqp {

std::string_view version() { return SVRSQP_VERSION; }

}  // namespace svrsqp
