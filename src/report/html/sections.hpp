#pragma once

#include <string>
#include <svrsqp/fit.hpp>
#include <vector>

// The parts of the HTML page. Each has a size that is bounded, whatever the size of the fit.
namespace svrsqp::report {

std::string convergence_html(const Fit& fit);
std::string coefficients_html(const Fit& fit);
std::string constraints_html(const Fit& fit);

/// Which rows a table shows: all in order if they are few, and else those of the largest sizes, largest
/// first.
std::vector<Index> rows_to_show(const Vector& sizes);

}  // namespace svrsqp::report
