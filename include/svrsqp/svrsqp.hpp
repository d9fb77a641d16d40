#pragma once

#include <svrsqp/check_derivatives.hpp>
#include <svrsqp/checkpoints.hpp>
#include <svrsqp/convert.hpp>
#include <svrsqp/distribute.hpp>
#include <svrsqp/error.hpp>
#include <svrsqp/fit.hpp>
#include <svrsqp/predict.hpp>
#include <svrsqp/report.hpp>
#include <svrsqp/solve.hpp>
#include <svrsqp/sum_constraints.hpp>
#include <svrsqp/table.hpp>
#include <svrsqp/version.hpp>
