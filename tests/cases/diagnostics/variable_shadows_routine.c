// flags: --target=wasm32-wasip1
// unlike clang: it crashes, or calls the variable.
int __multf3; // error: variable_shadows_routine
double cosf; // error: variable_shadows_routine
double cos, floor;
float turn(float angle) { return __builtin_cosf(angle) + __builtin_floor(angle); }
