#pragma once

#include "kernels/rows.hpp"

// The kernels of rows.hpp for each layout. A null second factor or product selects the plain form.
namespace svrsqp::kernels {

void dense_multiply(const Rows& rows, const Selection& selection, const double* x, double* products,
                    double* square_products);
void dense_accumulate(const Rows& rows, const Selection& selection, const double* factors,
                      const double* square_factors, double* sum);

void chunked_multiply(const Rows& rows, const Selection& selection, const double* x, double* products,
                      double* square_products);
void chunked_accumulate(const Rows& rows, const Selection& selection, const double* factors,
                        const double* square_factors, double* sum);

void record_multiply(const Rows& rows, const Selection& selection, const double* x, double* products,
                     double* square_products);
void record_accumulate(const Rows& rows, const Selection& selection, const double* factors,
                       const double* square_factors, double* sum);

void sparse_multiply(const Rows& rows, const Selection& selection, const double* x, double* products,
                     double* square_products);
void sparse_accumulate(const Rows& rows, const Selection& selection, const double* factors,
                       const double* square_factors, double* sum);
void sparse_outer_products(const Rows& rows, const Selection& selection, const double* weights,
                           double* upper);

}  // namespace svrsqp::kernels
