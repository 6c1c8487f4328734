// flags: -fopenmp-simd -Wall
// unlike clang: it gives each iteration its own copy of a private variable
#ifdef _OPENMP
#error there is no runtime
#endif

#pragma omp declare simd linear(p)
int next(int *p);

float sum(float *a, int n) {
    float total = 0, t;
#pragma omp simd reduction(+ : total) safelen(8)
    for (int i = 0; i < n; i++) total += a[i];
#pragma omp parallel for private(t)
    for (int i = 0; i < n; i++) a[i] = 0;
#pragma omp simd private(t) // warning: simd_clause_ignored
    for (int i = 0; i < n; i++) t = a[i], a[i] = t * t;
    return total;
}
