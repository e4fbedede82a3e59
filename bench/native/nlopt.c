// Usage: nlopt N BUDGET SECONDS. Runs NLopt's BOBYQA on the chained Rosenbrock function, over and
// over for that long, and prints the CPU seconds per evaluation. Without arguments, its version.
#include <nlopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static long evaluations = 0;

static double rosenbrock(unsigned n, const double *x, double *gradient, void *data) {
  double sum = 0;
  for (unsigned i = 1; i < n; i++) {
    double rise = x[i] - x[i - 1] * x[i - 1], run = 1 - x[i - 1];
    sum += 100 * rise * rise + run * run;
  }
  evaluations++;
  return sum;
}

static double cpu_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
  return now.tv_sec + now.tv_nsec / 1e9;
}

static void run(int n, int budget) {
  double x[n], value;
  for (int i = 0; i < n; i++) x[i] = i % 2 ? 1 : -1.2;
  nlopt_opt optimizer = nlopt_create(NLOPT_LN_BOBYQA, n);
  nlopt_set_min_objective(optimizer, rosenbrock, NULL);
  nlopt_set_maxeval(optimizer, budget);
  nlopt_optimize(optimizer, x, &value);
  nlopt_destroy(optimizer);
}

int main(int count, char **arguments) {
  if (count < 4) {
    int major, minor, patch;
    nlopt_version(&major, &minor, &patch);
    printf("NLopt %d.%d.%d\n", major, minor, patch);
    return 0;
  }
  int n = atoi(arguments[1]), budget = atoi(arguments[2]);
  run(n, 3 * n);
  evaluations = 0;
  double start = cpu_seconds();
  do run(n, budget);
  while (cpu_seconds() - start < atof(arguments[3]));
  printf("%.9g\n", (cpu_seconds() - start) / evaluations);
  return 0;
}
