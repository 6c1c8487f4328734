// Statements whose layout or loop header misleads.
// flags: -Wall
int step(void);
#define TRACE(x)

void indented(int x) {
    if (x)
        step();
        step(); // warning: misleading_indentation
    if (x)
        step();
    step();
    if (x) {
        step();
    } else
        step();
        step(); // warning: misleading_indentation
    while (step())
        step(); step(); // warning: misleading_indentation
    for (int i = 0; i < x; i++)
	step();
        step(); // warning: misleading_indentation
    if (x) step(); step();
    if (x)
        step();
#if 1
        step();
#endif
    if (x == 1)
        step();
    else if (x == 2)
        step();
        step(); // warning: misleading_indentation
}

void empty(int x) {
    if (x) ; // warning: empty_if
    if (x) TRACE(x);
    if (x)
        ;
    while (step());
    step();
    while (step()); // warning: empty_body
        step();
    for (int i = 0; i < x; i++); // warning: empty_body
    {
        step();
    }
}

void loops(int n, int *limit) {
    for (int i = 0; i < n; limit++) step(); // warning: loop_test_unchanged
    for (int i = 0; i < n; limit++) i += step();
    for (int i = 0; i < *limit; n++) step();
    for (int i = 0; i < n;)
        if (step()) break;
    for (int i = 0; i < n; i++) {
        step();
        i++; // warning: stepped_twice
    }
    for (int i = 0; i < n; i++) {
        if (step()) continue;
        i++;
    }
}
