/* RK4 on an ensemble of svir, written so that gcc vectorises it. The members must be a multiple of LANES. */
#define LANES 64

#define RATES(S, V, I, R, k)                                       \
    double a##k = beta[l] * ((S) * (I)), b##k = beta1[l] * ((V) * (I)); \
    double s##k = into_s[l] - a##k - from_s[l] * (S);              \
    double v##k = into_v[l] + alpha[l] * (S) - b##k - from_v[l] * (V); \
    double i##k = a##k + b##k - from_i[l] * (I);                   \
    double r##k = gamma1[l] * (V) + gamma[l] * (I) - mu[l] * (R);

void rk4(const double *y0, const double *parameters, long members, double h, long steps, double *out) {
    for (long first = 0; first < members; first += LANES) {
        double s[LANES], v[LANES], i[LANES], r[LANES];
        double mu[LANES], beta[LANES], beta1[LANES], gamma[LANES], gamma1[LANES], alpha[LANES];
        double into_s[LANES], into_v[LANES], from_s[LANES], from_v[LANES], from_i[LANES];
        for (int l = 0; l < LANES; l++) {
            const double *p = parameters + 9 * (first + l);
            s[l] = y0[0], v[l] = y0[1], i[l] = y0[2], r[l] = y0[3];
            mu[l] = p[1], beta[l] = p[2], beta1[l] = p[3], gamma[l] = p[4], gamma1[l] = p[5], alpha[l] = p[6];
            into_s[l] = (1 - p[8]) * p[0], into_v[l] = p[8] * p[0];
            from_s[l] = p[1] + p[6], from_v[l] = p[1] + p[5], from_i[l] = p[4] + p[1] + p[7];
        }
        for (long n = 0; n < steps; n++)
            for (int l = 0; l < LANES; l++) {
                RATES(s[l], v[l], i[l], r[l], 1)
                RATES(s[l] + h / 2 * s1, v[l] + h / 2 * v1, i[l] + h / 2 * i1, r[l] + h / 2 * r1, 2)
                RATES(s[l] + h / 2 * s2, v[l] + h / 2 * v2, i[l] + h / 2 * i2, r[l] + h / 2 * r2, 3)
                RATES(s[l] + h * s3, v[l] + h * v3, i[l] + h * i3, r[l] + h * r3, 4)
                s[l] += h / 6 * (s1 + 2 * (s2 + s3) + s4);
                v[l] += h / 6 * (v1 + 2 * (v2 + v3) + v4);
                i[l] += h / 6 * (i1 + 2 * (i2 + i3) + i4);
                r[l] += h / 6 * (r1 + 2 * (r2 + r3) + r4);
            }
        for (int l = 0; l < LANES; l++) {
            double *y = out + 4 * (first + l);
            y[0] = s[l], y[1] = v[l], y[2] = i[l], y[3] = r[l];
        }
    }
}
