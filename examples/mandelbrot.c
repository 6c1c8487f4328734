// Draws the Mandelbrot set in characters.

#include <complex.h>
#include <stdio.h>

enum { COLUMNS = 78, ROWS = 25, MOST_STEPS = 500 };

static const char shades[] = " .,:;-=+*#%";

// How many steps of z = z * z + c pass before z leaves the disc of radius 2.
static int escape_time(double complex c) {
    double complex z = 0;
    int steps = 0;
    while (steps < MOST_STEPS && creal(z) * creal(z) + cimag(z) * cimag(z) <= 4) {
        z = z * z + c;
        steps++;
    }
    return steps;
}

static char shade(int steps) {
    int darkest = sizeof shades - 2;
    if (steps == MOST_STEPS) return '@';
    return shades[steps / 3 < darkest ? steps / 3 : darkest];
}

int main(void) {
    for (int row = 0; row < ROWS; row++) {
        char line[COLUMNS + 1] = {0};
        for (int column = 0; column < COLUMNS; column++) {
            double x = -2.1 + 2.9 * column / (COLUMNS - 1);
            double y = -1.15 + 2.3 * row / (ROWS - 1);
            line[column] = shade(escape_time(x + y * I));
        }
        puts(line);
    }
    printf("Compiled by %s\n", __VERSION__);
}
