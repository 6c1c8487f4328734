// Builtins that are misused.
void f(int n, __builtin_va_list list) {
    __builtin_nonsense(); // error: unknown_builtin
    (void)__builtin_popcount; // error: builtin_not_called
    __builtin_va_start(list, n); // error: invalid_builtin_argument
    __builtin_prefetch(&n, 2); // error: out_of_range
    n = __builtin_va_arg(list, char); // warning: va_arg_promotable
}
