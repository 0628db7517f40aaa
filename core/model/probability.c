#include "core/model/probability.h"

#include <math.h>

double dy_normal_probability(double value) {
    return erfc(-value * M_SQRT1_2) / 2;
}

/* Newton's method on the logarithm of the lower tail. That is concave and the start lies left of
 * the root, so the steps go right until rounding stops them. */
double dy_normal_quantile(double probability) {
    enum { MOST_STEPS = 50 };
    double tail = probability < 0.5 ? probability : 1 - probability;
    if (tail == 0.5)
        return 0;
    double x = -sqrt(-2 * log(tail));
    for (int i = 0; isfinite(x) && i < MOST_STEPS; i++) {
        double reached = dy_normal_probability(x), density = exp(-x * x / 2) / sqrt(2 * M_PI);
        double next = x + log(tail / reached) * reached / density;
        if (!(next > x))
            break;
        x = next;
    }
    return probability < 0.5 ? x : -x;
}

/* By Lentz's method on its continued fraction. */
double dy_incomplete_beta(double a, double b, double x, double one_less_x) {
    if (x > (a + 1) / (a + b + 2))
        return 1 - dy_incomplete_beta(b, a, one_less_x, x);
    int sign;
    double front = exp(lgamma_r(a + b, &sign) - lgamma_r(a, &sign) - lgamma_r(b, &sign) +
                       a * log(x) + b * log(one_less_x));
    double c = 1, d = 0, fraction = 1;
    for (int step = 1; step < 100000; step++) {
        double m = floor(step / 2.0);
        double term = step % 2 ? -(a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1))
                               : m * (b - m) * x / ((a + 2 * m - 1) * (a + 2 * m));
        d = 1 / (1 + term * d);
        c = 1 + term / c;
        fraction *= c * d;
        if (fabs(c * d - 1) < 1e-15)
            break;
    }
    return front / a / fraction;
}

/* Where the square of the value overflows, the first term of the tail's series is all of it. */
static double far_student_tail(double value, double freedom) {
    int sign;
    double half = freedom / 2;
    double log_beta = lgamma_r(half, &sign) + lgamma_r(0.5, &sign) - lgamma_r(half + 0.5, &sign);
    return exp((half - 1) * log(freedom) - freedom * log(fabs(value)) - log_beta);
}

double dy_student_probability(double value, double freedom) {
    const double nearly_normal = 1e6; /* from where the logarithms of gamma lose more than this */
    if (!(freedom > 0) || isnan(value))
        return NAN;
    double ratio = value * value / freedom;
    if (freedom > nearly_normal && !isfinite(ratio))
        return value > 0;
    if (freedom > nearly_normal)
        return dy_normal_probability(value * (1 - 0.25 / freedom) / sqrt(1 + ratio / 2));
    double tail =
        isfinite(ratio)
            ? dy_incomplete_beta(freedom / 2, 0.5, 1 / (1 + ratio), ratio / (1 + ratio)) / 2
            : far_student_tail(value, freedom);
    return value < 0 ? tail : 1 - tail;
}

/* By bisection in the lower tail, where the quantile lies left of the normal one. */
double dy_student_quantile(double probability, double freedom) {
    double tail = probability < 0.5 ? probability : 1 - probability;
    double high = freedom > 0 ? dy_normal_quantile(tail) : (double)NAN, low = high;
    while (low < 0 && isfinite(low) && dy_student_probability(low, freedom) > tail) {
        high = low;
        low *= 2;
    }
    double middle = (low + high) / 2;
    while (low < middle && middle < high) {
        if (dy_student_probability(middle, freedom) > tail)
            high = middle;
        else
            low = middle;
        middle = (low + high) / 2;
    }
    return probability < 0.5 ? middle : -middle;
}
