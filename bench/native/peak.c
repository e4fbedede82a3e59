// Prints the most floating-point operations per CPU second that this processor does on pairs of
// doubles, with multiplication and addition apart, as WebAssembly has them. No kernel can beat it.
#include <stdio.h>
#include <time.h>

#if defined(__clang__)
#pragma STDC FP_CONTRACT OFF
#else
#pragma GCC optimize("fp-contract=off")
#endif

typedef double Pair __attribute__((vector_size(16)));

enum { CHAINS = 14, STEPS = 1000000 };

int main(void) {
  volatile double seed = 0.5;
  Pair half = {seed, seed}, chains[CHAINS];
  for (int j = 0; j < CHAINS; j++) chains[j] = half * (double)j;
  clock_t start = clock();
  for (int i = 0; i < STEPS; i++) {
#pragma GCC unroll 14
    for (int j = 0; j < CHAINS; j++) chains[j] = chains[j] * half + half;
  }
  double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
  for (int j = 0; j < CHAINS; j++) seed += chains[j][0] + chains[j][1];
  printf("%.9g\n", 4.0 * CHAINS * STEPS / seconds);
  return 0;
}
