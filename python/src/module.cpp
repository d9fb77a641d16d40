#include <svrsqp/options.hpp>
#include <svrsqp/version.hpp>
#include <system_error>

#include "binding.hpp"
#include "data/text.hpp"

namespace svrsqp::python {
namespace {

// Given an error number, OSError becomes its subclass, such as FileNotFoundError.
void translate_error(const std::exception_ptr& thrown, void* /*payload*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const std::system_error& error) {
    PyErr_SetObject(PyExc_OSError, nb::make_tuple(error.code().value(), data::escape(error.what())).ptr());
  } catch (const std::invalid_argument& error) {
    PyErr_SetString(PyExc_ValueError, data::escape_message(error.what()).c_str());
  }
}

nb::dict option_descriptions() {
  nb::dict descriptions;
  for (const OptionDescription& option : describe_options()) {
    descriptions[option.name.c_str()] = nb::make_tuple(option.help, option.rule, option.default_text);
  }
  return descriptions;
}

void bind(nb::module_& module) {
  nb::set_leak_warnings(false);  // A daemon thread or a stored traceback may hold a model at exit
  nb::register_exception_translator(translate_error);
  module.def("version", version);
  module.def("escape", data::escape_message);
  module.def("describe_options", option_descriptions);
  bind_datasets(module);
  bind_models(module);
  bind_minimize(module);
}

}  // namespace
}  // namespace svrsqp::python

NB_MODULE(_core, module) { svrsqp::python::bind(module); }
