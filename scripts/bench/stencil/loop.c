// The peer of taho.lua: the same scheme as a plain C loop, one pass over memory a step.
//   cc -O3 -march=native -DM=2 loop.c -lm -o loop && ./loop NODES STEPS
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#ifndef M
#define M 2 // velocities
#endif

// The Maxwellians are combinations of u, F = u - u^2 and, for three velocities, Phi: M in all.
typedef struct {
  double own[3], shared[M][3]; // by neighbour: the weights of f_i, and of u, F and Phi
} Weights;

static const double dx = 0.1, lambda = M == 2 ? 1.1 : 2.1, ratio = M == 2 ? 0.75 : 1 / 4.2;

static double basis(int k, double u) {
  return k == 0 ? u : k == 1 ? u - u * u : 0.25 + (u - 0.5) * fabs(u - 0.5);
}

static double velocity(int i) {
  return lambda * (2.0 * i / (M - 1) - 1);
}

static double maxwellian(int i, int k) {
  double direction = velocity(i) / lambda, moving = k == 0 ? (M == 2 ? 1 : 0.1) : (k == 2) / lambda;
  return direction == 0 ? (k == 0) - moving : (moving + (k == 1) * direction / lambda) / 2;
}

// Theorem 3.1 with F'(0) = 1, and one-sided weights.
static Weights taho(int i) {
  double slope[M] = {0}, second_moment = 0, c = velocity(i), dt = ratio * dx, kappa = 1 - dt / 2;
  for (int j = 0; j < M; j++)
    for (int k = 0; k < M; k++) {
      slope[j] += maxwellian(j, k);
      second_moment += velocity(j) * velocity(j) * maxwellian(j, k);
    }
  double g = (ratio * (second_moment - (c - 1) * (c - 1)) - fabs(c)) / (2 * (c - 1));
  double b = g + ratio * (c - 1) / 2, sigma = c == 0 ? -fabs(g) : c > 0 ? -g : g;
  Weights weights = {.own = {(ratio * (fabs(c) + c) - dt * (sigma - g)) / 2,
                             1 - ratio * fabs(c) - dt * (kappa - sigma),
                             (ratio * (fabs(c) - c) - dt * (sigma + g)) / 2}};
  for (int k = 0; k < M; k++) {
    double odd = b * maxwellian(i, k) - ratio / 2 * slope[i] * ((k == 1) - (k == 0));
    double even = b > 0 ? odd : -odd;
    weights.shared[k][0] = dt * (even - odd) / 2;
    weights.shared[k][1] = dt * (kappa * maxwellian(i, k) - even);
    weights.shared[k][2] = dt * (even + odd) / 2;
  }
  return weights;
}

// A component has a ghost node at each end.
static void step(long nodes, const Weights *restrict weights, const double *restrict from,
                 double *restrict to) {
  long stride = nodes + 2;
#pragma GCC ivdep
  for (long j = 0; j < nodes; j++) {
    double sum[M] = {0};
#pragma GCC unroll 3
    for (int l = 0; l < 3; l++) {
      double u = from[j + l];
      for (int i = 1; i < M; i++)
        u += from[i * stride + j + l];
#pragma GCC unroll 3
      for (int i = 0; i < M; i++) {
        sum[i] += weights[i].own[l] * from[i * stride + j + l];
        for (int k = 0; k < M; k++)
          sum[i] += weights[i].shared[k][l] * basis(k, u);
      }
    }
    for (int i = 0; i < M; i++)
      to[i * stride + j + 1] = sum[i];
  }
}

int main(int argc, char **argv) {
  long nodes = argc == 3 ? strtol(argv[1], NULL, 10) : 0, stride = nodes + 2;
  long steps = argc == 3 ? strtol(argv[2], NULL, 10) : 0;
  double *memory = nodes > 0 && steps > 0 ? calloc((size_t)stride, sizeof(double[2][M])) : NULL;
  if (!memory) {
    (void)fputs("usage: loop NODES STEPS, with memory for that many nodes\n", stderr);
    return 2;
  }
  double *state[2] = {memory, memory + M * stride}, checksum = 0;
  Weights weights[M];
  for (int i = 0; i < M; i++) {
    weights[i] = taho(i);
    for (long j = 0; j < nodes; j++)
      for (int k = 0; k < M; k++)
        memory[i * stride + j + 1] +=
            maxwellian(i, k) * basis(k, 0.3 + 0.2 * sin(2 * M_PI * (double)j / 1000));
  }
  clock_t start = 0;
  for (long n = 0; n <= steps; n++) {
    double *from = state[n % 2];
    for (int i = 0; i < M; i++) {
      from[i * stride] = from[i * stride + nodes];
      from[i * stride + nodes + 1] = from[i * stride + 1];
    }
    step(nodes, weights, from, state[1 - n % 2]);
    if (n == 0) // which touched every page
      start = clock();
  }
  double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
  for (int i = 0; i < M; i++)
    for (long j = 1; j <= nodes; j++)
      checksum += dx * (i + 1) * pow(state[1 - steps % 2][i * stride + j], 2);
  (void)printf("%.3e %.10e\n", (double)nodes * (double)steps / seconds, checksum);
  free(memory);
  return 0;
}
