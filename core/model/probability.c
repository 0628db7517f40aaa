#include "core/model/probability.h"

#include <float.h>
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

/* The logarithm of x^a e^-x / gamma(a). For a large `a` its three parts nearly cancel, so
 * Stirling's series takes the common part out beforehand. */
static double log_gamma_front(double a, double x) {
    int sign;
    if (a < 100 || x < a / 2)
        return a * log(x) - x - lgamma_r(a, &sign);
    double excess = (x - a) / a, square = a * a;
    double stirling = (1 - (1 - 2 / (7 * square)) / (30 * square)) / (12 * a);
    return a * (log1p(excess) - excess) + log(a / (2 * M_PI)) / 2 - stirling;
}

/* The smaller tail is computed: the lower by its series, the upper by its continued fraction. */
static double incomplete_gamma(double a, double x, bool upper) {
    enum { MOST_STEPS = 1000000 };
    double log_front = log_gamma_front(a, x);
    if (x < a + 1) {
        double term = 1 / a, sum = term;
        for (int step = 1; step < MOST_STEPS && term > sum * 1e-17; step++) {
            term *= x / (a + step);
            sum += term;
        }
        return upper ? 1 - exp(log_front) * sum : exp(log_front) * sum;
    }
    double b = x + 1 - a, c = INFINITY, d = 1 / b, fraction = d;
    for (int step = 1; step < MOST_STEPS; step++) {
        double term = step * (a - step);
        b += 2;
        d = 1 / (b + term * d);
        c = b + term / c;
        fraction *= c * d;
        if (fabs(c * d - 1) < 1e-15)
            break;
    }
    return upper ? exp(log_front) * fraction : 1 - exp(log_front) * fraction;
}

double dy_chi_squared_probability(double value, double freedom, bool upper) {
    if (!(freedom >= 0) || isinf(freedom) || isnan(value))
        return NAN;
    if (value <= 0)
        return upper;
    return isinf(value) || freedom == 0 ? !upper : incomplete_gamma(freedom / 2, value / 2, upper);
}

double dy_f_probability(double value, double numerator, double denominator, bool upper) {
    const double nearly_infinite = 1e9; /* from where the logarithms of gamma lose more than this */
    if (!(numerator > 0 && denominator > 0) || isnan(value))
        return NAN;
    if (value <= 0)
        return upper;
    if (isinf(numerator) && isinf(denominator))
        return value == 1 ? 0.5 : (value < 1) == upper;
    if (denominator > nearly_infinite && denominator >= numerator)
        return dy_chi_squared_probability(value * numerator, numerator, upper);
    if (numerator > nearly_infinite)
        return dy_chi_squared_probability(denominator / value, denominator, !upper);
    double ratio = value * numerator / denominator;
    if (isinf(ratio))
        return !upper;
    double below = ratio / (1 + ratio), above = 1 / (1 + ratio);
    return upper ? dy_incomplete_beta(denominator / 2, numerator / 2, above, below)
                 : dy_incomplete_beta(numerator / 2, denominator / 2, below, above);
}

/* By bisection in the smaller tail. Each step halves the logarithm of the interval, so that about
 * 60 of them reach any positive number. */
double dy_f_quantile(double probability, double numerator, double denominator, bool upper) {
    if (!(probability >= 0 && probability <= 1 && numerator > 0 && denominator > 0))
        return NAN;
    if (probability > 0.5)
        return dy_f_quantile(1 - probability, numerator, denominator, !upper);
    if (probability == 0)
        return upper ? INFINITY : 0;
    double low = DBL_MIN, high = DBL_MAX, middle = 1;
    while (low < middle && middle < high) {
        if ((dy_f_probability(middle, numerator, denominator, upper) < probability) == upper)
            high = middle;
        else
            low = middle;
        middle = sqrt(low) * sqrt(high);
    }
    return middle;
}

double dy_chi_squared_quantile(double probability, double freedom, bool upper) {
    if (freedom == 0 && probability >= 0 && probability <= 1)
        return probability == !upper ? INFINITY : 0;
    return freedom * dy_f_quantile(probability, freedom, INFINITY, upper);
}
