/* As many multiply-adds as the processor can do: 96 a round, in registers, and with enough of them under way at once. */
typedef double eight __attribute__((vector_size(64)));

double peak(double x, long rounds) {
    eight sums[12], total = {0};
    for (int i = 0; i < 12; i++)
        sums[i] = total + (double)i;
    for (long n = 0; n < rounds; n++)
#pragma GCC unroll 12
        for (int i = 0; i < 12; i++)
            sums[i] = sums[i] * x + x;
    for (int i = 0; i < 12; i++)
        total += sums[i];
    return total[0] + total[1] + total[2] + total[3] + total[4] + total[5] + total[6] + total[7];
}
