// Times one LAPACK factorization from OpenBLAS.
//   openblas qr|lu|cholesky ORDER   prints the median CPU seconds per call
//   openblas describe               prints the version and the kernels in use
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

void dgeqrf_(int *m, int *n, double *a, int *lda, double *tau, double *work, int *lwork, int *info);
void dgetrf_(int *m, int *n, double *a, int *lda, int *pivots, int *info);
void dpotrf_(const char *triangle, int *n, double *a, int *lda, int *info, size_t length);
void openblas_set_num_threads(int count);
char *openblas_get_config(void);

enum { SAMPLES = 3, WORK_PER_COLUMN = 128 };
static const double SAMPLE_SECONDS = 0.002;

static int order, *pivots;
static double *input, *factors, *taus, *work;

static double cpu_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
  return now.tv_sec + 1e-9 * now.tv_nsec;
}

// Random entries; for Cholesky, with a dominant diagonal.
static void prepare(const char *name) {
  input = malloc(sizeof(double) * order * order);
  factors = malloc(sizeof(double) * order * order);
  taus = malloc(sizeof(double) * order);
  work = malloc(sizeof(double) * order * WORK_PER_COLUMN);
  pivots = malloc(sizeof(int) * order);
  for (int i = 0; i < order * order; i++) input[i] = 2.0 * rand() / RAND_MAX - 1;
  if (strcmp(name, "cholesky") == 0) {
    for (int i = 0; i < order; i++) input[i * order + i] += order;
  }
}

// LAPACK overwrites its input, so each call starts with a copy.
static void factor(const char *name) {
  int info = -1, work_size = order * WORK_PER_COLUMN;
  memcpy(factors, input, sizeof(double) * order * order);
  if (strcmp(name, "qr") == 0) {
    dgeqrf_(&order, &order, factors, &order, taus, work, &work_size, &info);
  } else if (strcmp(name, "lu") == 0) {
    dgetrf_(&order, &order, factors, &order, pivots, &info);
  } else if (strcmp(name, "cholesky") == 0) {
    dpotrf_("L", &order, factors, &order, &info, 1);
  }
  if (info != 0) {
    fprintf(stderr, "%s failed with status %d\n", name, info);
    exit(1);
  }
}

static double time_calls(const char *name, int calls) {
  double start = cpu_seconds();
  for (int i = 0; i < calls; i++) factor(name);
  return cpu_seconds() - start;
}

static int ascending(const void *a, const void *b) {
  double difference = *(const double *)a - *(const double *)b;
  return (difference > 0) - (difference < 0);
}

int main(int count, char **arguments) {
  if (count < 3) {
    puts(openblas_get_config());
    return 0;
  }
  const char *name = arguments[1];
  order = atoi(arguments[2]);
  openblas_set_num_threads(1);
  prepare(name);
  factor(name);
  int calls = 1;
  while (time_calls(name, calls) < SAMPLE_SECONDS) calls *= 2;
  double samples[SAMPLES];
  for (int i = 0; i < SAMPLES; i++) samples[i] = time_calls(name, calls) / calls;
  qsort(samples, SAMPLES, sizeof(double), ascending);
  printf("%.9g\n", samples[SAMPLES / 2]);
  return 0;
}
