/* The standard normal distribution and Student's t. An argument out of range gives NaN. */
#ifndef DY_MODEL_PROBABILITY_H
#define DY_MODEL_PROBABILITY_H

/* A probability is that of the lower tail. Both distributions are symmetric, so the upper tail
 * is that of the negated value, to full precision. */
double dy_normal_probability(double value);
double dy_normal_quantile(double probability);
double dy_student_probability(double value, double freedom);
double dy_student_quantile(double probability, double freedom);

/* The regularised incomplete beta function. The caller can often give 1 - x more exactly than a
 * subtraction would. */
double dy_incomplete_beta(double a, double b, double x, double one_less_x);

#endif
