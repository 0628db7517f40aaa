/* The normal, Student's t, chi-squared and F distributions. An argument out of range gives NaN. */
#ifndef DY_MODEL_PROBABILITY_H
#define DY_MODEL_PROBABILITY_H

#include <stdbool.h>

/* A probability is that of the lower tail. Both distributions are symmetric, so the upper tail
 * is that of the negated value, to full precision. */
double dy_normal_probability(double value);
double dy_normal_quantile(double probability);
double dy_student_probability(double value, double freedom);
double dy_student_quantile(double probability, double freedom);

/* These two are not symmetric, so `upper` asks for the upper tail, to full precision. The degrees
 * of freedom need not be whole, and those of F may be infinite. */
double dy_chi_squared_probability(double value, double freedom, bool upper);
double dy_chi_squared_quantile(double probability, double freedom, bool upper);
double dy_f_probability(double value, double numerator, double denominator, bool upper);
double dy_f_quantile(double probability, double numerator, double denominator, bool upper);

/* The regularised incomplete beta function. The caller can often give 1 - x more exactly than a
 * subtraction would. */
double dy_incomplete_beta(double a, double b, double x, double one_less_x);

#endif
